package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// RecoverIfRestored must run before any job. It keeps a restored database from sending a refund a second time, and
// from missing a buyer who paid after the backup.
func (s Worker) RecoverIfRestored(ctx context.Context) error {
	return s.env.Store.IfRestored(ctx, func() error {
		s.env.Log.WarnContext(ctx, "the database was restored: unpaid payments will be asked about, and refunds that were waiting need review")
		for _, filter := range append([]store.PaymentFilter{{HasRefunds: true}}, store.AwaitingMoney()...) {
			if err := s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error { return unlessDamaged(s.recoverPayment(ctx, record)) }); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *engine) recoverPayment(ctx context.Context, record *store.Record) error {
	if record.Unreadable {
		// Once it is mended, its first change does the same for it.
		return Worker{s}.SetAside(ctx, &store.DamageError{Payment: record.ID, Cause: "its document cannot be read"})
	}
	account, err := s.accounts.Of(ctx, record.Payment)
	gone := core.IsKind(err, payment.KindConflict)
	if err != nil && !gone {
		return err
	}
	return s.updateAlways(ctx, record, func(e *edit) { e.RecordRestore(!gone && account.ReusableReference, e.now) })
}
