package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAQueuedPaymentWakesOnlyToMoveUp(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	p.Enqueue(start.Add(firstWait))
	same(t, p.PlaceInQueue(), PlannedQuery{Reason: ForBuyer, At: start.Add(firstWait), Priority: PriorityUnlikely})
	same(t, p.NextQuery(), PlannedQuery{Reason: ForBuyerDone, At: start.Add(14 * time.Minute), Priority: PriorityLikely})

	p.Enqueue(start.Add(14 * time.Minute))
	same(t, p.PlaceInQueue().Priority, PriorityLikely)
	same(t, p.NextQuery(), PlannedQuery{})

	p.PromptQuery(start.Add(15 * time.Minute))
	same(t, p.NextQuery().Reason, ForPrompt)
}

func TestASlotTakesAPaymentOutOfTheQueueAndSoonLapses(t *testing.T) {
	p, due := paid(), start.Add(2*day)
	p.GiveSlot(due)
	same(t, p.HasSlot(due), false)

	p.Enqueue(due)
	slot := due.Add(time.Hour)
	p.GiveSlot(slot)
	same(t, p.PlaceInQueue(), PlannedQuery{})
	same(t, p.NextQuery().At, slot)
	same(t, p.HasSlot(slot.Add(time.Second)), true)
	same(t, p.HasSlot(slot.Add(time.Minute)), false)
}

func TestATurnThatFormat1BookedDaysAheadIsGivenUp(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	p.FollowUp.NextSlot = start.Add(4 * day)
	p.Settle(start.Add(firstWait))
	same(t, p.NextQuery().At, start.Add(firstWait))
}

func TestQueueingAgainDoesNotWasteASlotJustGiven(t *testing.T) {
	p, now := queryable(), start.Add(firstWait)
	attempt(t, p, MethodHosted, Call{})
	p.Enqueue(now)
	p.GiveSlot(now)
	p.Enqueue(now)
	same(t, []bool{p.HasSlot(now), p.IsDue(TaskQuery, now)}, []bool{true, true})
}
