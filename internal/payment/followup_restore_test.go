package payment_test

import (
	"testing"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestARestoredRefundThatWasWaitingIsNeverSent(t *testing.T) {
	p := paid()
	if _, err := p.RequestRefund(RefundRequest{Amount: soles(10)}, start); err != nil {
		t.Fatal(err)
	}
	p.RecordRestore(true, start)
	settle(p, start)
	expect(t, p, "paid 90-0 [unknown_outcome]")
	same(t, p.IsDue(TaskRefund, start.Add(day)), false)
}

func TestARestoredPaymentIsAskedAboutUnderTheReferencesThatItMayHaveHad(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	p.RecordRestore(false, start)
	same(t, p.References(), []string{"R", "R-21234", "R-31234", "R-41234", "R-51234", "R-61234"})
	same(t, p.IsDue(TaskQuery, start), true)
	same(t, p.MayBePaidUnseen(MethodHosted), true)
	answer(p, start)
	same(t, p.MayBePaidUnseen(MethodHosted), false)
}
