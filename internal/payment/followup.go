package payment

import (
	"slices"
	"time"
)

// FollowUp is the bookkeeping of a payment's queries. When the next is due follows from it and from the payment's
// state: see plannedQueries.
type FollowUp struct {
	// Leads are transactions that messages have named, for a query to ask about by id where a search can lag.
	// Anyone may have named one.
	Leads []TransactionID `json:"leads,omitempty"`
	// LeadAt is when the last of them was named.
	LeadAt time.Time `json:"lead_at,omitzero"`
	// FirstQueryAfter is the setting reconcile_after: the wait before a first routine query, and the least between
	// two. It is zero if the gateway cannot be asked, which CanQuery reports.
	FirstQueryAfter time.Duration `json:"every,omitempty"`
	// Adopted is set when the buyer may have gone to the gateway with no attempt that we know of: the shop sent them
	// itself, or the attempt was made after the backup.
	Adopted bool `json:"adopted,omitempty"`
	// FromBackup is set when the payment was unpaid in a backup that was restored.
	FromBackup bool `json:"restored,omitempty"`
	// PossibleReferences are those that its next attempts after that backup would have had.
	PossibleReferences []string `json:"guessed,omitempty"`
	// LastQueryAt is when the last query began, and LastAnswerAt when the last that succeeded did.
	LastQueryAt  time.Time `json:"tried,omitzero"`
	LastAnswerAt time.Time `json:"answered,omitzero"`
	FailingSince time.Time `json:"failing_since,omitzero"`
	// Barred is set when the last query was refused because the account may not make any.
	Barred bool `json:"barred,omitempty"`
	// Prompts are the times granted to prompted queries: one that may be under way, and one more.
	Prompts []time.Time `json:"prompts,omitempty"`
	// PromptBudgetUntil limits the rate of prompts. Each adds promptGap, and it may run promptBurst gaps ahead of now.
	PromptBudgetUntil time.Time `json:"spent,omitzero"`
	// NextSlot is when the account's query rate lets this payment's next routine query go.
	NextSlot time.Time `json:"turn,omitzero"`
	// QueuedAt is set while the payment waits for a slot. Its place follows from the reasons that were due by then.
	QueuedAt time.Time `json:"queued_at,omitzero"`
	// PromptedCalls counts the calls to the gateway that messages and returns have caused.
	PromptedCalls int `json:"prompted_calls,omitempty"`
	// SignedLead is set if the gateway itself named one of the Leads.
	SignedLead bool `json:"signed_lead,omitempty"`
	// ClockSetBackAt is when times were found in the payment that are still to come.
	ClockSetBackAt time.Time `json:"clock_set_back_at,omitzero"`
	// AccountMissingSince is set while the payment's account is not in the settings.
	AccountMissingSince time.Time `json:"account_missing_since,omitzero"`
}

// CanQuery reports whether the gateway can be asked about the payment.
func (f FollowUp) CanQuery() bool { return f.FirstQueryAfter > 0 }

// RecordQuery records a query that began at a time. An answer that is incomplete counts as far as it goes, but an error
// or an empty answer never means "not paid".
func (p *Payment) RecordQuery(began time.Time, answer []Observation, complete bool, now time.Time) (news bool) {
	p.countPromptedCalls(began, complete)
	news = p.Observe(now, answer...)
	f := &p.FollowUp
	f.LastQueryAt = latest(f.LastQueryAt, began)
	f.NextSlot = time.Time{}
	f.QueuedAt = time.Time{}
	f.Prompts = slices.DeleteFunc(f.Prompts, func(at time.Time) bool { return !at.After(began) })
	if !complete {
		f.FailingSince = earliest(f.FailingSince, began)
		return news
	}
	f.LastAnswerAt = latest(f.LastAnswerAt, began)
	f.FailingSince = time.Time{}
	p.dropLeads(began)
	p.judgeClaims(began, answer)
	p.forgetUnlistedRefunds(answer)
	p.confirmRefusals(began, answer)
	for i := range p.Refunds {
		p.Refunds[i].Unchecked = false
	}
	for i := range p.Attempts {
		if a := &p.Attempts[i]; a.Charge == "" && a.inFlight() && began.Sub(a.SentAt) >= giveUpAfter {
			a.Stage = StageFailed
			a.Failure = "the gateway did not know this charge a day later"
			a.GivenUpAt = began
			p.changed = true
		}
	}
	return news
}
