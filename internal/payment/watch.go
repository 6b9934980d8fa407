package payment

import (
	"slices"
	"time"
)

const (
	// Anyone can prompt a query, so a payment allows a few at once and then one per promptGap.
	promptBurst = 6
	promptGap   = 10 * time.Second
)

// Watch is the bookkeeping of a payment's queries. When the next is due follows from it and from the payment's state.
type Watch struct {
	// Leads are transactions that messages have named, for a query to ask about by id where a search can lag.
	// Anyone may have named one.
	Leads []TransactionID `json:"leads,omitempty"`
	// LeadAt is when the last of them was named.
	LeadAt time.Time `json:"lead_at,omitzero"`
	// Every is the wait before a first routine query; zero if the gateway cannot be asked.
	Every time.Duration `json:"every,omitempty"`
	// Adopted is set when the buyer may have gone to the gateway without us.
	Adopted bool `json:"adopted,omitempty"`
	// Restored is set when the payment was unpaid in a backup, and Guessed are the references of its next attempts then.
	Restored bool     `json:"restored,omitempty"`
	Guessed  []string `json:"guessed,omitempty"`
	// Tried is when the last query began, and Answered when the last that succeeded did.
	Tried        time.Time `json:"tried,omitzero"`
	Answered     time.Time `json:"answered,omitzero"`
	FailingSince time.Time `json:"failing_since,omitzero"`
	// Barred is set when the last query was refused because the account may not make any.
	Barred bool `json:"barred,omitempty"`
	// Prompts are the times granted to prompted queries: one that may be under way, and one more.
	Prompts []time.Time `json:"prompts,omitempty"`
	// Spent is when the prompts granted so far will have been paid for.
	Spent time.Time `json:"spent,omitzero"`
	// Turn is when the account's rate lets the next routine query go.
	Turn time.Time `json:"turn,omitzero"`
}

// Prompt asks for a query soon, and reports whether that is more than was already going to happen.
func (p *Payment) Prompt(now time.Time) bool {
	w := &p.Watch
	if w.Every == 0 && !w.Barred || len(w.Prompts) > 0 && w.Prompts[len(w.Prompts)-1].After(now) {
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
	p.forgetUnlistedRefunds(answer)
	p.confirmRefusals(began, answer)
	for i := range p.Refunds {
		p.Refunds[i].Unchecked = false
	}
	for i := range p.Attempts {
		if a := &p.Attempts[i]; a.Charge == "" && a.inFlight() && began.Sub(a.SentAt) >= giveUpAfter {
			a.Stage, a.Failure, p.changed = StageFailed, "the gateway did not know this charge a day later", true
		}
	}
	return news
}
