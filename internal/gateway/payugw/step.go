package payugw

import (
	"cmp"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

// deadlineSlack allows for the zone in which PayU reads our deadline, and for methods that round it up to midnight.
const deadlineSlack = 24 * time.Hour

// describeWait adds to a pending charge what the buyer must do, and whether they can leave it undone.
func (a *adapter) describeWait(seen *payment.Observation, p *payment.Payment, t payu.Transaction) {
	step, flow := t.NextStep(), a.flowOf(t)
	seen.Payable = flow == payu.FlowVoucher || flow == payu.FlowQR
	// Every voucher is sent the payment's expiry as its deadline, unless PayU's own comes sooner.
	seen.DueByExpiry = flow == payu.FlowVoucher && step.ExpiresAt.Before(p.ExpiresAt.Add(deadlineSlack))
	if flow == payu.FlowWallet {
		seen.Action = &payment.Action{Type: payment.ActionWait}
		return
	}
	seen.Action = gateway.Step{
		// A card's only step is 3-D Secure.
		Type: cmp.Or(actions[flow], payment.ActionRedirect),
		URL:  step.URL, Code: step.Code, Image: step.Image, ImageType: "image/png", ExpiresAt: step.ExpiresAt,
		Details: gateway.Details(payment.StepReference, step.Reference, payment.StepBank, step.Bank,
			"bancolombia_agreement", t.Extra["BANCOLOMBIA_SERVICE_CODE"], "banco_bogota_agreement", t.Extra["BANCO_BOGOTA_SERVICE_CODE"]),
	}.Action()
}

// flowOf tells a method that PayU has added since our table by what it gives the buyer.
func (a *adapter) flowOf(t payu.Transaction) payu.Flow {
	info, known := a.methodCoded(t.Method)
	switch step := t.NextStep(); {
	case known:
		return info.Flow
	case step.Image != "":
		return payu.FlowQR
	case step.Code != "":
		return payu.FlowVoucher
	}
	return payu.FlowRedirect
}
