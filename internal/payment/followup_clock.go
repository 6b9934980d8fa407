package payment

import (
	"slices"
	"time"
)

// ClockTolerance is how far ahead of now a stored time may be, as from another node, before the clock counts as set back.
const ClockTolerance = 5 * time.Minute

// AllowForClock runs before every change, and nearly always finds nothing. It undoes what a clock that ran ahead would
// leave waiting, and reports whether there was any. Nothing tells which reading was the right one, so it changes only
// what more queries make up for, and no record of money.
func (p *Payment) AllowForClock(now time.Time) (changed bool) {
	limit := now.Add(ClockTolerance)
	// A clock that is wrongly years behind must not reopen every old payment.
	if p.CreatedAt.After(limit) && !p.Status.AwaitsMoney() {
		return false
	}
	f := &p.FollowUp
	changed = p.forgetFutureQueries(now)
	changed = p.bringRetriesForward(now) || changed
	changed = p.undoEarlyDeadlines(limit) || changed
	if f.ClockSetBackAt.IsZero() && (changed || p.beganAfter(limit)) {
		f.ClockSetBackAt = now
		changed = true
	} else if !f.LastAnswerAt.Before(f.ClockSetBackAt) && !p.beganAfter(limit) {
		f.ClockSetBackAt = time.Time{}
	}
	// Settle drops such a slot. It is no sign of the clock, since format 1 booked them days ahead.
	return changed || f.NextSlot.After(limit)
}

// forgetFutureQueries resets the times that record something past, and so cannot be ahead.
func (p *Payment) forgetFutureQueries(now time.Time) (changed bool) {
	reset := func(at *time.Time, to time.Time) {
		if at.Sub(now) > ClockTolerance {
			*at = to
			changed = true
		}
	}
	f := &p.FollowUp
	for _, at := range []*time.Time{&f.LastQueryAt, &f.LastAnswerAt, &f.FailingSince, &f.PromptBudgetUntil, &f.QueuedAt, &f.ClockSetBackAt} {
		reset(at, time.Time{})
	}
	reset(&f.LeadAt, now)
	reset(&p.Witness.DiffersSince, now)
	reset(&p.FailedStarts.LastAt, now)
	for i := range f.Prompts {
		reset(&f.Prompts[i], now)
	}
	for i := range p.Claims {
		reset(&p.Claims[i].At, now)
	}
	return changed
}

// bringRetriesForward resets the next tries that are further off than any wait since their work began could be.
func (p *Payment) bringRetriesForward(now time.Time) (changed bool) {
	reset := func(next *time.Time, began time.Time) {
		if next.Sub(now) > urgently.after(now.Sub(began))+ClockTolerance {
			*next = now
			changed = true
		}
	}
	if p.Terms != nil {
		reset(&p.Terms.StopAt, p.Terms.CanceledAt)
	}
	if p.Closing != nil {
		reset(&p.Closing.NextAt, p.Closing.Since)
	}
	for i := range p.Refunds {
		r := &p.Refunds[i]
		// Otherwise its wait is one that the gateway demands.
		isRetryOrFromFuture := r.Failure != "" || r.CreatedAt.Sub(now) > ClockTolerance
		if r.Stage == StageQueued && isRetryOrFromFuture {
			reset(&r.NotBefore, r.CreatedAt)
		}
	}
	return changed
}

func (p *Payment) undoEarlyDeadlines(limit time.Time) (changed bool) {
	if p.Expired && p.ExpiresAt.After(limit) {
		p.Expired = false
		changed = true
	}
	for i := range p.Attempts {
		// The day has not passed, so the gateway may yet show the charge, and the buyer must not pay again.
		if a := &p.Attempts[i]; a.GivenUpAt.After(limit) && a.Charge == "" {
			a.Stage = StageUnknown
			a.Failure = ""
			a.GivenUpAt = time.Time{}
			p.changed = true
			changed = true
		}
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
