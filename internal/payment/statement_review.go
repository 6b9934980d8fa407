package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// statementConcerns wait for the gateway's answer, which often explains a difference: a notification was lost.
func (p *Payment) statementConcerns() (found []concern) {
	isFlagged := slices.Contains(p.Review, FlagStatementMismatch)
	if p.awaitsExplanation() && !isFlagged {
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

// recordUnseenRefund takes a person's word for it. Should the gateway list that refund later, it is matched by its
// amount like one of our own, and so counts once.
func (p *Payment) recordUnseenRefund(now time.Time) error {
	unseen := p.UnseenRefund()
	if unseen.Kind == "" {
		return Conflict("not_flagged", "no statement shows a refund that the payment lacks; the gateway may have listed it")
	}
	book := slices.DeleteFunc(p.ledger(), func(b balance) bool { return b.charge.Amount.Currency() != unseen.Amount.Currency() })
	slices.SortStableFunc(book, func(a, b balance) int {
		return compareBools(b.charge.ID == unseen.Transaction, a.charge.ID == unseen.Transaction)
	})
	left := unseen.Amount.Minor()
	for _, b := range book {
		share := min(left, b.free())
		if share == 0 {
			continue
		}
		refund := p.addRefund(now)
		refund.Amount = money.New(share, unseen.Amount.Currency())
		refund.Charge = b.charge.ID
		refund.Stage = StageSucceeded
		refund.FromStatement = true
		left -= share
	}
	if left > 0 {
		return Conflict("refund_exceeds_balance", "the statement's refund of %s is more than is left of the payment's charges in that currency", unseen.Amount)
	}
	return nil
}
