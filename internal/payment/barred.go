package payment

import (
	"slices"
	"time"
)

// whileBarred is slow, since a contract takes days to mend.
var whileBarred = pace{time.Hour, day}

// RecordBarred follows a query that the account may not make. Waiting will not prove the claims, so they need a person now.
func (p *Payment) RecordBarred() {
	p.Watch.Barred = true
	for i := range p.Claims {
		p.Claims[i].Unproven = p.Claims[i].Unproven || !p.Claims[i].Quiet
	}
}

// lookWhileBarred is when an account that does without queries tries one again, in case it has been allowed to since.
func (p *Payment) lookWhileBarred() (at time.Time) {
	w := p.Watch
	if !w.Barred {
		return at
	}
	if len(p.Claims) > 0 || len(p.openCalls()) > 0 || slices.ContainsFunc(p.Transactions, p.isUnfinished) {
		at = w.Tried.Add(whileBarred.after(w.Tried.Sub(w.FailingSince)))
	}
	// Abandoned forms are many, so each gets only the last two looks.
	if left := p.buyerLeft(); !left.IsZero() {
		for _, look := range []time.Time{p.buyerGone(left), p.buyerGone(left).Add(lastLookAfter)} {
			if w.Tried.Before(look) {
				at = earliest(at, look)
			}
		}
	}
	if at.IsZero() {
		return at
	}
	return latest(at, w.Turn)
}
