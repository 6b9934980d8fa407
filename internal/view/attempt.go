package view

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Attempt is one try to pay.
type Attempt struct {
	ID               payment.AttemptID     `json:"id"`
	Method           payment.Method        `json:"method" doc:"What the attempt was started with"`
	GatewayReference string                `json:"gateway_reference"`
	Status           string                `json:"status" doc:"started, sending, unknown or failed until the gateway has a transaction; then pending, abandoned, declined, authorized, lapsed, approved, capture_failed or voided; more may appear"`
	Transaction      payment.TransactionID `json:"transaction,omitempty" doc:"The gateway's id for the charge"`
	PaidWith         payment.Method        `json:"paid_with,omitempty" doc:"What the buyer used, when the gateway says"`
	Amount           string                `json:"amount,omitempty"`
	Currency         string                `json:"currency,omitempty"`
	DeclineReason    payment.Reason        `json:"decline_reason,omitempty"`
	Failure          string                `json:"failure,omitempty" doc:"Why the gateway refused the call"`
	Details          map[string]string     `json:"details,omitempty" doc:"Facts from the gateway, for people"`
	CreatedAt        time.Time             `json:"created_at"`
}

func newAttempt(p *payment.Payment, a payment.Attempt) Attempt {
	v := Attempt{ID: a.ID, Method: a.Method, GatewayReference: a.Reference, Status: "started", CreatedAt: a.CreatedAt}
	if charge := p.Transaction(payment.KindCharge, a.Charge); charge != nil {
		v.Status, v.Transaction, v.PaidWith = string(charge.State), charge.ID, charge.Method
		v.Amount, v.Currency = charge.Amount.Decimal(), string(charge.Amount.Currency())
		v.DeclineReason, v.Details = charge.Reason, charge.Details
	} else if a.Stage != "" {
		v.Status, v.Failure = string(a.Stage), a.Failure
	}
	return v
}
