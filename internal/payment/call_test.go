package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
	"github.com/recaudo/recaudo/money"
)

func TestACaptureThatIsRefusedLaterIsFlaggedAndCanBeTriedAgain(t *testing.T) {
	p, held := newPayment(), charge("a", StateAuthorized, 90)
	play(p, held)
	first, _ := p.StartCapture(money.Amount{}, start)
	p.EndCaptureOrVoid(first, Reply{Stage: StageAccepted}, start)
	if _, err := p.StartVoid(start); err == nil {
		t.Fatal("a void began while a capture was in flight")
	}
	held.Refusals = []TransactionID{"c1"}
	play(p, held)
	expect(t, p, "authorized 0-0 [capture_failed]")

	if _, err := p.StartCapture(money.Amount{}, start.Add(time.Second)); err != nil {
		t.Fatal(err)
	}
	play(p, held)
	expect(t, p, "authorized 0-0 []")
}

func TestARefundCutOffByACrashIsNeverSentAgain(t *testing.T) {
	p := newPayment()
	p.FollowUp.FirstQueryAfter = 7 * time.Minute
	play(p, charge("a", StateApproved, 90))
	for range 2 {
		if _, err := p.RequestRefund(RefundRequest{Amount: soles(10)}, start); err != nil {
			t.Fatal(err)
		}
	}
	p.StartRefund(start)
	for now := start; now.Before(start.AddDate(0, 2, 0)); now = p.DueAt() {
		p.RecordQuery(now, nil, true, now)
		settle(p, now)
		if p.StartRefund(now) != nil || !p.DueAt().After(now) {
			t.Fatalf("at %v a refund was started, or the payment is due at %v", now, p.DueAt())
		}
	}
	expect(t, p, "paid 90-0 [unknown_outcome]")

	play(p, undo(KindRefund, "r", "a", StateApproved, 10))
	expect(t, p, "partially_refunded 90-10 []")
	if next := p.StartRefund(start); next == nil || next.ID != p.Refunds[1].ID {
		t.Errorf("the second refund did not follow: %+v", p.Refunds)
	}
}

func TestARefundThatTheGatewayNeverFinishesIsFlaggedAfterTenDays(t *testing.T) {
	p := newPayment()
	play(p, charge("a", StateApproved, 90))
	if _, err := p.RequestRefund(RefundRequest{Amount: soles(10)}, start); err != nil {
		t.Fatal(err)
	}
	p.EndRefund(p.StartRefund(start).ID, Reply{Stage: StageAccepted}, start)
	settle(p, start.AddDate(0, 0, 9))
	expect(t, p, "paid 90-0 []")
	settle(p, start.AddDate(0, 0, 10))
	expect(t, p, "paid 90-0 [unknown_outcome]")
}
