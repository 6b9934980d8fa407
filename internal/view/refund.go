package view

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Refund is money going back to the buyer.
type Refund struct {
	ID          payment.RefundID      `json:"id"`
	Payment     payment.ID            `json:"payment"`
	Status      payment.RefundStatus  `json:"status" doc:"pending, succeeded or failed"`
	Amount      string                `json:"amount"`
	Currency    string                `json:"currency"`
	Transaction payment.TransactionID `json:"transaction,omitempty" doc:"The charge that it undoes"`
	Source      string                `json:"source" doc:"shop, or gateway for one made in its panel"`
	Reason      string                `json:"reason,omitempty"`
	Failure     string                `json:"failure,omitempty" doc:"Why it failed, or has not been sent yet"`
	CreatedAt   time.Time             `json:"created_at"`
}

// NewRefund shows a refund.
func NewRefund(p *payment.Payment, r payment.Refund) Refund {
	v := Refund{
		ID: r.ID, Payment: p.ID, Status: r.Status, Amount: r.Amount.Decimal(), Currency: string(r.Amount.Currency()),
		Transaction: r.Charge, Source: "shop", Reason: r.Reason, Failure: r.Failure, CreatedAt: r.CreatedAt,
	}
	if r.Stage == "" || r.FromStatement {
		v.Source = "gateway"
	}
	return v
}
