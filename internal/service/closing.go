package service

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// cancelUnpaid stops further attempts, and has the gateway close what the buyer already holds, where it can.
func (s *Service) cancelUnpaid(ctx context.Context, caller Caller, record *store.Record) error {
	account, err := s.accountOf(ctx, record.Payment)
	if err != nil && !isKind(err, payment.KindConflict) {
		return err
	}
	canClose := account != nil && account.Closer != nil
	err = s.update(ctx, record, func(e *edit) error {
		if e.Status != payment.Canceled {
			e.record(caller, "cancel", "")
		}
		if canClose {
			e.StartClosing(e.now)
		}
		return e.Cancel(e.now)
	})
	if err != nil || !canClose || !record.HasSomethingToClose() {
		return err
	}
	return s.closeOffers(context.WithoutCancel(ctx), record, account, quickLook)
}

func (s *Service) closeIfDue(ctx context.Context, record *store.Record, account *gateway.Account) error {
	if !record.ClosingIsDue(s.Now()) {
		return nil
	}
	return s.closeOffers(ctx, record, account, queryTimeout)
}

// closeOffers needs no sending mark: closing twice does no harm. A gateway that fails is asked again later.
func (s *Service) closeOffers(ctx context.Context, record *store.Record, account *gateway.Account, timeout time.Duration) error {
	callCtx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	answer, failure := account.Closer.Close(callCtx, record.Payment)
	if failure != nil {
		s.log.WarnContext(ctx, "a canceled payment's link or voucher was not closed yet", "payment", record.ID, "error", failure)
	}
	return s.note(withoutTicket(ctx), record, func(e *edit) { e.RecordClosing(answer, failure == nil, e.now) })
}
