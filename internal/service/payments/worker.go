package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// RunDueWork does what a payment's due time asked for: a query, a queued refund, or just the passing of time.
// It is the same for every gateway.
func (s Worker) RunDueWork(ctx context.Context, id payment.ID) error {
	err := s.runDueWork(ctx, id)
	if damage, damaged := damageIn(err); damaged && damage.Payment == id {
		return s.SetAside(ctx, damage)
	}
	return err
}

func (s *engine) runDueWork(ctx context.Context, id payment.ID) (err error) {
	defer s.containDamage(ctx, id, &err)
	record, err := s.env.Store.Payment(ctx, id)
	if err != nil {
		return err
	}
	account, err := s.accounts.Of(ctx, record.Payment)
	if core.IsKind(err, payment.KindConflict) {
		return s.runWithoutAccount(ctx, record, err)
	} else if err != nil {
		return err
	}
	if record.WasPutBack() && account.Querier != nil {
		if err := s.query(ctx, record, account, queryTimeout); err != nil && !core.IsKind(err, payment.KindGateway) {
			return err
		}
	}
	// Time passes first, so that expiry never waits on a gateway.
	if err := s.updateAlways(ctx, record, func(e *edit) {
		s.setQueryPolicy(e.Payment, account)
		e.RecordAccountPresent(e.now)
	}); err != nil {
		return err
	}
	if err := s.queryIfDue(ctx, record, account); err != nil && !core.IsKind(err, payment.KindGateway) {
		return err
	}
	if err := s.stopIfDue(ctx, record, account); err != nil {
		return err
	}
	if err := s.closeIfDue(ctx, record, account); err != nil {
		return err
	}
	return s.sendQueuedRefund(ctx, record, account)
}

// runWithoutAccount backs off as if the gateway were down, since the account may come back.
func (s *engine) runWithoutAccount(ctx context.Context, record *store.Record, cause error) error {
	return s.updateAlways(ctx, record, func(e *edit) {
		if e.RecordAccountMissing(e.now) {
			s.env.Log.WarnContext(ctx, "an unfinished payment's account is missing", "payment", e.ID, "account", e.Account)
		}
		if e.IsDue(payment.TaskQuery, e.now) {
			e.RecordQuery(e.now, nil, false, e.now)
		}
		if e.IsDue(payment.TaskStop, e.now) {
			e.RecordStopped(nil, e.now)
		}
		if e.IsDue(payment.TaskClose, e.now) {
			e.RecordClosing(nil, false, e.now)
		}
		if refund := e.StartRefund(e.now); refund != nil {
			e.EndRefund(refund.ID, payment.Reply{Stage: payment.StageQueued, Failure: cause.Error()}, e.now)
		}
	})
}
