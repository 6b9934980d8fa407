package payment

import (
	"slices"
	"time"
)

const (
	// Anyone can prompt a query, so a payment allows a few at once and then one per promptGap.
	promptBurst = 6
	promptGap   = 10 * time.Second
	// maxPromptedCalls is for a payment's whole life. Past it, only news from the gateway prompts a query.
	maxPromptedCalls = 200
	// eagerPromptedCalls is what an ordinary sale stays within. Later prompts wait behind buyers who may have paid.
	eagerPromptedCalls = 10
)

// PromptQuery asks for a query soon, and reports whether that is more than was already going to happen.
func (p *Payment) PromptQuery(now time.Time) bool {
	f := &p.FollowUp
	mayBeAsked := f.CanQuery() || f.Barred
	oneIsComing := len(f.Prompts) > 0 && f.Prompts[len(f.Prompts)-1].After(now)
	if !mayBeAsked || oneIsComing {
		return false
	}
	f.PromptBudgetUntil = latest(f.PromptBudgetUntil, now).Add(promptGap)
	f.Prompts = append(f.Prompts[:min(1, len(f.Prompts))], latest(now, f.PromptBudgetUntil.Add(-promptBurst*promptGap)))
	return true
}

// PromptUnsigned is PromptQuery for what anyone with the checkout link could have sent. The lead may be empty.
func (p *Payment) PromptUnsigned(lead TransactionID, now time.Time) bool {
	if p.FollowUp.promptsAreSpent() || !p.PromptQuery(now) {
		return false
	}
	p.RecordLead(lead, false, now)
	return true
}

func (f FollowUp) promptsAreSpent() bool { return f.PromptedCalls >= maxPromptedCalls }

func (f FollowUp) promptPriority() Priority {
	if f.PromptedCalls < eagerPromptedCalls {
		return PriorityWaiting
	}
	return PriorityOpen
}

// countPromptedCalls counts a query that a message may have caused. No adapter makes more calls for it than one per
// reference, lead and charge, refunds aside.
func (p *Payment) countPromptedCalls(began time.Time, answered bool) {
	f := &p.FollowUp
	prompted := len(f.Prompts) > 0 && !f.Prompts[0].After(began)
	followsMessage := len(f.Leads) > 0 || slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.Quiet })
	// The retries of an outage would be made anyway, and must not use up what real messages need later.
	if caused := prompted || followsMessage && answered; !caused {
		return
	}
	f.PromptedCalls += len(p.References()) + len(f.Leads)
	for _, t := range p.Transactions {
		if t.Kind == KindCharge {
			f.PromptedCalls++
		}
	}
}
