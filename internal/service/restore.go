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
		for _, filter := range []store.PaymentFilter{{HasRefunds: true}, {Status: payment.Open}, {Status: payment.Declined}, {Status: payment.Pending}} {
			err := s.store.EachPayment(ctx, filter, func(record *store.Record) error {
				return s.note(ctx, record, func(e *edit) { e.Restored(e.now) })
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}
