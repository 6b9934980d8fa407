package payugw

import (
	"strconv"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// These are the only steps by which the tests change a payment.

func (f *fixture) openPayment(currency money.Currency) {
	amount, _ := money.ParseNumber(strconv.Itoa(total), currency)
	f.p = &payment.Payment{ID: "pay_abcd", GatewayReference: "order", CreatedAt: now, Order: payment.Order{
		Reference: "1042", Amount: amount, ExpiresAt: now.Add(time.Hour), Buyer: payment.Buyer{Name: "Ana Ruiz", Email: "ana@example.com"},
	}}
	f.p.Open()
}

func (f *fixture) believe(at time.Time, seen ...payment.Observation) { f.p.Observe(at, seen...) }

func (f *fixture) recordClaim(seen payment.Observation) {
	f.p.Claims = append(f.p.Claims, payment.Claim{Observation: seen, At: now})
}

func (f *fixture) addAttempt(reference string) {
	f.p.Attempts = append(f.p.Attempts, payment.Attempt{Reference: reference})
}

// addCharge gives the payment the charge "sale" of the order 9001.
func (f *fixture) addCharge(state payment.State, brand string, at time.Time) {
	f.believe(at, payment.Observation{Transaction: payment.Transaction{
		ID: "sale", Kind: payment.KindCharge, State: state, Amount: f.p.Amount, Reference: "order", Order: "9001", Details: payment.Details{payment.DetailBrand: brand},
	}})
}

func (f *fixture) pay() { f.addCharge(payment.StateApproved, "VISA", now) }

func (f *fixture) addRefund(amount string, status payment.RefundStatus) payment.Refund {
	refund := payment.Refund{Charge: "sale", Amount: f.amount(amount), Status: status}
	f.p.Refunds = append(f.p.Refunds, refund)
	return refund
}

// instruction captures an amount of "sale", or voids it if there is none.
func (f *fixture) instruction(amount string) payment.CaptureOrVoid {
	if amount == "" {
		return payment.CaptureOrVoid{Charge: "sale"}
	}
	return payment.CaptureOrVoid{Charge: "sale", Capture: f.amount(amount)}
}
