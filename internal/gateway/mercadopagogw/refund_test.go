package mercadopagogw

import (
	"errors"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

func TestAPartialRefundCountsOnceWhateverTheAnswer(t *testing.T) {
	for name, c := range map[string]struct {
		status   int
		err      error
		stage    payment.Stage
		want     payment.RefundStatus
		payment  payment.Status
		refunded int64
	}{
		"created":             {201, nil, "", payment.RefundSucceeded, payment.PartiallyRefunded, 20_50},
		"replay with no body": {200, nil, "", payment.RefundSucceeded, payment.PartiallyRefunded, 20_50},
		"lost answer":         {502, wire.ErrUnknownOutcome, payment.StageUnknown, payment.RefundSucceeded, payment.PartiallyRefunded, 20_50},
		"refused":             {400, wire.ErrRefused, payment.StageFailed, payment.RefundFailed, payment.Paid, 0},
		"rate limited":        {429, wire.ErrNotSent, payment.StageQueued, payment.RefundPending, payment.Paid, 0},
	} {
		t.Run(name, func(t *testing.T) {
			f := setUp(t, "test", "PE")
			f.refundStatus = c.status
			f.set(1, "approved", nil)
			f.expect(payment.Paid)
			if _, err := f.p.RequestRefund(payment.RefundRequest{Amount: money.New(20_50, money.PEN)}, f.now); err != nil {
				t.Fatal(err)
			}
			refund := *f.p.StartRefund(f.now)
			reply, err := f.Refunder.Refund(t.Context(), f.p, refund)
			if !errors.Is(err, c.err) {
				t.Fatal(err)
			} else if err != nil {
				reply.Stage = c.stage
			}
			f.p.EndRefund(refund.ID, reply, f.now)
			f.expect(c.payment)
			if len(f.p.Refunds) != 1 || f.p.Refunds[0].Status != c.want || f.p.Refunded.Minor() != c.refunded || f.lastKey != string(refund.ID) {
				t.Errorf("%+v, %s refunded under the key %q", f.p.Refunds, f.p.Refunded, f.lastKey)
			}
		})
	}
}
