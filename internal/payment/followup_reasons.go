package payment

import (
	"cmp"
	"slices"
	"time"
)

// afterSale are the times at which a paid payment is looked at again, for refunds, chargebacks and failed captures
// whose notification was lost.
var afterSale = []time.Duration{2 * 24 * time.Hour, 30 * 24 * time.Hour}

// QueryReason is why the gateway should be asked about a payment.
type QueryReason string

// The reasons.
const (
	ForPrompt          QueryReason = "prompt"           // a message or a return said that something changed
	ForClaim           QueryReason = "claim"            // a signed message reports money that is not proven
	ForLead            QueryReason = "lead"             // a message named a transaction that we have not seen
	ForUnknownOutcome  QueryReason = "unknown_outcome"  // a call got no answer, or a refusal that must be confirmed
	ForRetry           QueryReason = "retry"            // the last query failed
	ForOpenCall        QueryReason = "open_call"        // the gateway has a call, and has not finished it
	ForOpenTransaction QueryReason = "open_transaction" // a transaction is pending or authorized
	ForBuyer           QueryReason = "buyer"            // the buyer went to the gateway, and may have paid
	ForBuyerDone       QueryReason = "buyer_done"       // the same, once their time on the gateway's page has run out
	ForExpiry          QueryReason = "expiry"           // the same, at the moment when the payment expires
	ForLastChance      QueryReason = "last_chance"      // the same, once more after the buyer is gone
	ForUnlistedRefund  QueryReason = "unlisted_refund"  // money went back, and no refund explains it
	ForSubscription    QueryReason = "subscription"     // the gateway may have made another of its charges
	ForAfterSale       QueryReason = "after_sale"       // a refund, chargeback or failed capture may have gone unnotified
	ForStatement       QueryReason = "statement"        // a statement contradicts the payment
	ForClock           QueryReason = "clock"            // the clock was set back, so the other reasons' times may be far off
)

// Priority orders queries where an account's rate cannot serve them all. The highest goes first.
type Priority int

// The priorities.
const (
	// PrioritySpare is for a query that only checks what is already settled.
	PrioritySpare Priority = iota + 1
	// PriorityUnlikely is for an unpaid order that is seldom found paid.
	PriorityUnlikely
	// PriorityLate is for the one query that finds a buyer who paid long after leaving, and for a subscription's charges.
	PriorityLate
	// PriorityOpen is for money that may be moving.
	PriorityOpen
	// PriorityLikely is for the one query that finds nearly every sale whose notification was lost.
	PriorityLikely
	// PriorityWaiting is for an answer that a buyer or a shop is waiting on.
	PriorityWaiting
)

var priorityNames = map[Priority]string{
	PrioritySpare: "spare", PriorityUnlikely: "unlikely", PriorityLate: "late",
	PriorityOpen: "open", PriorityLikely: "likely", PriorityWaiting: "waiting",
}

func (p Priority) String() string { return priorityNames[p] }

// PlannedQuery is one reason to query the gateway, and when.
type PlannedQuery struct {
	Reason   QueryReason
	At       time.Time
	Priority Priority
}

// plan is a list of reasons, in no order.
type plan []PlannedQuery

// add leaves out a reason whose time is zero, which means never.
func (list *plan) add(reason QueryReason, priority Priority, at time.Time) {
	if !at.IsZero() {
		*list = append(*list, PlannedQuery{reason, at, priority})
	}
}

// plannedQueries are all the reasons that a payment now has. One query serves them all.
func (p *Payment) plannedQueries() (list plan) {
	f := &p.FollowUp
	if !f.CanQuery() {
		return p.planWhileBarred()
	}
	p.planForMessages(&list)
	p.planForCalls(&list)
	p.planForBuyer(&list)
	p.planForTransactions(&list)
	p.planForStatements(&list)
	list.add(ForSubscription, PriorityLate, p.nextQueryForRecurrences())
	if !f.ClockSetBackAt.IsZero() && list.awaitsMoney() {
		list.add(ForClock, PriorityOpen, cmp.Or(f.once(f.ClockSetBackAt), f.next(f.ClockSetBackAt, f.routinely())))
	}
	if !f.FailingSince.IsZero() {
		list.add(ForRetry, list.retryPriority(), f.next(f.FailingSince, urgently))
	}
	return list
}

// awaitsMoney reports whether any reason is more than a check of what is settled.
func (list plan) awaitsMoney() bool {
	return slices.ContainsFunc(list, func(q PlannedQuery) bool { return q.Priority > PrioritySpare })
}

// retryPriority keeps an outage from lifting the looks after a sale above the buyers who may have paid.
func (list plan) retryPriority() Priority {
	if list.awaitsMoney() {
		return PriorityOpen
	}
	return PrioritySpare
}

func (p *Payment) planForMessages(list *plan) {
	f := &p.FollowUp
	if len(f.Prompts) > 0 {
		list.add(ForPrompt, f.promptPriority(), f.Prompts[0])
	}
	for _, claim := range p.Claims {
		if claim.mayBeMoney() {
			list.add(ForClaim, PriorityWaiting, f.next(claim.At, urgently))
		} else {
			list.add(ForClaim, PrioritySpare, f.next(claim.At, f.routinely()))
		}
	}
	switch {
	case p.awaitsLead():
		list.add(ForLead, PriorityWaiting, f.next(f.LeadAt, urgently))
	case len(f.Leads) > 0:
		list.add(ForLead, PriorityOpen, f.next(f.LeadAt, f.routinely()))
	}
}

func (p *Payment) planForCalls(list *plan) {
	f := &p.FollowUp
	for _, call := range p.openCalls() {
		if call.Stage == StageUnknown {
			list.add(ForUnknownOutcome, PriorityWaiting, f.next(call.SentAt, urgently))
		} else {
			list.add(ForOpenCall, PriorityOpen, f.next(call.SentAt, f.routinely()))
		}
	}
}

func (p *Payment) planForBuyer(list *plan) {
	f, left := &p.FollowUp, p.leftForGatewayAt()
	if left.IsZero() {
		return
	}
	gone := p.buyerGoneAt(left)
	if answeredSinceGone := !f.LastAnswerAt.Before(gone); answeredSinceGone {
		list.add(ForLastChance, PriorityUnlikely, f.once(gone.Add(lastQueryAfter)))
		return
	}
	routine := f.next(left, f.routinely())
	list.add(ForBuyer, PriorityUnlikely, routine)
	list.add(ForExpiry, PriorityUnlikely, f.once(p.ExpiresAt))
	list.add(ForExpiry, PriorityLate, f.once(gone))
	// A first query that has waited as long again goes before other payments' repeats.
	overdue := left.Add(2 * f.FirstQueryAfter)
	if neverAnswered := !f.LastAnswerAt.After(left); neverAnswered {
		list.add(ForBuyer, PriorityOpen, latest(overdue, routine))
	}
	if done := latest(overdue, left.Add(buyerDoneAfter)); f.LastAnswerAt.Before(done) {
		list.add(ForBuyerDone, PriorityLikely, cmp.Or(f.once(done), routine))
	}
}

func (p *Payment) planForTransactions(list *plan) {
	f := &p.FollowUp
	for _, t := range p.Transactions {
		if t.State == StatePending || t.State == StateAuthorized {
			list.add(ForOpenTransaction, PriorityOpen, f.next(t.Since, f.routinely()))
		}
		if isSale := t.Kind == KindCharge && t.State == StateApproved; isSale && p.Status != Refunded {
			for _, wait := range afterSale {
				list.add(ForAfterSale, PrioritySpare, f.once(t.Since.Add(wait)))
			}
		}
	}
	for _, unlisted := range p.UnlistedRefunds {
		if !p.resolved(concern{FlagUnlistedRefund, string(unlisted.Charge)}) {
			list.add(ForUnlistedRefund, PrioritySpare, f.next(unlisted.Since, f.routinely()))
		}
	}
}
