package payment

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// RefundStatus is where a refund stands.
type RefundStatus string

// The statuses of a refund.
const (
	RefundPending   RefundStatus = "pending"
	RefundSucceeded RefundStatus = "succeeded"
	RefundFailed    RefundStatus = "failed"
)

// Refund is money going back to the buyer.
type Refund struct {
	ID        RefundID      `json:"id"`
	Amount    money.Amount  `json:"amount"`
	Charge    TransactionID `json:"charge,omitempty"`
	CreatedAt time.Time     `json:"created_at"`
	// Transaction is the gateway's refund, once it has an id.
	Transaction TransactionID `json:"transaction,omitempty"`
	// Reduction is set when the charge itself was lowered or voided, so that there is no refund transaction.
	Reduction bool `json:"reduction,omitempty"`
	// Status is derived by Settle.
	Status RefundStatus `json:"status,omitempty"`
}

func (p *Payment) refundStatus(r Refund) RefundStatus {
	if r.Reduction {
		return RefundSucceeded
	}
	switch p.Transaction(KindRefund, r.Transaction).State {
	case StateApproved:
		return RefundSucceeded
	case StatePending:
		return RefundPending
	default:
		return RefundFailed
	}
}

func (p *Payment) bindRefund(t Transaction, now time.Time) {
	refund := find(p.Refunds, func(r *Refund) bool { return r.Transaction == t.ID })
	if refund == nil {
		refund = p.addRefund(now)
	}
	refund.Transaction, refund.Amount, refund.Charge = t.ID, t.Amount, t.Parent
}

func (p *Payment) bindReduction(charge Transaction, now time.Time) {
	unexplained := charge.lowered()
	for _, refund := range p.Refunds {
		if refund.Reduction && refund.Charge == charge.ID {
			unexplained -= refund.Amount.Minor()
		}
	}
	if unexplained > 0 && charge.State == StateApproved {
		refund := p.addRefund(now)
		refund.Amount, refund.Charge, refund.Reduction = money.New(unexplained, charge.Amount.Currency()), charge.ID, true
	}
}

func (p *Payment) addRefund(now time.Time) *Refund {
	p.Refunds = append(p.Refunds, Refund{ID: RefundID(p.childID("ref", len(p.Refunds)+1)), CreatedAt: now})
	return &p.Refunds[len(p.Refunds)-1]
}
