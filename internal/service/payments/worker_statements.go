package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// RecordStatements tells a payment what the statements now say of it, and gives its differences. One that is damaged is
// passed over, and learns it from a later import.
func (s Worker) RecordStatements(ctx context.Context, record *store.Record, evidence payment.Evidence) (differences []payment.Difference, err error) {
	if record.Unreadable {
		return nil, nil
	}
	account, accountErr := s.accounts.Of(ctx, record.Payment)
	err = s.updateAlways(ctx, record, func(e *edit) {
		e.RecordStatements(evidence, e.now)
		differences = e.OpenDifferences()
		if len(differences) > 0 && accountErr == nil {
			s.setQueryPolicy(e.Payment, account)
		}
	})
	return differences, unlessDamaged(err)
}
