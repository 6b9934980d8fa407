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
		Order: found.MerchantOrder, Method: methodOf(found),
		// A buyer cannot edit the amount, so a smaller one is a share of an order paid with two methods.
		Part: found.Amount.Currency() == p.Amount.Currency() && found.Amount.Minor() < p.Amount.Minor(),
		Details: gateway.Details(payment.DetailBrand, found.Method, payment.DetailCard, gateway.Masked(found.CardLastFour),
			payment.DetailCode, found.StatusDetail, payment.DetailAuthorization, found.AuthorizationCode),
	}
	known := p.Transaction(payment.KindCharge, charge.ID)
	charge.State, charge.Reason = chargeState(found, known != nil && known.State.HoldsMoney())
	seen := []payment.Observation{{Transaction: charge}}
	if charge.State != payment.StateApproved {
		return seen
	}
	seen = append(seen, observeRefunds(charge.ID, found.Refunds...)...)
	return append(seen, observeDispute(p, found)...)
}

// chargeState needs to know if the charge held money, since a mere decline would not outrank that.
func chargeState(found mercadopago.Payment, held bool) (payment.State, payment.Reason) {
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
		if held {
			return payment.StateVoided, ""
		} else if found.StatusDetail == "expired" {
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
	"3ds_challenge": payment.ReasonAuthentication, "time_out": payment.ReasonTimedOut, "bank_error": payment.ReasonTechnical,
}

func reasonOf(detail string) payment.Reason {
	return cmp.Or(reasons[strings.TrimPrefix(strings.TrimPrefix(detail, "cc_"), "rejected_")], payment.ReasonDeclined)
}

func methodOf(found mercadopago.Payment) payment.Method {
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
