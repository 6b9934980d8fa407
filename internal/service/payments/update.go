package payments

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// edit is one pass at changing a payment.
type edit struct {
	*payment.Payment
	change store.Change
	now    time.Time
	// subject is what a repeat of the request is shown if the answer is lost; by default the payment.
	subject string
}

// maxRetries is reached only if other nodes keep changing the same payment.
const maxRetries = 100

// update is the one way in which a payment changes. If another writer gets there first, apply runs again on a
// fresh copy, so it must do nothing but change its argument. The record is replaced by the one committed;
// after an error it is unfit for use.
func (s *engine) update(ctx context.Context, record *store.Record, apply func(*edit) error) error {
	err := s.tryUpdate(ctx, record, apply)
	if !errors.Is(err, store.ErrConflict) {
		return err
	}
	defer s.contended.Lock(record.ID)()
	for try := 0; errors.Is(err, store.ErrConflict) && try < maxRetries; try++ {
		if err = s.reload(ctx, record); err == nil {
			err = s.tryUpdate(ctx, record, apply)
		}
	}
	return err
}

// updateAlways is update for a change that cannot be refused.
func (s *engine) updateAlways(ctx context.Context, record *store.Record, apply func(*edit)) error {
	return s.update(ctx, record, func(e *edit) error {
		apply(e)
		return nil
	})
}

// reload outlives its request, since what follows may be the only record of a gateway's answer.
func (s *engine) reload(ctx context.Context, record *store.Record) error {
	fresh, err := s.env.Store.Payment(context.WithoutCancel(ctx), record.ID)
	if err == nil {
		*record = *fresh
	}
	return err
}

func (s *engine) tryUpdate(ctx context.Context, record *store.Record, apply func(*edit) error) (err error) {
	defer s.containDamage(ctx, record.ID, &err)
	e := &edit{Payment: record.Payment, change: store.Change{Payment: record}, now: s.env.Now(), subject: "payments/" + string(record.ID)}
	beside, err := s.allowForPutBack(ctx, record)
	if err != nil {
		return err
	}
	version := record.Version
	e.AllowForClock(e.now)
	if err := apply(e); err != nil {
		return err
	}
	for card := e.CardToSave(); card != nil; card = e.CardToSave() {
		card.ID = ids.New[payment.CardID]("card", e.now)
		card.CreatedAt = e.now
		e.change.SaveCard(*card)
	}
	events := e.Settle(e.now)
	if err := refuseIfBehind(e.Payment, beside); err != nil {
		return err
	}
	if len(events) > 0 {
		if err := s.events.Publish(ctx, &e.change, s.view(ctx, e.Payment), events, e.now); err != nil {
			return err
		}
	}
	if record.Version == version {
		return s.env.Store.Commit(&e.change, e.now)
	}
	return once.Commit(ctx, s.env, &e.change, e.subject)
}
