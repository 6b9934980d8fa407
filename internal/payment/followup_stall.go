package payment

import (
	"slices"
	"time"
)

const (
	day = 24 * time.Hour
	// longestWait is beyond the life of any voucher or authorization, which is 30 days at most.
	longestWait = 35 * day
	// queriesFailFor is how long an outage may last before a payment that waits on the gateway needs a person.
	queriesFailFor = day
)

// stallsAt is when a transaction that stays as it is needs a person; zero if it never does, or already has.
func (p *Payment) stallsAt(t Transaction) time.Time {
	switch {
	case t.Stalled || !p.isUnfinished(t):
		return time.Time{}
	case t.Kind == KindRefund:
		return t.Since.Add(failableAfter)
	}
	return t.Since.Add(p.deferral() + longestWait)
}

// isUnfinished also holds for a plan's paid part while the others are unheard of, as they are if notifications are lost.
func (p *Payment) isUnfinished(t Transaction) bool {
	switch {
	case t.Kind == KindChargeback:
		return false // it has a flag of its own
	case t.State == StatePending || t.State == StateAuthorized:
		return true
	}
	planRuns := p.Plan != nil && p.Status == PartiallyPaid
	return planRuns && t.Kind == KindCharge && t.State == StateApproved && !p.hasCharge(StatePending, StateAuthorized, StateVoided)
}

// deferral is how long the shop asked for the last of the money to wait.
func (p *Payment) deferral() (wait time.Duration) {
	if p.CaptureDelay != nil {
		wait += time.Duration(*p.CaptureDelay) * day
	}
	if p.Plan != nil {
		wait += time.Duration((p.Plan.Count-1)*p.Plan.PeriodDays) * day
	}
	return wait
}

func (p *Payment) markStalled(now time.Time) {
	for i, t := range p.Transactions {
		if isDue(p.stallsAt(t), now) {
			p.Transactions[i].Stalled = true
		}
	}
}

// cannotAsk reports that the payment's outcome hangs on queries that are not being answered.
func (p *Payment) cannotAsk() bool {
	f := p.FollowUp
	if !f.CanQuery() || f.FailingSince.IsZero() || !f.Barred && f.LastQueryAt.Sub(f.FailingSince) < queriesFailFor {
		return false
	}
	mayBePaid := p.isUnpaid() && !p.leftForGatewayAt().IsZero() || len(f.Leads) > 0
	charging := p.Terms != nil && !p.nextQueryForRecurrences().IsZero()
	return mayBePaid || charging || len(p.openCalls()) > 0 || slices.ContainsFunc(p.Transactions, p.isUnfinished)
}
