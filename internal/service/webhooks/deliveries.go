package webhooks

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

func (s *Events) deliveries(event store.Event, now time.Time) (deliveries []store.Delivery) {
	for _, hook := range s.env.Config.Webhooks {
		if core.Covers(hook.Accounts, event.Account) && core.Covers(hook.Events, event.Type) {
			deliveries = append(deliveries, store.Delivery{
				ID: ids.New[store.DeliveryID]("dlv", now), Event: event.ID, Payment: event.Payment, Account: event.Account, Endpoint: hook.Name, CreatedAt: now,
			})
		}
	}
	return deliveries
}

// Deliveries lists the webhooks of an event, with every try.
func (s *Events) Deliveries(ctx context.Context, caller access.Caller, id payment.EventID) ([]store.Delivery, error) {
	if _, err := s.Get(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.env.Store.Deliveries(ctx, id)
}

// Resend delivers an event again, under the same id, to every webhook that takes it.
func (s *Events) Resend(ctx context.Context, caller access.Caller, id payment.EventID) (store.Event, error) {
	if err := caller.CanWrite(); err != nil {
		return store.Event{}, err
	}
	event, err := s.Get(ctx, caller, id)
	if err != nil {
		return event, err
	}
	change := &store.Change{Deliveries: s.deliveries(event, s.env.Now())}
	if len(change.Deliveries) == 0 {
		return event, payment.Conflict("no_webhook", "no webhook in the settings takes this event")
	}
	change.Activity = []store.Activity{{Subject: string(event.Payment), Action: "resend", By: caller.Name, Detail: string(event.Type), At: s.env.Now()}}
	return event, once.Commit(ctx, s.env, change, "events/"+string(id))
}

// RerouteDeliveries hands what was pending for a webhook that has left the settings to those that have not had the
// event, so that correcting a URL loses nothing.
func (s *Events) RerouteDeliveries(ctx context.Context) error {
	filter := store.DeliveryFilter{Page: store.Page{Limit: 100}, State: store.DeliveryPending}
	for _, hook := range s.env.Config.Webhooks {
		filter.Except = append(filter.Except, hook.Name)
	}
	for {
		stranded, err := s.env.Store.Undelivered(ctx, filter)
		if err != nil || len(stranded) == 0 {
			return err
		}
		for _, delivery := range stranded {
			if err := s.reroute(ctx, delivery); err != nil && !errors.Is(err, store.ErrConflict) {
				return err
			}
		}
	}
}

func (s *Events) reroute(ctx context.Context, stranded store.Delivery) error {
	event, err := s.env.Store.Event(ctx, stranded.Event)
	if err != nil {
		return err
	}
	earlier, err := s.env.Store.Deliveries(ctx, event.ID)
	if err != nil {
		return err
	}
	change := &store.Change{Deliveries: slices.DeleteFunc(s.deliveries(event, s.env.Now()), func(d store.Delivery) bool {
		return slices.ContainsFunc(earlier, func(e store.Delivery) bool { return e.Endpoint == d.Endpoint && e.State != store.DeliveryFailed })
	})}
	change.GiveUp(stranded.ID)
	s.env.Log.WarnContext(ctx, "an undelivered event's webhook is not in the settings", "event", event.ID, "endpoint", stranded.Endpoint, "rerouted_to", len(change.Deliveries))
	return s.env.Store.Commit(change, s.env.Now())
}
