package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// explanationWait is how long queries may fail before a difference is flagged without their answer.
const explanationWait = time.Hour

// statementConcerns wait for the gateway's answer, which often explains a difference: a notification was lost.
func (p *Payment) statementConcerns() (found []concern) {
	isFlagged := slices.Contains(p.Review, FlagStatementMismatch)
	hasWaitedEnough := p.FollowUp.LastQueryAt.Sub(p.Witness.DiffersSince) >= explanationWait
	if p.awaitsExplanation() && !isFlagged && !hasWaitedEnough {
		return nil
	}
	for _, d := range p.Differences() {
		found = append(found, d.concern())
	}
	return found
}

func (p *Payment) awaitsExplanation() bool {
	return p.FollowUp.CanQuery() && p.FollowUp.LastAnswerAt.Before(p.Witness.DiffersSince)
}

func (p *Payment) planForStatements(list *plan) {
	if !p.awaitsExplanation() {
		return
	}
	priority := PriorityLate
	if slices.ContainsFunc(p.Differences(), func(d Difference) bool { return d.Kind == NotPaid }) {
		priority = PriorityOpen
	}
	f, since := &p.FollowUp, p.Witness.DiffersSince
	if at := f.once(since); !at.IsZero() {
		list.add(ForStatement, priority, at)
	} else {
		list.add(ForStatement, priority, f.next(since, f.routinely()))
	}
}

// UnseenRefund is money that a statement shows as given back and the ledger does not. It is zero if there is none,
// or if a person has looked at it.
func (p *Payment) UnseenRefund() Difference {
	if unseen := find(p.OpenDifferences(), func(d *Difference) bool { return d.Kind == UnseenRefund }); unseen != nil {
		return *unseen
	}
	return Difference{}
}

// HoldsRefunds reports that a statement shows money gone back which the ledger lacks. A refund might return it again.
func (p *Payment) HoldsRefunds() bool {
	return slices.ContainsFunc(p.OpenDifferences(), func(d Difference) bool { return d.Kind == UnseenRefund || d.Kind == UnseenChargeback })
}

// recordUnseenRefunds takes a person's word for them. Should the gateway list one later, it is matched by its amount
// like one of our own, and so counts once.
func (p *Payment) recordUnseenRefunds(now time.Time) error {
	unseen := p.UnseenRefund()
	if unseen.Kind == "" {
		return Conflict("not_flagged", "no statement shows a refund that the payment lacks; the gateway may have listed it")
	}
	for _, r := range p.unseenRefunds(p.statedReturns(statement.Refund)) {
		refund := p.refundToRecord(money.New(r.minor, unseen.Amount.Currency()), r.of, now)
		if refund == nil {
			return Conflict("refund_exceeds_balance", "the statement's refund of %s is more than is left of any charge in that currency", unseen.Amount)
		}
		refund.Call = Call{Stage: StageSucceeded}
		refund.FromStatement = true
	}
	return nil
}

func (p *Payment) refundToRecord(amount money.Amount, named TransactionID, now time.Time) *Refund {
	mayBeOf := func(charge TransactionID) bool { return charge == named || p.Transaction(KindCharge, named) == nil }
	if queued := find(p.Refunds, func(r *Refund) bool { return r.Stage == StageQueued && r.Amount == amount && mayBeOf(r.Charge) }); queued != nil {
		return queued
	}
	// What other refunds have reserved is no bar: this one has happened, and a queued one that no longer fits will fail.
	source := find(p.ledger(), func(b *balance) bool {
		return mayBeOf(b.charge.ID) && b.charge.Amount.Currency() == amount.Currency() && b.kept() >= amount.Minor()
	})
	if source == nil {
		return nil
	}
	refund := p.addRefund(now)
	refund.Amount = amount
	refund.Charge = source.charge.ID
	return refund
}
