package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAClockThatRanAheadLeavesNothingWaiting(t *testing.T) {
	for _, jump := range []time.Duration{5 * time.Hour, 30 * day, 3650 * day} {
		p := queryable()
		attempt(t, p, MethodHosted, Call{})
		answer(p, start.Add(jump))
		answer(p, start.Add(jump+26*time.Hour))

		corrected := start.Add(time.Minute)
		same(t, p.AllowForClock(corrected), true)
		p.Settle(corrected)
		same(t, p.Expired, false)
		if next := p.NextQuery().At; next.IsZero() || next.After(corrected.Add(firstWait)) {
			t.Errorf("after a jump of %v, the next query is at %v", jump, next)
		}
	}
}

func TestAnotherNodesSlightlyFasterClockChangesNothing(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	answer(p, start.Add(ClockTolerance))
	same(t, p.AllowForClock(start), false)
}

func TestAClockThatIsYearsBehindReopensNoFinishedPayment(t *testing.T) {
	p := paid()
	answer(p, start.Add(30*day))
	same(t, p.AllowForClock(start.Add(-3650*day)), false)
	same(t, p.NextQuery(), PlannedQuery{})
}

func TestAChargeGivenUpUnderAClockThatRanAheadIsUnknownAgain(t *testing.T) {
	p := queryable()
	attempt(t, p, "card", Call{Stage: StageUnknown, SentAt: start})
	answer(p, start.Add(30*day))
	same(t, p.Attempts[0].Stage, StageFailed)

	corrected := start.Add(time.Minute)
	p.AllowForClock(corrected)
	p.Settle(corrected)
	same(t, p.Review, []Flag{FlagUnknownOutcome})
	same(t, codeOf(p.CanAttempt(corrected)), "attempt_in_progress")
}

func TestALongWaitBetweenTriesIsNoSignOfTheClock(t *testing.T) {
	p := paid()
	refund := sendRefund(t, p, 10, Reply{Stage: StageQueued, Failure: "unreachable"})
	for now := refund.NotBefore; refund.Stage == StageQueued; now = refund.NotBefore {
		p.EndRefund(p.StartRefund(now).ID, Reply{Stage: StageQueued, Failure: "unreachable"}, now)
		same(t, p.AllowForClock(now), false)
	}
}

func TestARefundAskedForUnderAClockThatRanAheadDoesNotWaitItOut(t *testing.T) {
	p := paid()
	if _, err := p.RequestRefund(RefundRequest{}, start.Add(30*day)); err != nil {
		t.Fatal(err)
	}
	p.AllowForClock(start)
	same(t, p.IsDue(TaskRefund, start), true)
}
