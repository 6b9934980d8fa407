package payment

import (
	"cmp"
	"slices"
	"time"
)

// NextQuery is the earliest of the payment's reasons to query the gateway. It is zero if there is none. Unless someone
// waits on it, it is no earlier than the slot that the account's rate gave it. In the account's queue, only a reason
// that would move it up counts.
func (p *Payment) NextQuery() PlannedQuery {
	planned := p.plannedQueries()
	if queued := p.FollowUp.QueuedAt; !queued.IsZero() {
		place := planned.mostPressing(queued)
		planned = slices.DeleteFunc(planned, func(q PlannedQuery) bool {
			return q.Priority <= place.Priority && !p.SomeoneWaits(latest(q.At, queued))
		})
	}
	if len(planned) == 0 {
		return PlannedQuery{}
	}
	next := slices.MinFunc(planned, func(a, b PlannedQuery) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(b.Priority, a.Priority)) })
	if !p.SomeoneWaits(next.At) {
		next.At = latest(next.At, p.FollowUp.NextSlot)
	}
	return next
}

// SomeoneWaits reports whether a buyer or a shop has only just begun to wait on the next query, which then needs no slot.
func (p *Payment) SomeoneWaits(now time.Time) bool {
	recent := func(at time.Time) bool { return now.Sub(at) < proofTimeout }
	freshClaim := func(c Claim) bool { return !p.askedAbout(c) && !p.onlyAbandons(c) || recent(c.At) && c.mayBeMoney() }
	freshUnknown := func(c openCall) bool { return c.Stage == StageUnknown && recent(c.SentAt) }
	freshLead := p.awaitsLead() && recent(p.FollowUp.LeadAt)
	return freshLead || slices.ContainsFunc(p.Claims, freshClaim) || slices.ContainsFunc(p.openCalls(), freshUnknown)
}

// ClaimsSuffice reports whether a query made now may ask about the fresh claims alone, which is cheaper at some
// gateways. Its answer counts as one for the whole order, so nothing else may depend on it.
func (p *Payment) ClaimsSuffice(now time.Time) bool {
	rest := *p
	rest.Claims = nil
	rest.FollowUp.Prompts = nil
	// A claim of money is what the query for the buyer was to look for. A false one is flagged.
	claimsMoney := slices.ContainsFunc(p.Claims, Claim.mayBeMoney)
	otherReasonIsDue := slices.ContainsFunc(rest.plannedQueries(), func(q PlannedQuery) bool {
		forBuyer := q.Reason == ForBuyer || q.Reason == ForBuyerDone
		return isDue(q.At, now) && (!forBuyer || !claimsMoney)
	})
	left := p.leftForGatewayAt()
	buyerIsGone := !left.IsZero() && !now.Before(p.buyerGoneAt(left))
	// The query before a refund must show the panel's refunds, and the one after a refusal the call's transaction.
	mayBeRefunded := p.Paid.Minor() > 0 && p.Terms == nil
	callsWait := p.nextRefund() != nil || len(p.openCalls()) > 0
	return !otherReasonIsDue && !buyerIsGone && !p.MayBePaidUnseen(MethodHosted) && !mayBeRefunded && !callsWait
}
