package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestWhenAndWhyTheGatewayIsNextAsked(t *testing.T) {
	hosted := func(t *testing.T, p *Payment) { attempt(t, p, MethodHosted, Call{}) }
	sale := charge("a", StateApproved, 90)
	for name, c := range map[string]struct {
		history  func(*testing.T, *Payment)
		reason   QueryReason
		after    time.Duration
		priority Priority
	}{
		"a buyer has just left": {hosted, ForBuyer, firstWait, PriorityUnlikely},
		"their time on the gateway's page has run out": {
			func(t *testing.T, p *Payment) { hosted(t, p); answer(p, start.Add(10*time.Minute)) }, ForBuyerDone, 14 * time.Minute, PriorityLikely,
		},
		"the wait grows with the buyer's absence": {
			func(t *testing.T, p *Payment) { hosted(t, p); answer(p, start.Add(time.Hour)) }, ForBuyer, 90 * time.Minute, PriorityUnlikely,
		},
		"the payment is about to expire": {
			func(t *testing.T, p *Payment) { hosted(t, p); answer(p, start.Add(23*time.Hour)) }, ForExpiry, day, PriorityLate,
		},
		"the buyer is gone":              {func(t *testing.T, p *Payment) { hosted(t, p); answer(p, start.Add(day)) }, ForLastChance, 49 * time.Hour, PriorityUnlikely},
		"the shop sent the buyer itself": {func(_ *testing.T, p *Payment) { p.FollowUp.Adopted = true }, ForBuyer, firstWait, PriorityUnlikely},
		"a message prompts it":           {func(_ *testing.T, p *Payment) { p.PromptQuery(start) }, ForPrompt, 0, PriorityWaiting},
		"a claim is still unproven": {
			func(_ *testing.T, p *Payment) { p.RecordClaim(sale, start); answer(p, start) }, ForClaim, time.Second, PriorityWaiting,
		},
		"a decline is only claimed": {
			func(_ *testing.T, p *Payment) { p.RecordClaim(charge("a", StateDeclined, 90), start); answer(p, start) }, ForClaim, firstWait, PrioritySpare,
		},
		"a message named a transaction": {func(_ *testing.T, p *Payment) { p.RecordLead("x", true, start) }, ForLead, time.Second, PriorityWaiting},
		"that transaction did not turn up": {
			func(_ *testing.T, p *Payment) { p.RecordLead("x", true, start); answer(p, start.Add(2*time.Minute)) }, ForLead, 9 * time.Minute, PriorityOpen,
		},
		"a query for a buyer failed": {
			func(t *testing.T, p *Payment) { hosted(t, p); p.RecordQuery(start, nil, false, start) }, ForRetry, time.Second, PriorityOpen,
		},
		"a query after the sale failed": {
			func(_ *testing.T, p *Payment) { play(p, sale); p.RecordQuery(start, nil, false, start) }, ForRetry, time.Second, PrioritySpare,
		},
		"a refund's answer was lost": {
			func(t *testing.T, p *Payment) { play(p, sale); sendRefund(t, p, 10, Reply{Stage: StageUnknown}) }, ForUnknownOutcome, time.Second, PriorityWaiting,
		},
		"a refund is under review": {
			func(t *testing.T, p *Payment) { play(p, sale); sendRefund(t, p, 10, Reply{Stage: StageAccepted}) }, ForOpenCall, firstWait, PriorityOpen,
		},
		"a refund is pending": {
			func(_ *testing.T, p *Payment) { play(p, sale, undo(KindRefund, "r", "a", StatePending, 10)) }, ForOpenTransaction, firstWait, PriorityOpen,
		},
		"money went back unexplained": {
			func(_ *testing.T, p *Payment) { play(p, sale, unlistedRefundOf("a")) }, ForUnlistedRefund, firstWait, PrioritySpare,
		},
		"it was paid":          {func(_ *testing.T, p *Payment) { play(p, sale) }, ForAfterSale, 2 * day, PrioritySpare},
		"it was paid days ago": {func(_ *testing.T, p *Payment) { play(p, sale); answer(p, start.Add(2*day)) }, ForAfterSale, 30 * day, PrioritySpare},
		"a subscription is running": {
			func(_ *testing.T, p *Payment) { p.Terms = &Terms{Interval: Month, Every: 1}; play(p, sale) }, ForSubscription, day, PriorityLate,
		},
		"the account's rate gave it a later slot": {
			func(t *testing.T, p *Payment) { hosted(t, p); p.FollowUp.NextSlot = start.Add(time.Hour) }, ForBuyer, time.Hour, PriorityUnlikely,
		},
		"a buyer who waits needs no slot": {
			func(_ *testing.T, p *Payment) {
				p.RecordLead("x", true, start)
				p.FollowUp.NextSlot = start.Add(time.Hour)
			}, ForLead, time.Second, PriorityWaiting,
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := queryable()
			c.history(t, p)
			same(t, p.NextQuery(), PlannedQuery{Reason: c.reason, At: start.Add(c.after), Priority: c.priority})
		})
	}
}

func TestWhenTheGatewayIsNeverAskedAgain(t *testing.T) {
	unqueryable, lastChanceUsed, lookedAtTwice := newPayment(), queryable(), paid()
	attempt(t, unqueryable, MethodHosted, Call{})
	attempt(t, lastChanceUsed, MethodHosted, Call{})
	answer(lastChanceUsed, start.Add(49*time.Hour))
	answer(lookedAtTwice, start.Add(30*day))
	for name, p := range map[string]*Payment{
		"nobody has tried to pay": queryable(), "the account has no API": unqueryable, "the last chance is past": lastChanceUsed,
		"both queries after the sale were made": lookedAtTwice,
		"all of it was refunded":                queryable(charge("a", StateApproved, 90), undo(KindRefund, "r", "a", StateApproved, 90)),
	} {
		t.Run(name, func(t *testing.T) { same(t, p.NextQuery(), PlannedQuery{}) })
	}
}

func TestAQueryMayAskAboutClaimsAloneOnlyWhileNothingElseDependsOnIt(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	p.RecordClaim(charge("a", StateApproved, 90), start)
	same(t, p.ClaimsSuffice(start), true)
	same(t, p.ClaimsSuffice(start.Add(firstWait)), true)
	same(t, p.ClaimsSuffice(p.ExpiresAt), false)
	same(t, paid().ClaimsSuffice(start), false)

	// A decline does not say whether the buyer went on to pay.
	declined := queryable()
	attempt(t, declined, MethodHosted, Call{})
	declined.RecordClaim(charge("a", StateDeclined, 90), start)
	same(t, declined.ClaimsSuffice(start), true)
	same(t, declined.ClaimsSuffice(start.Add(firstWait)), false)
}

func unlistedRefundOf(id TransactionID) Observation {
	return Observation{Transaction: Transaction{ID: id, Kind: KindCharge}, UnlistedRefund: true}
}
