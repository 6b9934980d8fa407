package payments

import (
	"context"
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// FollowAccounts flags the unfinished payments of accounts that are missing. For one that is back, it lifts the flags,
// and applies the notifications that came meanwhile.
func (s Worker) FollowAccounts(ctx context.Context) error {
	err := errors.Join(s.replayPutOff(ctx), s.followAccountsOf(ctx, store.PaymentFilter{NeedsReview: new(true)}))
	missing, lookErr := s.accounts.LookForMissing(ctx)
	for _, account := range missing {
		for _, filter := range store.AwaitingMoney(account.ID) {
			err = errors.Join(err, s.followAccountsOf(ctx, filter))
		}
	}
	return errors.Join(err, lookErr)
}

func (s *engine) followAccountsOf(ctx context.Context, filter store.PaymentFilter) error {
	return s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error { return unlessDamaged(s.followAccountOf(ctx, record)) })
}

func (s *engine) followAccountOf(ctx context.Context, record *store.Record) error {
	_, err := s.accounts.Of(ctx, record.Payment)
	missing := core.IsKind(err, payment.KindConflict)
	if err != nil && !missing {
		return err
	}
	flagged := !record.FollowUp.AccountMissingSince.IsZero()
	if missing == flagged || record.Damaged {
		return nil
	}
	return s.updateAlways(ctx, record, func(e *edit) {
		if missing {
			e.RecordAccountMissing(e.now)
		} else {
			e.RecordAccountPresent(e.now)
		}
	})
}
