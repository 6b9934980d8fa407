package payment

import (
	"slices"
	"time"
)

// ClockTolerance is how far ahead of now a stored time may be, as from another node, before the clock counts as set back.
const ClockTolerance = 5 * time.Minute

// AllowForClock undoes what a clock that ran ahead would leave waiting, and reports whether there was any. Nothing
// tells which reading was the right one, so it changes only what more queries make up for, and no record of money.
func (p *Payment) AllowForClock(now time.Time) (changed bool) {
	limit := now.Add(ClockTolerance)
	// A clock that is wrongly years behind must not reopen every old payment.
	if p.CreatedAt.After(limit) && !p.Status.AwaitsMoney() {
		return false
	}
	f := &p.FollowUp
	reset := func(at *time.Time, to time.Time) {
		if at.After(limit) {
			*at = to
			changed = true
		}
	}
	for _, at := range []*time.Time{&f.LastQueryAt, &f.LastAnswerAt, &f.FailingSince, &f.PromptBudgetUntil, &f.QueuedAt, &f.NextSlot, &f.ClockSetBackAt} {
		reset(at, time.Time{})
	}
	reset(&f.LeadAt, now)
	reset(&p.FailedStarts.LastAt, now)
	if p.Terms != nil {
		reset(&p.Terms.StopAt, now)
	}
	if p.Closing != nil {
		reset(&p.Closing.NextAt, now)
	}
	for i := range f.Prompts {
		reset(&f.Prompts[i], now)
	}
	for i := range p.Claims {
		reset(&p.Claims[i].At, now)
	}
	for i := range p.Refunds {
		if r := &p.Refunds[i]; r.Stage == StageQueued && r.Failure != "" {
			reset(&r.NotBefore, now) // it is only waiting to be tried again
		}
	}
	changed = p.undoEarlyDeadlines(limit) || changed
	if f.ClockSetBackAt.IsZero() && (changed || p.beganAfter(limit)) {
		f.ClockSetBackAt = now
		changed = true
	} else if !f.LastAnswerAt.Before(f.ClockSetBackAt) && !p.beganAfter(limit) {
		f.ClockSetBackAt = time.Time{}
	}
	return changed
}

func (p *Payment) undoEarlyDeadlines(limit time.Time) (changed bool) {
	if p.Expired && p.ExpiresAt.After(limit) {
		p.Expired = false
		changed = true
	}
	for i, t := range p.Transactions {
		t.Stalled = false
		if p.Transactions[i].Stalled && p.stallsAt(t).After(limit) {
			p.Transactions[i] = t
			changed = true
		}
	}
	return changed
}

// beganAfter reports whether anything that queries follow is dated after a time.
func (p *Payment) beganAfter(limit time.Time) bool {
	return p.CreatedAt.After(limit) ||
		slices.ContainsFunc(p.Attempts, func(a Attempt) bool { return a.CreatedAt.After(limit) }) ||
		slices.ContainsFunc(p.Transactions, func(t Transaction) bool { return t.Since.After(limit) }) ||
		slices.ContainsFunc(p.openCalls(), func(c openCall) bool { return c.SentAt.After(limit) })
}
