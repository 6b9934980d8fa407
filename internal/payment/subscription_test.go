package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func signUp(token string) Observation {
	seen := charge("a", StateApproved, 90)
	seen.Token = token
	return seen
}

func subscribed(count int, seen ...Observation) *Payment {
	p := queryable()
	p.Terms, p.Subscription = &Terms{Interval: Month, Every: 1, Count: count}, SubscriptionOf(p.ID)
	play(p, seen...)
	return p
}

func TestAPeriodEndsOnTheSameDayOrTheMonthsLast(t *testing.T) {
	from := time.Date(2028, 1, 31, 0, 0, 0, 0, time.UTC)
	for interval, want := range map[Interval]string{Day: "2028-02-01", Week: "2028-02-07", Month: "2028-02-29", Year: "2029-01-31"} {
		same(t, Terms{Interval: interval, Every: 1}.After(from, 1).Format(time.DateOnly), want)
	}
}

func TestWhereASubscriptionStands(t *testing.T) {
	cancel := func(p *Payment) { p.CancelSubscription(start) }
	for name, c := range map[string]struct {
		p      *Payment
		then   func(*Payment)
		after  time.Duration
		status SubscriptionStatus
		want   string
	}{
		"unpaid":                {subscribed(0), func(*Payment) {}, 0, SubscriptionIncomplete, "open 0-0 []"},
		"paid":                  {subscribed(0, signUp("tok")), func(*Payment) {}, 400 * day, SubscriptionActive, "paid 90-0 []"},
		"past its last charge":  {subscribed(2, signUp("tok")), func(*Payment) {}, 35 * day, SubscriptionEnded, "paid 90-0 []"},
		"canceled unpaid":       {subscribed(0), cancel, 0, SubscriptionCanceled, "canceled 0-0 []"},
		"canceled, not stopped": {subscribed(0, signUp("tok")), cancel, 0, SubscriptionCanceling, "paid 90-0 []"},
		"canceled and stopped": {
			subscribed(0, signUp("tok")), func(p *Payment) { cancel(p); p.RecordStopped([]string{"tok"}, start) }, 0, SubscriptionCanceled, "paid 90-0 []",
		},
		"not stopped in an hour": {
			subscribed(0, signUp("tok")), func(p *Payment) { cancel(p); p.RecordStopped(nil, start.Add(time.Hour)) }, time.Hour, SubscriptionCanceling, "paid 90-0 [not_stopped]",
		},
		"with no token to stop": {subscribed(0, signUp("")), cancel, 0, SubscriptionCanceling, "paid 90-0 [not_stopped]"},
	} {
		t.Run(name, func(t *testing.T) {
			now := start.Add(c.after)
			c.then(c.p)
			settle(c.p, now)
			same(t, c.p.SubscriptionStatus(now), c.status)
			expect(t, c.p, c.want)
			same(t, c.p.IsDue(TaskStop, now.Add(time.Hour)), c.status == SubscriptionCanceling && len(c.p.RunningTokens()) > 0)
		})
	}
}

func TestALaterChargeIsAPaymentThatOnlyTheGatewayPays(t *testing.T) {
	first := subscribed(0, signUp("tok"))
	later := first.Recurrence("pay_5678", "token", "b", start)
	same(t, []any{later.IsRecurrence(), later.Subscription.First(), later.SubscriptionReference}, []any{true, first.ID, "R"})
	same(t, codeOf(later.CanAttempt(start)), "not_payable")
}

func TestASignUpsCardIsSavedOnce(t *testing.T) {
	p := subscribed(0, signUp("tok"))
	same(t, p.CardToSave().Token, "tok")
	same(t, p.CardToSave(), nil)
	same(t, queryable(signUp("tok")).CardToSave(), nil)
}
