package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// RecoverIfRestored must run before any job. It keeps a restored database from sending a refund a second time, and
// from missing a buyer who paid after the backup.
func (s *Service) RecoverIfRestored(ctx context.Context) error {
	return s.store.IfRestored(ctx, func() error {
		s.log.WarnContext(ctx, "the database was restored: unpaid payments will be asked about, and refunds that were waiting need review")
		filters := []store.PaymentFilter{{HasRefunds: true}}
		for _, status := range payment.Statuses {
			if status.AwaitsMoney() {
				filters = append(filters, store.PaymentFilter{Status: status})
			}
		}
		for _, filter := range filters {
			if err := s.store.EachPayment(ctx, filter, func(record *store.Record) error { return s.recoverPayment(ctx, record) }); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Service) recoverPayment(ctx context.Context, record *store.Record) error {
	account, err := s.accountOf(ctx, record.Payment)
	gone := isKind(err, payment.KindConflict)
	if err != nil && !gone {
		return err
	}
	return s.note(ctx, record, func(e *edit) { e.Restored(!gone && account.ReusableReference, e.now) })
}
