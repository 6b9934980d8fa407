package payment

import (
	"time"
)

// whileBarred is slow, since a contract takes days to mend.
var whileBarred = pace{time.Hour, day}

// RecordBarred notes whether the account was refused its last query. If so, waiting will not prove the claims, and they
// need a person now.
func (p *Payment) RecordBarred(barred bool) {
	p.Watch.Barred = barred
	for i, claim := range p.Claims {
		p.Claims[i].Unproven = claim.Unproven || barred && !claim.Quiet
	}
}

// lookWhileBarred is when an account that does without queries tries one again, in case it has been allowed to since.
// It wants the queries that any account would, but none soon after the last, and none just because that one failed.
func (p *Payment) lookWhileBarred() time.Time {
	w := p.Watch
	if !w.Barred {
		return time.Time{}
	}
	allowed := *p
	allowed.Watch.Every = whileBarred.least
	allowed.Watch.Answered = w.Tried
	allowed.Watch.FailingSince = time.Time{}
	wanted := allowed.QueryAt()
	if wanted.IsZero() {
		return wanted
	}
	return latest(wanted, w.Tried.Add(whileBarred.after(w.Tried.Sub(w.FailingSince))))
}
