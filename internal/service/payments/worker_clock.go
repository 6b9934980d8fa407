package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// AllowForClock repairs what was written while a clock ran ahead. It reads every payment, newest first, since one that
// the jump finished off has no due time by which to be found.
func (s Worker) AllowForClock(ctx context.Context) error {
	latest, err := s.env.Store.LatestWrite(ctx)
	now := s.env.Now()
	limit := now.Add(payment.ClockTolerance)
	if err != nil || !latest.After(limit) || s.clockRepairs.Tokens() < 1 {
		return err
	}
	s.env.Log.WarnContext(ctx, "the database has been written at a later time than this clock's; what that put off is being rescheduled. If this repeats, the nodes' clocks differ", "written_at", latest)
	if err := s.env.Store.BringForward(limit, now); err != nil {
		return err
	}
	err = s.env.Store.EachPayment(ctx, store.PaymentFilter{}, func(record *store.Record) error {
		return unlessDamaged(s.reschedule(ctx, record))
	})
	if err != nil {
		return err
	}
	// Only a repair that was completed counts.
	s.clockRepairs.Allow()
	return s.env.Store.ForgetLatestWrite(latest, s.env.Now())
}

func (s *engine) reschedule(ctx context.Context, record *store.Record) (err error) {
	defer s.containDamage(ctx, record.ID, &err)
	if !record.AllowForClock(s.env.Now()) {
		return nil
	}
	// Every update allows for the clock, so this one need do no more.
	return s.updateAlways(ctx, record, func(*edit) {})
}
