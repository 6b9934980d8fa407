package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAnApprovedReturnPaysNothingAndBlocksUntilItIsProven(t *testing.T) {
	p, returned := newPayment(), charge("typed by the buyer", StateApproved, 90)
	returned.LooseID = true
	p.RecordApprovedReturn(returned, start)
	settle(p, start)
	expect(t, p, "open 0-0 []")
	if p.CanAttempt(start) == nil {
		t.Error("the buyer may pay again")
	}
	settle(p, start.Add(15*time.Minute))
	expect(t, p, "open 0-0 [unproven]")

	// Its id is unsigned, so the approval may come under any.
	play(p, charge("a", StateApproved, 90))
	expect(t, p, "paid 90-0 []")
}

func TestReplayedReturnsLeaveRoomForTheGatewaysMessages(t *testing.T) {
	p := newPayment()
	for _, id := range []TransactionID{"a", "b", "c", "d", "e"} {
		p.RecordApprovedReturn(charge(id, StateApproved, 90), start)
	}
	if len(p.Claims) != 3 {
		t.Errorf("%d claims were kept, want 3", len(p.Claims))
	}
}
