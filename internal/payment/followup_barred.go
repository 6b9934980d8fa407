package payment

import (
	"time"
)

// whileBarred is slow, since a contract takes days to mend.
var whileBarred = pace{time.Hour, day}

// RecordBarred notes whether the account was refused its last query. If so, waiting will not prove the claims, and they
// need a person now.
func (p *Payment) RecordBarred(barred bool) {
	p.FollowUp.Barred = barred
	for i, claim := range p.Claims {
		p.Claims[i].Unproven = claim.Unproven || barred && !claim.Quiet
	}
}

// planWhileBarred is when an account that does without queries tries one again, in case it has been allowed to since.
// It wants the queries that any account would, but none soon after the last, and none just because that one failed.
func (p *Payment) planWhileBarred() plan {
	f := p.FollowUp
	if !f.Barred {
		return nil
	}
	allowed := *p
	allowed.FollowUp.FirstQueryAfter = whileBarred.least
	allowed.FollowUp.LastAnswerAt = f.LastQueryAt
	allowed.FollowUp.FailingSince = time.Time{}
	list := allowed.plannedQueries()
	for i := range list {
		list[i].At = latest(list[i].At, f.next(f.FailingSince, whileBarred))
	}
	return list
}
