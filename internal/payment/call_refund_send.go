package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// maxRefunds bounds the refunds that a shop can ask for on one payment.
const maxRefunds = 100

// RefundRequest is a shop's wish to give money back.
type RefundRequest struct {
	// Amount is zero for all that is left of the charge.
	Amount money.Amount
	Reason string
	// Charge is empty for the latest that can cover the amount.
	Charge TransactionID
	// Earlier is how many refunds the person saw, if set. With any other number, this may be one of them again.
	Earlier *int
}

// RequestRefund queues a refund, which reserves its amount.
func (p *Payment) RequestRefund(request RefundRequest, now time.Time) (*Refund, error) {
	if request.Earlier != nil && *request.Earlier != len(p.Refunds) {
		return nil, Conflict("refunds_changed", "another refund was made since this one was filled in")
	}
	if p.Damaged {
		// Its document may be from before a refund that the gateway does not show yet.
		return nil, Conflict("payment_damaged", "%s is flagged damaged; count its refunds in the gateway's panel, and resolve that first", p.ID)
	}
	if p.HoldsRefunds() {
		return nil, Conflict("unseen_refund", "a statement shows money gone back that the payment lacks; sync it, and resolve statement_mismatch if that is raised")
	}
	source, err := p.refundSource(request)
	if err != nil {
		return nil, err
	}
	left := money.New(source.free(), source.charge.Amount.Currency())
	amount := request.Amount
	if amount == (money.Amount{}) {
		amount = left
	}
	switch {
	case amount.Currency() != left.Currency() || amount.Minor() > source.charge.Amount.Minor():
		return nil, Invalid("amount", "is more than the %s charged", source.charge.Amount)
	case amount.Minor() > left.Minor() || left.Minor() == 0:
		return nil, &Error{KindConflict, "refund_exceeds_balance", "amount", "only " + left.String() + " is left to refund, counting pending refunds"}
	case len(p.Refunds) >= maxRefunds:
		return nil, Conflict("too_many_refunds", "the payment has had %d refunds; use the gateway's panel", maxRefunds)
	}
	refund := p.addRefund(now)
	refund.Amount = amount
	refund.Charge = source.charge.ID
	refund.Reason = request.Reason
	refund.Stage = StageQueued
	refund.NotBefore = now
	refund.Unchecked = !p.FollowUp.FailingSince.IsZero()
	p.changed = true
	return refund, nil
}

func (p *Payment) refundSource(request RefundRequest) (*balance, error) {
	book := p.ledger()
	if request.Charge != "" {
		if source := book.of(request.Charge); source != nil {
			return source, nil
		}
		return nil, Invalid("transaction", "is not an approved charge of this payment")
	}
	var best *balance
	parts := 0
	for _, t := range p.Transactions {
		source := book.of(t.ID)
		if t.Kind != KindCharge || source == nil || !source.counted {
			continue
		}
		if t.Part && source.free() > 0 {
			parts++
		}
		if best == nil || source.free() >= max(1, request.Amount.Minor()) || source.free() > best.free() {
			best = source
		}
	}
	switch {
	case best == nil && len(book) > 0:
		return nil, Invalid("transaction", "must name the charge to refund, since none is for the payment's amount")
	case best == nil:
		return nil, Conflict("not_paid", "the payment is %s and has nothing to refund", p.Status)
	case p.Plan != nil && p.OpenAuthorization() != nil && request.Amount == money.Amount{}:
		return nil, Conflict("plan_running", "the plan's later parts would still be charged; cancel the payment first, or give an amount")
	case parts > 1 && (request.Amount == money.Amount{} || request.Amount.Minor() > best.free()):
		return nil, Invalid("transaction", "must name one charge at a time, since the payment was made in %d parts", parts)
	}
	return best, nil
}

// nextRefund is the queued refund whose turn comes first, or nil. It waits for any of its charge that is in flight.
func (p *Payment) nextRefund() (next *Refund) {
	if p.HoldsRefunds() {
		return nil
	}
	for i := range p.Refunds {
		r := &p.Refunds[i]
		if r.Stage != StageQueued || next != nil && !r.NotBefore.Before(next.NotBefore) {
			continue
		}
		if find(p.Refunds, func(other *Refund) bool { return other.Charge == r.Charge && !other.bound() && other.inFlight() }) == nil {
			next = r
		}
	}
	return next
}

// StartRefund marks the next queued refund as being sent, and returns it; or nil if none may go now.
func (p *Payment) StartRefund(now time.Time) *Refund {
	if !p.IsDue(TaskRefund, now) {
		return nil
	}
	refund := p.nextRefund()
	p.changed = true
	if source := p.ledger().of(refund.Charge); source == nil || source.kept() < refund.Amount.Minor() {
		refund.Call = Call{Stage: StageFailed, Failure: "the charge was refunded, voided or charged back while this refund waited"}
		return p.StartRefund(now)
	}
	refund.Call = Call{Stage: StageSending, SentAt: now}
	refund.EarlierTries = len(p.DeclinedTries)
	return refund
}

// EndRefund records the reply to a refund. One that never left is queued again, for a day.
func (p *Payment) EndRefund(id RefundID, reply Reply, now time.Time) {
	own := p.ownTransaction(reply)
	if own != "" {
		// The call's own answer names no earlier refund.
		p.Refund(id).Unchecked = false
	}
	p.Observe(now, reply.Observations...)
	refund := p.Refund(id)
	// An equal refund that a person confirmed is still waiting for a transaction, and may have taken this one's.
	if other := find(p.Refunds, func(r *Refund) bool { return r.Transaction == own && r.Stage == StageSucceeded }); own != "" && other != nil && !refund.bound() {
		refund.Transaction = own
		other.Transaction = ""
	}
	if refund.bound() {
		reply = Reply{Stage: StageAccepted}
	}
	if waited := now.Sub(refund.CreatedAt); reply.Stage == StageQueued && waited >= giveUpAfter {
		reply.Stage = StageFailed
	} else if reply.Stage == StageQueued {
		refund.NotBefore = now.Add(urgently.after(waited))
	}
	p.end(&refund.Call, reply)
}

// ownTransaction is the refund that a reply says its call made; empty if it does not single out a new one.
func (p *Payment) ownTransaction(reply Reply) TransactionID {
	if seen := reply.Observations; len(seen) == 1 && seen[0].Kind == KindRefund && p.Transaction(KindRefund, seen[0].ID) == nil {
		return seen[0].ID
	}
	return ""
}

// IsWholeRefund reports whether a refund returns all that its charge took, in one go.
func (p *Payment) IsWholeRefund(r Refund) bool {
	return r.Amount == p.Transaction(KindCharge, r.Charge).Current()
}

// CurrencyOf is a charge's currency, which can differ from the payment's; or the payment's if there is no such charge.
func (p *Payment) CurrencyOf(id TransactionID) money.Currency {
	if charge := p.Transaction(KindCharge, id); charge != nil {
		return charge.Amount.Currency()
	}
	return p.Amount.Currency()
}

// Source is a charge and what can still be taken from it.
type Source struct {
	Charge TransactionID
	Left   money.Amount
}

// Refundable lists the charges that have something left to refund, latest first.
func (p *Payment) Refundable() (sources []Source) {
	book := p.ledger()
	for _, t := range slices.Backward(p.Transactions) {
		if b := book.of(t.ID); t.Kind == KindCharge && b != nil && b.free() > 0 {
			sources = append(sources, Source{t.ID, money.New(b.free(), t.Amount.Currency())})
		}
	}
	return sources
}
