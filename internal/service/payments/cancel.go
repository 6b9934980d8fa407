package payments

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// Cancel stops a payment from being paid, or voids its authorization.
func (s Orders) Cancel(ctx context.Context, caller access.Caller, id payment.ID) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	if record.OpenAuthorization() == nil {
		err = s.cancelUnpaid(ctx, caller, record)
		return record.Payment, err
	}
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanCapture)
	if err != nil {
		return nil, err
	}
	// A buyer can have authorized twice. It stops at a void that did not take effect at once.
	for last := payment.TransactionID(""); err == nil && record.OpenAuthorization() != nil && record.OpenAuthorization().ID != last; {
		last = record.OpenAuthorization().ID
		err = s.captureOrVoid(ctx, caller, record, account, func(e *edit) (payment.CaptureOrVoid, error) { return e.StartVoid(e.now) })
	}
	return record.Payment, err
}

// cancelUnpaid stops further attempts, and has the gateway close what the buyer already holds, where it can.
func (s *engine) cancelUnpaid(ctx context.Context, caller access.Caller, record *store.Record) error {
	account, err := s.accounts.Of(ctx, record.Payment)
	if err != nil && !core.IsKind(err, payment.KindConflict) {
		return err
	}
	canClose := account != nil && account.Closer != nil
	err = s.update(ctx, record, func(e *edit) error {
		if e.Status != payment.Canceled {
			e.logActivity(caller, "cancel", "")
		}
		if canClose {
			e.StartClosing(e.now)
		}
		return e.Cancel(e.now)
	})
	if err != nil || !canClose || !record.HasSomethingToClose() {
		return err
	}
	return s.closeOffers(context.WithoutCancel(ctx), record, account, briefQuery)
}

func (s *engine) closeIfDue(ctx context.Context, record *store.Record, account *gateway.Account) error {
	if !record.IsDue(payment.TaskClose, s.env.Now()) {
		return nil
	}
	return s.closeOffers(ctx, record, account, queryTimeout)
}

// closeOffers needs no sending mark: closing twice does no harm. A gateway that fails is asked again later.
func (s *engine) closeOffers(ctx context.Context, record *store.Record, account *gateway.Account, timeout time.Duration) error {
	callCtx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	answer, failure := account.Closer.Close(callCtx, record.Payment)
	if failure != nil {
		s.env.Log.WarnContext(ctx, "a canceled payment's link or voucher was not closed yet", "payment", record.ID, "error", failure)
	}
	return s.updateAlways(once.Aside(ctx), record, func(e *edit) { e.RecordClosing(answer, failure == nil, e.now) })
}
