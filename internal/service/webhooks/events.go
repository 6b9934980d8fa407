// Package webhooks tells the shop what happened. An event and its deliveries commit with the payment's change, and the
// Sender posts them afterwards.
package webhooks

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// Events are what happened to payments, and their deliveries to the shop.
type Events struct {
	env       *core.Env
	endpoints *Endpoints
}

// NewEvents makes an Events.
func NewEvents(env *core.Env, endpoints *Endpoints) *Events { return &Events{env, endpoints} }

// EventQuery chooses events. A zero member matches all.
type EventQuery struct {
	core.Listing
	Payment       payment.ID
	Type          payment.EventType
	WithoutBodies bool
}

// List lists events, oldest first.
func (s *Events) List(ctx context.Context, caller access.Caller, q EventQuery) (core.Page[store.Event], error) {
	page, err := caller.Page(q.Listing)
	if err != nil {
		return core.Page[store.Event]{}, err
	}
	events, err := s.env.Store.Events(ctx, store.EventFilter{Page: page, Payment: q.Payment, Type: q.Type, WithoutBodies: q.WithoutBodies})
	if errors.Is(err, store.ErrNotFound) {
		err = payment.Invalid("after", "names no event")
	}
	return core.PagedBySize(events, q.Listing, func(e store.Event) payment.EventID { return e.ID }), err
}

// Get reads an event in the caller's scope.
func (s *Events) Get(ctx context.Context, caller access.Caller, id payment.EventID) (store.Event, error) {
	event, err := s.env.Store.Event(ctx, id)
	if err == nil && !caller.Sees(event.Account) {
		err = store.ErrNotFound
	}
	return event, core.NotFoundAs(err, "event")
}

// eventsPerVersion is more than one change can cause.
const eventsPerVersion = 1 << 16

// Publish adds a payment's events, each with a delivery for every webhook that takes it, to the change that caused them.
func (s *Events) Publish(ctx context.Context, change *store.Change, data view.Payment, events []payment.Event, now time.Time) error {
	for i, event := range events {
		if err := s.publish(ctx, change, data, event, data.Version*eventsPerVersion+int64(i), now); err != nil {
			return err
		}
	}
	return nil
}

// PublishDamage tells the shop that a payment needs review, when no rule can be run on it to say so.
func (s *Events) PublishDamage(ctx context.Context, change *store.Change, data view.Payment, now time.Time) error {
	// Its version does not move, so the ordinal is one that no version gives.
	return s.publish(ctx, change, data, payment.Event{Type: payment.EventNeedsReview}, -now.UnixMicro(), now)
}

func (s *Events) publish(ctx context.Context, change *store.Change, data view.Payment, event payment.Event, ordinal int64, now time.Time) error {
	known, err := s.endpoints.recent(ctx)
	if err != nil {
		return err
	}
	id := ids.New[payment.EventID]("evt", now)
	body, err := json.Marshal(view.Event{ID: id, Type: event.Type, Timestamp: now, RefundID: event.Refund, Data: data})
	if err != nil {
		return err
	}
	stored := store.Event{ID: id, Account: data.Account, Payment: data.ID, Type: event.Type, Ordinal: ordinal, CreatedAt: now, Body: body}
	change.Events = append(change.Events, stored)
	change.Deliveries = append(change.Deliveries, deliveriesTo(known.taking(stored), stored, now)...)
	return nil
}

// ReadEvent decodes a stored event. Of one whose body is damaged, it gives what the columns say.
func ReadEvent(stored store.Event) (event view.Event) {
	if json.Unmarshal(stored.Body, &event) != nil {
		return view.Event{ID: stored.ID, Type: stored.Type, Timestamp: stored.CreatedAt, Data: view.Payment{ID: stored.Payment, Account: stored.Account}}
	}
	return event
}
