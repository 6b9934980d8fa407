package service

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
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
func (s *Service) update(ctx context.Context, record *store.Record, apply func(*edit) error) error {
	err := s.tryUpdate(ctx, record, apply)
	if !errors.Is(err, store.ErrConflict) {
		return err
	}
	defer s.contended.lock(record.ID)()
	for try := 0; errors.Is(err, store.ErrConflict) && try < maxRetries; try++ {
		if err = s.reload(ctx, record); err == nil {
			err = s.tryUpdate(ctx, record, apply)
		}
	}
	return err
}

// note is update for a change that cannot be refused.
func (s *Service) note(ctx context.Context, record *store.Record, apply func(*edit)) error {
	return s.update(ctx, record, func(e *edit) error {
		apply(e)
		return nil
	})
}

// reload outlives its request, since what follows may be the only record of a gateway's answer.
func (s *Service) reload(ctx context.Context, record *store.Record) error {
	fresh, err := s.store.Payment(context.WithoutCancel(ctx), record.ID)
	if err == nil {
		*record = *fresh
	}
	return err
}

func (s *Service) tryUpdate(ctx context.Context, record *store.Record, apply func(*edit) error) error {
	e := &edit{Payment: record.Payment, change: store.Change{Payment: record}, now: s.Now(), subject: "payments/" + string(record.ID)}
	version := record.Version
	if err := apply(e); err != nil {
		return err
	}
	for card := e.CardToSave(); card != nil; card = e.CardToSave() {
		card.ID, card.CreatedAt = ids.New[payment.CardID]("card", e.now), e.now
		e.change.SaveCard(*card)
	}
	if err := s.publish(ctx, e, e.Settle(e.now)); err != nil {
		return err
	}
	if record.Version == version {
		return s.store.Commit(&e.change, e.now)
	}
	return s.commitOnce(ctx, &e.change, e.subject)
}

// eventsPerVersion is more than one change can cause.
const eventsPerVersion = 1 << 16

func (s *Service) publish(ctx context.Context, e *edit, events []payment.Event) error {
	if len(events) == 0 {
		return nil
	}
	data := s.View(ctx, e.Payment)
	for i, event := range events {
		id := ids.New[payment.EventID]("evt", e.now)
		body, err := json.Marshal(view.Event{ID: id, Type: event.Type, Timestamp: e.now, RefundID: event.Refund, Data: data})
		if err != nil {
			return err
		}
		stored := store.Event{
			ID: id, Account: e.Account, Payment: e.ID, Type: event.Type, Ordinal: e.Version*eventsPerVersion + int64(i), CreatedAt: e.now, Body: body,
		}
		e.change.Events = append(e.change.Events, stored)
		e.change.Deliveries = append(e.change.Deliveries, s.deliveries(stored, e.now)...)
	}
	return nil
}
