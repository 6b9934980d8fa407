package mercadopagogw

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/money"
)

// observe gives a payment's charge, refunds and dispute.
func observe(p *payment.Payment, found mercadopago.Payment) []payment.Observation {
	charge := payment.Transaction{
		ID: payment.TransactionID(found.ID), Kind: payment.KindCharge, Amount: found.Amount, Reference: found.Reference,
		Order: found.MerchantOrder, Method: methodOf(found), Excess: found.Surcharge,
		// A buyer cannot edit the amount, so a smaller one is a share of an order paid with two methods.
		Part: found.Amount.Currency() == p.Amount.Currency() && found.Amount.Minor() < p.Amount.Minor(),
		Details: gateway.Details(payment.DetailBrand, found.Method, payment.DetailCard, gateway.Masked(found.CardLastFour),
			payment.DetailCode, found.StatusDetail, payment.DetailAuthorization, found.AuthorizationCode, payment.DetailBankCode, found.BankCode),
	}
	if got := found.Proceeds; got != nil {
		charge.Proceeds = &payment.Proceeds{Sale: got.Sale, Returned: got.Returned, ReleasedAt: got.ReleasedAt}
	}
	var before payment.State
	if known := p.Transaction(payment.KindCharge, charge.ID); known != nil {
		before = known.State
	}
	charge.State, charge.Reason = chargeState(found, before)
	seen := []payment.Observation{{Transaction: charge}}
	if found.Status == mercadopago.StatusPending {
		describeWait(&seen[0], p, found)
	}
	if charge.State != payment.StateApproved {
		return seen
	}
	seen = append(seen, observeRefunds(charge.ID, found.Refunds...)...)
	return append(seen, observeDispute(p, found)...)
}

// describeWait adds to a pending charge what the buyer must do, and whether they can leave it undone.
func describeWait(seen *payment.Observation, p *payment.Payment, found mercadopago.Payment) {
	step := found.NextStep
	shown := gateway.Step{Type: payment.ActionRedirect, URL: step.URL, ExpiresAt: step.ExpiresAt}
	switch {
	case found.Method == "pix" || step.QRImage != "":
		shown.Type, shown.Code, shown.Image, shown.ImageType = payment.ActionQR, step.Code, step.QRImage, "image/png"
	case seen.Method == payment.MethodCash || found.Method == "clabe":
		shown.Type, shown.Code = payment.ActionVoucher, step.Code
		shown.Details = gateway.Details(payment.StepVerification, step.VerificationCode)
	}
	seen.Action, seen.Payable = shown.Action(), shown.Type != payment.ActionRedirect
	seen.DueByExpiry = seen.Payable && !step.ExpiresAt.IsZero() && !step.ExpiresAt.After(p.ExpiresAt)
}

// chargeState needs to know if the charge held money before, since a mere decline would not outrank that.
func chargeState(found mercadopago.Payment, before payment.State) (payment.State, payment.Reason) {
	held := before.HoldsMoney()
	switch found.Status {
	case mercadopago.StatusApproved, mercadopago.StatusRefunded, mercadopago.StatusInMediation, mercadopago.StatusChargedBack:
		return payment.StateApproved, ""
	case mercadopago.StatusAuthorized:
		return payment.StateAuthorized, ""
	case mercadopago.StatusRejected:
		if held {
			return payment.StateCaptureFailed, reasonOf(found.StatusDetail)
		}
		return payment.StateDeclined, reasonOf(found.StatusDetail)
	case mercadopago.StatusCancelled:
		switch {
		case before == payment.StateLapsed || before == payment.StateAuthorized && found.StatusDetail != "by_collector":
			// Only the seller calls a sale off. Mercado Pago lets a hold go when the buyer's other card fails.
			return payment.StateLapsed, ""
		case held:
			return payment.StateVoided, ""
		case found.StatusDetail == "expired":
			return payment.StateDeclined, payment.ReasonTimedOut
		}
		return payment.StateAbandoned, ""
	default:
		return payment.StatePending, ""
	}
}

var reasons = map[string]payment.Reason{
	"bad_filled_card_number": payment.ReasonCardDetails, "bad_filled_date": payment.ReasonCardDetails,
	"bad_filled_security_code": payment.ReasonCardDetails, "bad_filled_other": payment.ReasonCardDetails,
	"insufficient_amount": payment.ReasonFunds, "call_for_authorize": payment.ReasonCallBank,
	"card_disabled": payment.ReasonRestricted, "card_type_not_allowed": payment.ReasonRestricted,
	"high_risk": payment.ReasonRisk, "blacklist": payment.ReasonRisk, "max_attempts": payment.ReasonLimit,
	"amount_rate_limit_exceeded": payment.ReasonLimit, "3ds_mandatory": payment.ReasonAuthentication,
	"3ds_challenge": payment.ReasonAuthentication, "time_out": payment.ReasonTimedOut, "bank_error": payment.ReasonTechnical,
}

func reasonOf(detail string) payment.Reason {
	return cmp.Or(reasons[strings.TrimPrefix(strings.TrimPrefix(detail, "cc_"), "rejected_")], payment.ReasonDeclined)
}

func methodOf(found mercadopago.Payment) payment.Method {
	if found.Method == "yape" {
		return "yape" // though its type is debit_card
	}
	switch found.MethodType {
	case "credit_card", "debit_card", "prepaid_card":
		return payment.MethodCard
	case "ticket", "atm":
		return payment.MethodCash
	default:
		return payment.Method(cmp.Or(found.Method, found.MethodType))
	}
}

// observeDispute numbers a payment's disputes, which have no id in it. One that was won stays won in the model, so
// the next takes a new number. A mediation that ends in a refund is closed, as the refund already counts the money.
func observeDispute(p *payment.Payment, found mercadopago.Payment) []payment.Observation {
	id := func(number int) payment.TransactionID {
		return payment.TransactionID(fmt.Sprintf("%s/dispute-%d", found.ID, number))
	}
	number := 1
	current := p.Transaction(payment.KindChargeback, id(number))
	for current != nil && current.State == payment.StateVoided {
		number++
		current = p.Transaction(payment.KindChargeback, id(number))
	}
	state := payment.StatePending
	switch chargedBack := found.Status == mercadopago.StatusChargedBack; {
	case chargedBack && found.StatusDetail == "settled":
		state = payment.StateApproved
	case chargedBack && found.StatusDetail != "reimbursed", found.Status == mercadopago.StatusInMediation:
	case current == nil:
		return nil
	default:
		state = payment.StateVoided
	}
	left := money.New(max(0, found.Amount.Minor()-sumRefunds(found, payment.StateApproved)), found.Amount.Currency())
	return []payment.Observation{{Transaction: payment.Transaction{
		ID: id(number), Kind: payment.KindChargeback, State: state, Amount: left, Parent: payment.TransactionID(found.ID),
	}}}
}
