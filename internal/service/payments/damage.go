package payments

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// damagedRetry is how often a damaged payment is tried again, in case it has been mended.
const damagedRetry = 10 * time.Minute

// containDamage is deferred around work on one payment. It turns a panic, or a write that the schema forbids, into an
// error that names the payment, and asks for it to be flagged.
func (s *engine) containDamage(ctx context.Context, id payment.ID, err *error) {
	damage := &store.DamageError{Payment: id}
	if cause := recover(); cause != nil {
		s.env.Log.ErrorContext(ctx, "work on a payment panicked", "payment", id, "panic", fmt.Sprint(cause), "stack", string(debug.Stack()))
		damage.Cause = fmt.Sprint("work on it panicked: ", cause)
	} else if errors.Is(*err, store.ErrConstraint) {
		damage.Cause = (*err).Error()
	} else {
		return
	}
	s.env.Store.ReportDamage(damage)
	*err = damage
}

func damageIn(err error) (*store.DamageError, bool) { return errors.AsType[*store.DamageError](err) }

// unlessDamaged lets work on many payments go on past one that is damaged, which is flagged by itself.
func unlessDamaged(err error) error {
	if _, damaged := damageIn(err); damaged {
		return nil
	}
	return err
}

// SetAside flags a damaged payment, tells the shop the first time, and puts off its work.
func (s Worker) SetAside(ctx context.Context, damage *store.DamageError) error {
	s.env.Log.ErrorContext(ctx, "a payment is damaged, and was set aside", "payment", damage.Payment, "cause", damage.Cause)
	record, err := s.env.Store.PaymentOrOutline(ctx, damage.Payment)
	if err != nil {
		return core.UnlessNotFound(err)
	}
	now := s.env.Now()
	change := new(store.Change)
	change.SetAside(record, now.Add(damagedRetry))
	if !record.WasDamaged() {
		change.Activity = []store.Activity{{Subject: string(record.ID), Action: "set_aside", Detail: damage.Cause, At: now}}
		record.ShowDamaged()
		if err := s.events.PublishDamage(ctx, change, s.safeView(ctx, record.Payment), now); err != nil {
			return err
		}
	}
	return core.UnlessConflict(s.env.Store.Commit(change, now))
}

// safeView falls back on the payment's outline, so that one that cannot be shown does not fail a list.
func (s *engine) safeView(ctx context.Context, p *payment.Payment) (shown view.Payment) {
	defer func() {
		if cause := recover(); cause != nil {
			if !p.Damaged {
				s.env.Store.ReportDamage(&store.DamageError{Payment: p.ID, Cause: fmt.Sprint("showing it panicked: ", cause)})
			}
			shown = s.view(ctx, p.Outline())
		}
	}()
	return s.view(ctx, p)
}
