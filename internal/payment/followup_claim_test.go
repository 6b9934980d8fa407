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

func TestAQuerysAnswerDecidesAClaim(t *testing.T) {
	claimed := charge("a", StateApproved, 90)
	foreign, otherID := claimed, charge("b", StateApproved, 90)
	foreign.Foreign = true
	for name, c := range map[string]struct {
		looseID      bool
		answer       []Observation
		atOnce, late string
	}{
		"it shows the money":                {false, []Observation{claimed}, "paid 90-0 []", "paid 90-0 []"},
		"it shows nothing":                  {false, nil, "open 0-0 []", "open 0-0 [unproven]"},
		"it shows a decline":                {false, []Observation{charge("a", StateDeclined, 90)}, "declined 0-0 [unproven]", "declined 0-0 [unproven]"},
		"it is another account's or a test": {false, []Observation{foreign}, "open 0-0 [unproven]", "open 0-0 [unproven]"},
		"the unsigned id was edited":        {true, []Observation{otherID}, "paid 90-0 []", "paid 90-0 []"},
	} {
		t.Run(name, func(t *testing.T) {
			p, claim := queryable(), claimed
			claim.LooseID = c.looseID
			p.RecordClaim(claim, start)
			answer(p, start, c.answer...)
			expect(t, p, c.atOnce)
			settle(p, start.Add(15*time.Minute))
			expect(t, p, c.late)
		})
	}
}

func TestAProvenChargeGainsWhatOnlyItsMessageTold(t *testing.T) {
	p, claim := queryable(), charge("a", StateApproved, 90)
	claim.Details = Details{"three_ds": "Y", DetailBrand: "typed"}
	p.RecordClaim(claim, start)
	proven := charge("a", StateApproved, 90)
	proven.Details = Details{DetailBrand: "VISA"}
	answer(p, start, proven)
	same(t, p.MainCharge().Details, Details{"three_ds": "Y", DetailBrand: "VISA"})
}
