package wompigw

import (
	"cmp"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wompi"
)

const methodPoints = "PCOL"

var (
	states = map[wompi.Status]payment.State{
		wompi.StatusApproved: payment.StateApproved, wompi.StatusVoided: payment.StateVoided,
		wompi.StatusDeclined: payment.StateDeclined, wompi.StatusError: payment.StateDeclined,
	}
	methods = map[string]payment.Method{"CARD": payment.MethodCard, "BANCOLOMBIA_COLLECT": payment.MethodCash}
	// steps has the methods that the buyer can leave unpaid. With any other, a bank or wallet may be paying.
	steps = map[string]payment.ActionType{"BANCOLOMBIA_COLLECT": payment.ActionVoucher, "BANCOLOMBIA_QR": payment.ActionQR}
)

// observe takes an unknown status for pending, which never counts and is asked about again.
func observe(p *payment.Payment, t wompi.Transaction) payment.Observation {
	seen := payment.Observation{Transaction: payment.Transaction{
		ID: payment.TransactionID(t.ID), Kind: payment.KindCharge, State: cmp.Or(states[t.Status], payment.StatePending),
		Reference: t.Reference, Reason: reasonOf(t), Method: cmp.Or(methods[t.Method], payment.Method(strings.ToLower(t.Method))),
		Details: gateway.Details(payment.DetailBrand, t.Brand, payment.DetailCard, gateway.Masked(t.LastFour), "network_message", t.StatusMessage,
			payment.DetailCode, t.ProcessorCode, payment.DetailCUS, t.TraceabilityCode, payment.DetailBankCode, t.BankCode),
	}}
	seen.Amount, seen.Part = shareOf(p, t)
	if t.Method == methodPoints && t.Points == nil && seen.State == payment.StateApproved {
		// Wompi adds the sum redeemed after the status, and says to wait for both.
		seen.State = payment.StatePending
	}
	if seen.State == payment.StatePending {
		seen.Payable, seen.Action = steps[t.Method] != "", nextAction(t)
	}
	if seen.State == payment.StateVoided && refunded(p, seen.ID) >= seen.Amount.Minor() {
		// Should Wompi show a refunded sale as voided, that is the same money, and the sale did happen.
		seen.State = payment.StateApproved
	}
	return seen
}

// shareOf is what a transaction pays. One with points is approved for what was redeemed, whatever amount it shows.
func shareOf(p *payment.Payment, t wompi.Transaction) (amount money.Amount, part bool) {
	amount, split := t.Amount, t.ParentID != ""
	if tookPoints := t.Status == wompi.StatusApproved || t.Status == wompi.StatusVoided; t.Points != nil && tookPoints {
		amount = t.Points.Redeemed
		split = t.Points.Remaining.Minor() > 0 || t.ChildID != "" || amount != t.Amount
	}
	return amount, split && amount.Minor() < p.Amount.Minor()
}

func reasonOf(t wompi.Transaction) payment.Reason {
	switch t.Status {
	case wompi.StatusDeclined:
		return gateway.IssuerReason(t.ProcessorCode)
	case wompi.StatusError:
		return payment.ReasonTechnical
	}
	return ""
}

func nextAction(t wompi.Transaction) *payment.Action {
	if t.Method == "NEQUI" {
		return &payment.Action{Type: payment.ActionWait}
	}
	step := t.NextStep
	return gateway.Step{
		Type: cmp.Or(steps[t.Method], payment.ActionRedirect), URL: step.URL, Code: step.PaymentCode, Image: step.QRImage, ImageType: "image/svg+xml",
		Details: gateway.Details(payment.StepAgreement, step.AgreementCode),
	}.Action()
}

// refunded is what has gone back from a charge other than by a void.
func refunded(p *payment.Payment, charge payment.TransactionID) (minor int64) {
	for _, refund := range p.Refunds {
		if refund.Charge == charge && refund.Status == payment.RefundSucceeded && !refund.Voided {
			minor += refund.Amount.Minor()
		}
	}
	return minor
}
