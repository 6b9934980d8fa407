package payment

import (
	"slices"
	"time"
)

const (
	// Anyone can prompt a query, so a payment allows a few at once and then one per promptGap.
	promptBurst = 6
	promptGap   = 10 * time.Second
	// onTheGateway is how long a buyer may still be on a gateway's page.
	onTheGateway = 30 * time.Minute
)

// afterSale are the times at which a paid payment is looked at again, for refunds, chargebacks and failed captures
// whose notification was lost.
var afterSale = []time.Duration{2 * 24 * time.Hour, 30 * 24 * time.Hour}

// Watch is the bookkeeping of a payment's queries. When the next is due follows from it and from the payment's state.
type Watch struct {
	// Leads are transactions that messages have named, for a query to ask about by id where a search can lag.
	// Anyone may have named one.
	Leads []TransactionID `json:"leads,omitempty"`
	// LeadAt is when the last of them was named.
	LeadAt time.Time `json:"lead_at,omitzero"`
	// Every is the wait before a first routine query; zero if the gateway cannot be asked.
	Every time.Duration `json:"every,omitempty"`
	// Lag is how late the gateway's search can be in listing a transaction.
	Lag time.Duration `json:"lag,omitempty"`
	// Adopted is set when the buyer may have gone to the gateway without us.
	Adopted bool `json:"adopted,omitempty"`
	// Tried is when the last query began, and Answered when the last that succeeded did.
	Tried        time.Time `json:"tried,omitzero"`
	Answered     time.Time `json:"answered,omitzero"`
	FailingSince time.Time `json:"failing_since,omitzero"`
	// Prompts are the times granted to prompted queries: one that may be under way, and one more.
	Prompts []time.Time `json:"prompts,omitempty"`
	// Spent is when the prompts granted so far will have been paid for.
	Spent time.Time `json:"spent,omitzero"`
	// Turn is when the account's rate lets the next routine query go.
	Turn time.Time `json:"turn,omitzero"`
}

// pace spaces out queries about something as it gets older.
type pace struct{ least, most time.Duration }

var urgently = pace{time.Second, 2 * time.Minute}

func (w Watch) routinely() pace { return pace{w.Every, 4 * time.Hour} }

func (p pace) after(age time.Duration) time.Duration {
	return max(p.least, min(age/2, max(p.most, age/10), 24*time.Hour))
}

// Prompt asks for a query soon, and reports whether that is more than was already going to happen.
func (p *Payment) Prompt(now time.Time) bool {
	w := &p.Watch
	if w.Every == 0 || len(w.Prompts) > 0 && w.Prompts[len(w.Prompts)-1].After(now) {
		return false
	}
	w.Spent = latest(w.Spent, now).Add(promptGap)
	w.Prompts = append(w.Prompts[:min(1, len(w.Prompts))], latest(now, w.Spent.Add(-promptBurst*promptGap)))
	return true
}

// Queried records a query that began at a time. An answer that is incomplete counts as far as it goes, but an error
// or an empty answer never means "not paid".
func (p *Payment) Queried(began time.Time, answer []Observation, complete bool, now time.Time) (news bool) {
	news = p.Observe(now, answer...)
	w := &p.Watch
	w.Tried, w.Turn = latest(w.Tried, began), time.Time{}
	w.Prompts = slices.DeleteFunc(w.Prompts, func(at time.Time) bool { return !at.After(began) })
	if !complete {
		w.FailingSince = earliest(w.FailingSince, began)
		return news
	}
	w.Answered, w.FailingSince = latest(w.Answered, began), time.Time{}
	p.dropLeads(began)
	p.judgeClaims(began, answer)
	for i := range p.Attempts {
		if a := &p.Attempts[i]; a.Charge == "" && a.inFlight() && began.Sub(a.SentAt) >= giveUpAfter {
			a.Stage, a.Failure, p.changed = StageFailed, "the gateway did not know this charge a day later", true
		}
	}
	return news
}

// Pressing reports whether a buyer or a shop is waiting on the next query, which then need not wait its turn.
func (p *Payment) Pressing(now time.Time) bool {
	recent := func(at time.Time) bool { return now.Sub(at) < proofTimeout }
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return !p.askedAbout(c) || recent(c.At) && !c.Quiet && !c.Denied }) ||
		slices.ContainsFunc(p.openCalls(), func(c openCall) bool { return c.Stage == StageUnknown && recent(c.SentAt) })
}

// QueryAt is when the gateway should next be asked; zero if never.
func (p *Payment) QueryAt() (at time.Time) {
	w := p.Watch
	if w.Every == 0 {
		return at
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
	if left := p.buyerLeft(); !left.IsZero() && w.Answered.Before(latest(p.ExpiresAt, left.Add(onTheGateway))) {
		follow(left, w.routinely())
		onceAt(p.ExpiresAt)
	} else if !left.IsZero() && w.Lag > 0 {
		onceAt(latest(p.ExpiresAt, left.Add(onTheGateway)).Add(w.Lag))
	}
	if at.IsZero() || p.Pressing(at) {
		return at
	}
	return latest(at, w.Turn)
}

// buyerLeft is when the buyer last went to the gateway in a way that may still bring a charge; zero if they did not.
func (p *Payment) buyerLeft() (left time.Time) {
	unpaid := p.Paid.Minor() < p.Amount.Minor()
	if p.Watch.Adopted && unpaid {
		left = p.CreatedAt
	}
	for _, a := range p.Attempts {
		// A hosted page takes further tries after a decline, and a refused call may have left an order behind.
		if a.Method == MethodHosted && (unpaid || a.Charge == "") || a.Charge == "" && !a.SentAt.IsZero() {
			left = latest(left, a.CreatedAt)
		}
	}
	return left
}

// DueAt is when the payment next needs attention without anyone asking; zero if never.
func (p *Payment) DueAt() time.Time {
	at := earliest(p.QueryAt(), p.stopAt())
	if !p.Expired && (p.Status == Open || p.Status == Declined || p.fallsShort()) {
		at = earliest(at, p.ExpiresAt)
	}
	for _, claim := range p.Claims {
		if p.askedAbout(claim) && (claim.Quiet || !claim.Unproven) {
			at = earliest(at, claim.At.Add(proofTimeout))
		}
	}
	for _, call := range p.openCalls() {
		if call.Stage == StageSending {
			at = earliest(at, call.SentAt.Add(lostAfter))
		}
	}
	if refund := p.nextRefund(); refund != nil {
		at = earliest(at, refund.NotBefore)
	}
	return at
}

// IsDue reports whether that time has come.
func (p *Payment) IsDue(now time.Time) bool {
	at := p.DueAt()
	return !at.IsZero() && !at.After(now)
}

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
