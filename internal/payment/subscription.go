package payment

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Interval is the unit of a subscription's period.
type Interval string

// The intervals.
const (
	Day   Interval = "day"
	Week  Interval = "week"
	Month Interval = "month"
	Year  Interval = "year"
)

// SubscriptionStatus is where a subscription stands.
type SubscriptionStatus string

// The statuses of a subscription.
const (
	SubscriptionIncomplete SubscriptionStatus = "incomplete"
	SubscriptionActive     SubscriptionStatus = "active"
	SubscriptionCanceling  SubscriptionStatus = "canceling"
	SubscriptionCanceled   SubscriptionStatus = "canceled"
	SubscriptionEnded      SubscriptionStatus = "ended"
)

// lastChargeLag is how long after its date a gateway's last charge may still appear.
const lastChargeLag = 3 * 24 * time.Hour

// stopsFailFor is how long a gateway may refuse to stop a subscription before a person must, ahead of its next charge.
const stopsFailFor = time.Hour

// Terms make a payment the first of a subscription. The gateway makes the later charges, each of which becomes a
// payment of its own. Living in the first payment, the terms are queried, locked and saved with it.
type Terms struct {
	Interval Interval `json:"interval"`
	Every    int      `json:"every"`
	// Count includes the first charge; zero means until canceled.
	Count      int       `json:"count,omitempty"`
	CanceledAt time.Time `json:"canceled_at,omitzero"`
	// Stopped are the card tokens whose charges the gateway has agreed to stop, and StopAt is when to ask about the rest.
	Stopped []string  `json:"stopped,omitempty"`
	StopAt  time.Time `json:"stop_at,omitzero"`
}

// After is so many periods after a time. A day that a month lacks becomes its last.
func (t Terms) After(start time.Time, periods int) time.Time {
	n := periods * t.Every
	switch t.Interval {
	case Day:
		return start.AddDate(0, 0, n)
	case Week:
		return start.AddDate(0, 0, 7*n)
	case Year:
		n *= 12
	}
	later := start.AddDate(0, n, 0)
	if later.Day() != start.Day() {
		later = later.AddDate(0, 0, -later.Day())
	}
	return later
}

// SubscriptionOf is the id of the subscription that a payment starts.
func SubscriptionOf(first ID) SubscriptionID {
	return SubscriptionID("sub" + strings.TrimPrefix(string(first), "pay"))
}

// First is the payment that started a subscription.
func (id SubscriptionID) First() ID { return ID("pay" + strings.TrimPrefix(string(id), "sub")) }

// IsRecurrence reports whether the gateway made this payment for a subscription.
func (p *Payment) IsRecurrence() bool { return p.Subscription != "" && p.Terms == nil }

// RunningTokens are the card tokens under which the gateway may be charging. There are two if the buyer signed up twice.
func (p *Payment) RunningTokens() (tokens []string) {
	for _, t := range p.Transactions {
		token := cmp.Or(t.Token, t.ClaimedToken)
		if token != "" && t.State.rank() >= StateAuthorized.rank() && !slices.Contains(p.Terms.Stopped, token) && !slices.Contains(tokens, token) {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// tokenlessSignUps are the approved sign-ups whose token the gateway has not told, which only a person can stop.
func (p *Payment) tokenlessSignUps() (signUps []concern) {
	for _, t := range p.Transactions {
		signUp := concern{FlagNotStopped, string(t.ID)}
		approved := t.Kind == KindCharge && t.State.rank() >= StateAuthorized.rank()
		if approved && cmp.Or(t.Token, t.ClaimedToken) == "" && !p.resolved(signUp) {
			signUps = append(signUps, signUp)
		}
	}
	return signUps
}

func (p *Payment) mayBeCharging() bool {
	return len(p.RunningTokens()) > 0 || len(p.tokenlessSignUps()) > 0
}

// stopConcerns are the reasons why a canceled subscription may still be charging the buyer.
func (p *Payment) stopConcerns() []concern {
	if p.Terms == nil || p.Terms.CanceledAt.IsZero() {
		return nil
	}
	found := p.tokenlessSignUps()
	if len(p.RunningTokens()) > 0 && p.Terms.StopAt.Sub(p.Terms.CanceledAt) >= stopsFailFor {
		// The count tells this failure from a later sign-up's, and keeps the token out of the resolution.
		found = append(found, concern{FlagNotStopped, "after " + strconv.Itoa(len(p.Terms.Stopped))})
	}
	return found
}

// endsAt is when the last charge is due; zero if there is none, or no first.
func (p *Payment) endsAt() time.Time {
	if !p.Terms.CanceledAt.IsZero() && !p.mayBeCharging() {
		return latest(p.Terms.CanceledAt, p.Terms.StopAt)
	}
	if p.Terms.Count == 0 || p.PaidAt.IsZero() {
		return time.Time{}
	}
	return p.Terms.After(p.PaidAt, p.Terms.Count-1)
}

// SubscriptionStatus is that of the subscription that this payment starts.
func (p *Payment) SubscriptionStatus(now time.Time) SubscriptionStatus {
	running, canceled := len(p.RunningTokens()) > 0, !p.Terms.CanceledAt.IsZero()
	switch end := p.endsAt(); {
	case canceled && p.mayBeCharging():
		return SubscriptionCanceling
	case canceled:
		return SubscriptionCanceled
	case !running:
		return SubscriptionIncomplete
	case !end.IsZero() && now.After(end.Add(lastChargeLag)):
		return SubscriptionEnded
	}
	return SubscriptionActive
}

// CancelSubscription notes the wish. It also holds for a form that the buyer has yet to pay.
func (p *Payment) CancelSubscription(now time.Time) {
	if p.Terms.CanceledAt.IsZero() {
		p.Terms.CanceledAt = now
		p.changed = true
		_ = p.Cancel(now) // a first payment that is paid stays so
	}
	p.Terms.StopAt = now
}

func (p *Payment) stopAt() time.Time {
	if p.Terms == nil || len(p.RunningTokens()) == 0 {
		return time.Time{}
	}
	return p.Terms.StopAt
}

// RecordStopped notes which tokens the gateway stopped. The rest are asked about again.
func (p *Payment) RecordStopped(tokens []string, now time.Time) {
	p.Terms.Stopped = append(p.Terms.Stopped, tokens...)
	p.changed = p.changed || len(tokens) > 0
	p.Terms.StopAt = now.Add(urgently.after(now.Sub(p.Terms.CanceledAt)))
}

// nextQueryForRecurrences is daily while the gateway may be charging, in case a charge's notification is lost.
func (p *Payment) nextQueryForRecurrences() time.Time {
	if p.Terms == nil || !p.mayBeCharging() && len(p.Terms.Stopped) == 0 && p.PaidAt.IsZero() {
		return time.Time{}
	}
	if end := p.endsAt(); !end.IsZero() && p.FollowUp.LastAnswerAt.After(end.Add(lastChargeLag)) {
		return time.Time{}
	}
	return latest(p.CreatedAt, p.FollowUp.LastQueryAt).Add(24 * time.Hour)
}

// Recurrence is the payment for one of a subscription's later charges, which it knows by the gateway's id.
func (p *Payment) Recurrence(id ID, token Token, charge TransactionID, now time.Time) *Payment {
	next := &Payment{
		ID: id, Token: token, Account: p.Account, Gateway: p.Gateway, Mode: p.Mode, GatewayReference: string(charge), CreatedAt: now,
		Order: p.Order, Subscription: p.Subscription, SubscriptionReference: p.GatewayReference, FollowUp: FollowUp{FirstQueryAfter: p.FollowUp.FirstQueryAfter},
	}
	next.Terms = nil
	next.SaveCard = false
	next.ExpiresAt = now.AddDate(1, 0, 0)
	next.Open()
	return next
}
