package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestWhatMayBeRefunded(t *testing.T) {
	sale := charge("a", StateApproved, 90)
	for name, c := range map[string]struct {
		seen    []Observation
		request RefundRequest
		refusal string
		from    TransactionID
		amount  int64
	}{
		"by default, all that is left": {[]Observation{sale, undo(KindRefund, "r", "a", StateApproved, 30)}, RefundRequest{}, "", "a", 60},
		"of two, the latest":           {[]Observation{sale, charge("b", StateApproved, 90)}, RefundRequest{}, "", "b", 90},
		"a mismatched charge, by name": {[]Observation{charge("b", StateApproved, 10)}, RefundRequest{Charge: "b"}, "", "b", 10},
		"a mismatched charge, unnamed": {seen: []Observation{charge("b", StateApproved, 10)}, refusal: "transaction"},
		"several parts at once":        {seen: []Observation{part("a", StateApproved, 45), part("b", StateApproved, 45)}, refusal: "transaction"},
		"another payment's charge":     {seen: []Observation{sale}, request: RefundRequest{Charge: "z"}, refusal: "transaction"},
		"an unpaid order":              {refusal: "not_paid"},
		"more than was charged":        {seen: []Observation{sale}, request: RefundRequest{Amount: soles(91)}, refusal: "amount"},
		"what a pending refund reserves": {
			seen: []Observation{sale, undo(KindRefund, "r", "a", StatePending, 30)}, request: RefundRequest{Amount: soles(61)}, refusal: "refund_exceeds_balance",
		},
		"from a form that is out of date": {seen: []Observation{sale}, request: RefundRequest{Earlier: new(1)}, refusal: "refunds_changed"},
	} {
		t.Run(name, func(t *testing.T) {
			refund, err := queryable(c.seen...).RequestRefund(c.request, start)
			same(t, codeOf(err), c.refusal)
			if err == nil {
				same(t, []any{refund.Charge, refund.Amount}, []any{c.from, soles(c.amount)})
			}
		})
	}
}

func TestWhatAppearsAtTheGatewaySettlesTheRefundThatWaitsForIt(t *testing.T) {
	for name, c := range map[string]struct {
		amount int64
		seen   Observation
		want   string
	}{
		"a refund":        {10, undo(KindRefund, "r", "a", StateApproved, 10), "partially_refunded 90-10 []"},
		"a lowered total": {30, lowered("a", 60), "partially_refunded 90-30 []"},
		"a void":          {90, charge("a", StateVoided, 90), "refunded 90-90 []"},
	} {
		t.Run(name, func(t *testing.T) {
			p := paid()
			same(t, p.IsWholeRefund(*sendRefund(t, p, c.amount, Reply{Stage: StageUnknown})), c.amount == 90)
			play(p, c.seen)
			expect(t, p, c.want)
			same(t, []any{len(p.Refunds), p.Refunds[0].Status}, []any{1, RefundSucceeded})
		})
	}
}

func TestARefundThatCannotBeSentIsTriedAgainForADay(t *testing.T) {
	p := paid()
	id := sendRefund(t, p, 10, Reply{Stage: StageQueued}).ID
	same(t, []bool{p.IsDue(TaskRefund, start), p.IsDue(TaskRefund, start.Add(time.Second))}, []bool{false, true})
	same(t, p.Refundable(), []Source{{Charge: "a", Left: soles(80)}})

	p.StartRefund(start.Add(day))
	p.EndRefund(id, Reply{Stage: StageQueued}, start.Add(day))
	same(t, settle(p, start.Add(day)), []string{"refund.failed"})
	same(t, p.Refundable(), []Source{{Charge: "a", Left: soles(90)}})
}

func TestARefundTakenForTheShopsAfterAnOutageIsFlaggedUnlessItIsNewer(t *testing.T) {
	for made, want := range map[time.Duration]string{-time.Hour: "[refund_assumed]", time.Second: "[]"} {
		p, found := paid(), undo(KindRefund, "r", "a", StateApproved, 10)
		p.RecordQuery(start, nil, false, start)
		sendRefund(t, p, 10, Reply{Stage: StageUnknown})
		found.MadeAt = start.Add(made)
		answer(p, start.Add(time.Minute), found)
		expect(t, p, "partially_refunded 90-10 "+want)
	}
}

func TestOnlyATryMadeSinceARefundWasSentShowsThatItIsUnderWay(t *testing.T) {
	try := func(id TransactionID) Observation {
		seen := undo(KindRefund, id, "a", StateDeclined, 10)
		seen.DeclinedTry = true
		return seen
	}
	p := queryable(charge("a", StateApproved, 90), try("old"))
	sendRefund(t, p, 10, Reply{Stage: StageUnknown})
	play(p, try("old"))
	expect(t, p, "paid 90-0 [unknown_outcome]")
	play(p, try("new"))
	expect(t, p, "paid 90-0 []")
	same(t, []any{p.Refunds[0].Status, p.IsEarlierTry(try("old").Transaction), p.IsEarlierTry(try("new").Transaction)}, []any{RefundPending, true, false})
}
