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

// Refund is money going back to the buyer. One made in the gateway's panel has no Call.
type Refund struct {
	Call
	ID        RefundID      `json:"id"`
	Amount    money.Amount  `json:"amount"`
	Charge    TransactionID `json:"charge,omitempty"`
	Reason    string        `json:"reason,omitempty"`
	CreatedAt time.Time     `json:"created_at"`
	// NotBefore holds back a queued refund.
	NotBefore time.Time `json:"not_before,omitzero"`
	// Transaction is the gateway's refund, once it has an id.
	Transaction TransactionID `json:"transaction,omitempty"`
	// Lowered or Voided is set when the charge itself was changed, so that there is no refund transaction.
	Lowered bool `json:"lowered,omitempty"`
	Voided  bool `json:"voided,omitempty"`
	// Unchecked is set while the gateway has not answered a query since the shop asked, so that it may hold an
	// earlier refund, made in its panel, that we have not seen.
	Unchecked bool `json:"unchecked,omitempty"`
	// Assumed is set when what was taken for this refund may be such an earlier one.
	Assumed bool `json:"assumed,omitempty"`
	// EarlierTries is how many of the payment's DeclinedTries were known when this refund was sent.
	EarlierTries int `json:"earlier_tries,omitempty"`
	// UnclearTry is set when one of those may yet be this refund's own, so that its absence cannot be confirmed.
	UnclearTry bool `json:"unclear_try,omitempty"`
	// FromStatement is set on one that a person recorded, since only a statement showed it.
	FromStatement bool `json:"from_statement,omitempty"`
	// Status is derived by Settle.
	Status RefundStatus `json:"status,omitempty"`
}

// Refund finds a refund, or returns nil.
func (p *Payment) Refund(id RefundID) *Refund {
	return find(p.Refunds, func(r *Refund) bool { return r.ID == id })
}

func (p *Payment) refundStatus(r Refund) RefundStatus {
	state := StatePending
	switch {
	case r.Transaction != "":
		state = p.Transaction(KindRefund, r.Transaction).State
	case r.bound() || r.Stage == StageSucceeded:
		state = StateApproved
	case r.Stage == StageFailed:
		state = StateDeclined
	}
	switch state {
	case StateApproved:
		return RefundSucceeded
	case StatePending:
		return RefundPending
	default:
		return RefundFailed
	}
}

func (p *Payment) settleRefunds() (events []Event) {
	for i := range p.Refunds {
		refund := &p.Refunds[i]
		status := p.refundStatus(*refund)
		if status == refund.Status {
			continue
		}
		refund.Status = status
		p.changed = true
		switch status {
		case RefundSucceeded:
			events = append(events, Event{EventRefundSucceeded, refund.ID})
		case RefundFailed:
			events = append(events, Event{EventRefundFailed, refund.ID})
		}
	}
	return events
}
