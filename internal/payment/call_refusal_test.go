package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

// withRefusedRefund has had a refund of 10 refused a minute after the start.
func withRefusedRefund(t *testing.T) (p *Payment, refusedAt time.Time) {
	p, refusedAt = newPayment(), start.Add(time.Minute)
	p.FollowUp.FirstQueryAfter = 7 * time.Minute
	play(p, charge("a", StateApproved, 90))
	if _, err := p.RequestRefund(RefundRequest{Amount: soles(10)}, start); err != nil {
		t.Fatal(err)
	}
	p.EndRefund(p.StartRefund(start).ID, Reply{Stage: StageUnknown, Failure: "no", RefusedAt: refusedAt}, refusedAt)
	return p, refusedAt
}

func TestOnlyAWholeAnswerAskedForAfterARefusalConfirmsIt(t *testing.T) {
	sale, made := charge("a", StateApproved, 90), undo(KindRefund, "r", "a", StateApproved, 10)
	unlisted := Observation{Transaction: Transaction{ID: "a", Kind: KindCharge}, UnlistedRefund: true}
	for name, c := range map[string]struct {
		began    time.Duration
		answer   []Observation
		complete bool
		refund   RefundStatus
		want     string
	}{
		"no trace":           {time.Second, []Observation{sale}, true, RefundFailed, "paid 90-0 []"},
		"no such order":      {time.Second, nil, true, RefundPending, "paid 90-0 [unknown_outcome]"},
		"the refund":         {time.Second, []Observation{made}, true, RefundSucceeded, "partially_refunded 90-10 []"},
		"an earlier query":   {-time.Second, []Observation{sale}, true, RefundPending, "paid 90-0 []"},
		"half an answer":     {time.Second, []Observation{sale}, false, RefundPending, "paid 90-0 [unknown_outcome]"},
		"an unlisted refund": {time.Second, []Observation{unlisted}, true, RefundPending, "paid 90-0 [unknown_outcome unlisted_refund]"},
	} {
		t.Run(name, func(t *testing.T) {
			p, refusedAt := withRefusedRefund(t)
			now := refusedAt.Add(time.Minute)
			p.RecordQuery(refusedAt.Add(c.began), c.answer, c.complete, now)
			settle(p, now)
			expect(t, p, c.want)
			if got := p.Refunds[0].Status; got != c.refund {
				t.Errorf("the refund is %s, want %s", got, c.refund)
			}
		})
	}
}

func TestARefusedVoidFailsOnlyIfTheAuthorizationStillStands(t *testing.T) {
	for found, fails := range map[State]bool{StateAuthorized: true, StateVoided: false} {
		p := queryable(charge("a", StateAuthorized, 90))
		void, err := p.StartVoid(start)
		same(t, err, nil)
		p.EndCaptureOrVoid(void, Reply{Stage: StageUnknown, Failure: "no", RefusedAt: start}, start)
		answer(p, start, charge("a", found, 90))
		_, failed := p.CaptureOrVoidFailure("a")
		same(t, failed, fails)
	}
}
