package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// The cure for a damaged payment is to put its document back from a backup. That document may be old: its queued refund
// may have been sent since, or its buyer may have paid.

// allowForPutBack changes the record in memory, and goes before anything is decided on it. It does nothing to one that
// was not put back, and may be repeated.
func (s *engine) allowForPutBack(ctx context.Context, record *store.Record) (beside payment.Beside, _ error) {
	if !record.WasPutBack() {
		return beside, nil
	}
	account, err := s.accounts.Of(ctx, record.Payment)
	gone := core.IsKind(err, payment.KindConflict)
	if err != nil && !gone {
		return beside, err
	}
	if beside, err = s.env.Store.Beside(ctx, record); err != nil {
		return beside, err
	}
	// A shop keeps the highest version that it has seen.
	record.Version = max(record.Version, record.Revision())
	record.RecordPutBack(beside, !gone && account.ReusableReference, s.env.Now())
	return beside, nil
}

// refuseIfBehind keeps an order from being written, published, charged or refunded as if money had not moved. Only a
// change that brings that money back can commit.
func refuseIfBehind(p *payment.Payment, beside payment.Beside) error {
	if !p.IsBehind(beside) {
		return nil
	}
	return &store.DamageError{Payment: p.ID, Cause: "its document is from before it was paid or refunded; put back a later one, unless the gateway shows that again"}
}
