package payment

import (
	"slices"
	"time"
)

// onTheGateway is how long a buyer may still be on a gateway's page.
const onTheGateway = 30 * time.Minute

// lastLookAfter is the wait before one more query for a buyer who is gone. A search can lag by a day, a fault can read
// as "no such order", and some gateways' forms never expire.
const lastLookAfter = 25 * time.Hour

// afterSale are the times at which a paid payment is looked at again, for refunds, chargebacks and failed captures
// whose notification was lost.
var afterSale = []time.Duration{2 * 24 * time.Hour, 30 * 24 * time.Hour}

// pace spaces out queries about something as it gets older.
type pace struct{ least, most time.Duration }

func (p pace) after(age time.Duration) time.Duration {
	return max(p.least, min(age/2, max(p.most, age/10), 24*time.Hour))
}

var urgently = pace{time.Second, 2 * time.Minute}

func (w Watch) routinely() pace { return pace{w.Every, 4 * time.Hour} }

// Pressing reports whether a buyer or a shop is waiting on the next query, which then need not wait its turn.
func (p *Payment) Pressing(now time.Time) bool {
	recent := func(at time.Time) bool { return now.Sub(at) < proofTimeout }
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return !p.askedAbout(c) || recent(c.At) && !c.Quiet && !c.Denied }) ||
		slices.ContainsFunc(p.openCalls(), func(c openCall) bool { return c.Stage == StageUnknown && recent(c.SentAt) }) ||
		p.awaitsLead() && recent(p.Watch.LeadAt)
}

// QueryAt is when the gateway should next be asked; zero if never.
func (p *Payment) QueryAt() (at time.Time) {
	w := p.Watch
	if w.Every == 0 {
		return p.lookWhileBarred()
	}
	follow := func(since time.Time, pace pace) {
		from := latest(since, w.Tried)
		at = earliest(at, from.Add(pace.after(from.Sub(since))))
	}
	onceAt := func(moment time.Time) {
		if w.Tried.Before(moment) {
			at = earliest(at, moment)
		}
	}
	if len(w.Prompts) > 0 {
		at = w.Prompts[0]
	}
	at = earliest(at, p.nextLookForCharges())
	if p.awaitsLead() {
		follow(w.LeadAt, urgently)
	} else if len(w.Leads) > 0 {
		follow(w.LeadAt, w.routinely())
	}
	if !w.FailingSince.IsZero() {
		follow(w.FailingSince, urgently)
	}
	for _, claim := range p.Claims {
		if claim.Quiet || claim.Denied {
			follow(claim.At, w.routinely())
		} else {
			follow(claim.At, urgently)
		}
	}
	for _, call := range p.openCalls() {
		if call.Stage == StageUnknown {
			follow(call.SentAt, urgently)
		} else {
			follow(call.SentAt, w.routinely())
		}
	}
	for _, unlisted := range p.UnlistedRefunds {
		if !p.resolved(concern{FlagUnlistedRefund, string(unlisted.Charge)}) {
			follow(unlisted.Since, w.routinely())
		}
	}
	for _, t := range p.Transactions {
		if t.State == StatePending || t.State == StateAuthorized {
			follow(t.Since, w.routinely())
		}
		if t.Kind == KindCharge && t.State == StateApproved && p.Status != Refunded {
			for _, wait := range afterSale {
				onceAt(t.Since.Add(wait))
			}
		}
	}
	if left := p.buyerLeft(); !left.IsZero() && w.Answered.Before(p.buyerGone(left)) {
		follow(left, w.routinely())
		onceAt(p.ExpiresAt)
	} else if !left.IsZero() {
		onceAt(p.buyerGone(left).Add(lastLookAfter))
	}
	if at.IsZero() || p.Pressing(at) {
		return at
	}
	return latest(at, w.Turn)
}

// ClaimsSuffice reports whether a query made now may ask about the fresh claims alone. Its answer counts as one for
// the whole order, so nothing else may be due, and it must not be the last look for a buyer, or the one before an attempt or a refund.
func (p *Payment) ClaimsSuffice(now time.Time) bool {
	rest := *p
	rest.Claims, rest.Watch.Prompts, rest.Watch.Turn = nil, nil, time.Time{}
	due, left := rest.QueryAt(), p.buyerLeft()
	lastLook := !left.IsZero() && !now.Before(p.buyerGone(left))
	// The look before a refund must show the panel's refunds, and the look after a refusal the call's transaction.
	mayBeRefunded := p.Paid.Minor() > 0 && p.Terms == nil
	callsWait := p.nextRefund() != nil || len(p.openCalls()) > 0
	return !isDue(due, now) && !lastLook && !p.MayBePaidUnseen(MethodHosted) && !mayBeRefunded && !callsWait
}

// buyerGone is when a buyer who left for the gateway can no longer begin a charge there.
func (p *Payment) buyerGone(left time.Time) time.Time {
	return latest(p.ExpiresAt, left.Add(onTheGateway))
}

// buyerLeft is when the buyer last went to the gateway in a way that may still bring a charge; zero if they did not.
func (p *Payment) buyerLeft() (left time.Time) {
	unpaid := p.Paid.Minor() < p.Amount.Minor()
	if p.Watch.Adopted && unpaid {
		left = p.CreatedAt
	}
	for _, a := range p.Attempts {
		// A hosted page takes further tries after a decline, and a refused call may have left an order behind.
		if a.Method == MethodHosted && (unpaid || a.Charge == "") || a.Charge == "" && !a.SentAt.IsZero() || p.failedTechnically(a) {
			left = latest(left, a.CreatedAt)
		}
	}
	return left
}

// failedTechnically reports a charge that failed on its way to the bank or back, and so may yet prove to have been made.
func (p *Payment) failedTechnically(a Attempt) bool {
	charge := p.Transaction(KindCharge, a.Charge)
	return charge != nil && charge.State == StateDeclined && charge.Reason == ReasonTechnical && !p.IsRecurrence()
}

// DueAt is when the payment next needs attention without anyone asking; zero if never.
func (p *Payment) DueAt() time.Time {
	at := earliest(p.QueryAt(), p.stopAt())
	at = earliest(at, p.closeAt())
	if !p.Expired && (p.Status == Open || p.Status == Declined || p.FallsShort()) {
		at = earliest(at, p.ExpiresAt)
	}
	for _, claim := range p.Claims {
		at = earliest(at, p.timesOutAt(claim))
	}
	for _, call := range p.openCalls() {
		at = earliest(at, call.lostAt())
	}
	for _, t := range p.Transactions {
		at = earliest(at, p.stallsAt(t))
	}
	if refund := p.nextRefund(); refund != nil {
		at = earliest(at, refund.NotBefore)
	}
	return at
}

// isDue takes the zero time for never.
func isDue(at, now time.Time) bool { return !at.IsZero() && !at.After(now) }

// earliest takes the zero time for never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
