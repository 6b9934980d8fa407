package payments

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// QueueInterval is how often ServeQueues must run.
	QueueInterval = 250 * time.Millisecond
	// shortWait is worth holding a worker for. A payment whose slot would be later joins the queue.
	shortWait = 500 * time.Millisecond
	// maxSlotsAtOnce bounds one round's work for an account.
	maxSlotsAtOnce = 64
)

func (s *engine) queryIfDue(ctx context.Context, record *store.Record, account *gateway.Account) error {
	now := s.env.Now()
	if !record.IsDue(payment.TaskQuery, now) {
		return nil
	}
	reason := record.MostPressing(now)
	if !record.HasSlot(now) && !record.SomeoneWaits(now) {
		slot, granted, err := s.slotWithoutQueueing(ctx, account, reason.Priority, now)
		if err != nil {
			return err
		} else if !granted {
			return s.updateAlways(ctx, record, func(e *edit) { e.Enqueue(e.now) })
		}
		time.Sleep(slot.Sub(now))
	}
	s.env.Log.DebugContext(ctx, "querying", "payment", record.ID, "reason", reason.Reason)
	return s.query(ctx, record, account, queryTimeout)
}

// slotWithoutQueueing takes a slot that is free soon, unless a payment in the queue has as good a right to it.
func (s *engine) slotWithoutQueueing(ctx context.Context, account *gateway.Account, priority payment.Priority, now time.Time) (slot time.Time, granted bool, err error) {
	first, err := s.env.Store.FirstQueued(ctx, account.ID, 1)
	if err != nil || len(first) > 0 && first[0].Priority >= priority {
		return time.Time{}, false, err
	}
	slot, granted = account.Queries.Take(now, shortWait)
	return slot, granted, nil
}

// ServeQueues gives the slots that come before its next run to the payments at the front of each account's queue.
func (s Worker) ServeQueues(ctx context.Context) error {
	fronts, err := s.env.Store.LongestQueued(ctx)
	for _, front := range slices.CompactFunc(fronts, func(a, b store.Queued) bool { return a.Account == b.Account }) {
		err = errors.Join(err, s.serveQueue(ctx, front.Account))
	}
	return err
}

func (s Worker) serveQueue(ctx context.Context, id payment.AccountID) error {
	account, err := s.accounts.Get(ctx, id)
	if err != nil && !core.IsKind(err, payment.KindNotFound) {
		return err
	}
	queued, err := s.env.Store.FirstQueued(ctx, id, maxSlotsAtOnce)
	for _, next := range queued {
		// A missing account has no rate, and its payments must come out to be flagged.
		slot, granted := s.env.Now(), true
		if account != nil {
			slot, granted = account.Queries.Take(slot, QueueInterval)
		}
		if !granted {
			return nil
		}
		if err := s.giveSlot(ctx, next.ID, slot); err != nil {
			return err
		}
	}
	return err
}

func (s Worker) giveSlot(ctx context.Context, id payment.ID, slot time.Time) error {
	record, err := s.env.Store.Payment(ctx, id)
	if err == nil {
		err = s.updateAlways(ctx, record, func(e *edit) { e.GiveSlot(slot) })
	}
	if damage, damaged := damageIn(err); damaged {
		return s.SetAside(ctx, damage)
	}
	return err
}
