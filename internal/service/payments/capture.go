package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/money"
)

// Capture takes an authorized payment's money. A zero amount means all of it.
func (s Orders) Capture(ctx context.Context, caller access.Caller, id payment.ID, amount money.Amount) (*payment.Payment, error) {
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanCapture)
	if err != nil {
		return nil, err
	}
	err = s.captureOrVoid(ctx, caller, record, account, func(e *edit) (payment.CaptureOrVoid, error) { return e.StartCapture(amount, e.now) })
	return record.Payment, err
}

func (s *engine) captureOrVoid(ctx context.Context, caller access.Caller, record *store.Record, account *gateway.Account, start func(*edit) (payment.CaptureOrVoid, error)) error {
	if len(record.CapturesAndVoids) > 0 {
		if err := s.refresh(ctx, record, account); err != nil {
			return err
		}
	}
	var operation payment.CaptureOrVoid
	err := s.update(ctx, record, func(e *edit) (err error) {
		if operation, err = start(e); err != nil {
			return err
		}
		s.setQueryPolicy(e.Payment, account)
		e.CapturesAndVoids[len(e.CapturesAndVoids)-1].Repeatable = account.RepeatableCaptures
		if operation.IsVoid() {
			e.logActivity(caller, "void", "")
		} else {
			e.logActivity(caller, "capture", operation.Capture.String())
		}
		return account.Capturer.AllowCaptureOrVoid(e.Payment, operation)
	})
	if err != nil {
		return err
	}
	err = s.send(ctx, record, account,
		func(ctx context.Context) (payment.Reply, error) {
			return account.Capturer.CaptureOrVoid(ctx, record.Payment, operation)
		},
		func(e *edit, reply payment.Reply) { e.EndCaptureOrVoid(operation, reply, e.now) })
	if err != nil {
		return err
	}
	if why, failed := record.CaptureOrVoidFailure(operation.Charge); failed {
		return account.Failure(why)
	}
	return nil
}
