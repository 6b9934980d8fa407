package service

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

func (s *Service) deliveries(event store.Event, now time.Time) (deliveries []store.Delivery) {
	for _, hook := range s.config.Webhooks {
		if covers(hook.Accounts, event.Account) && covers(hook.Events, event.Type) {
			deliveries = append(deliveries, store.Delivery{
				ID: ids.New[store.DeliveryID]("dlv", now), Event: event.ID, Payment: event.Payment, Account: event.Account, Endpoint: hook.Name, CreatedAt: now,
			})
		}
	}
	return deliveries
}

// Deliveries lists the webhooks of an event, with every try.
func (s *Service) Deliveries(ctx context.Context, caller Caller, id payment.EventID) ([]store.Delivery, error) {
	if _, err := s.Event(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.store.Deliveries(ctx, id)
}

// Resend delivers an event again, under the same id, to every webhook that takes it.
func (s *Service) Resend(ctx context.Context, caller Caller, id payment.EventID) (store.Event, error) {
	if err := caller.CanWrite(); err != nil {
		return store.Event{}, err
	}
	event, err := s.Event(ctx, caller, id)
	if err != nil {
		return event, err
	}
	change := &store.Change{Deliveries: s.deliveries(event, s.Now())}
	if len(change.Deliveries) == 0 {
		return event, payment.Conflict("no_webhook", "no webhook in the settings takes this event")
	}
	change.Activity = []store.Activity{{Subject: string(event.Payment), Action: "resend", By: caller.Name, Detail: string(event.Type), At: s.Now()}}
	return event, s.commitOnce(ctx, change, "events/"+string(id))
}

// RerouteDeliveries hands what was pending for a webhook that has left the settings to those that have not had the
// event, so that correcting a URL loses nothing.
func (s *Service) RerouteDeliveries(ctx context.Context) error {
	filter := store.DeliveryFilter{Page: store.Page{Limit: 100}, State: store.DeliveryPending}
	for _, hook := range s.config.Webhooks {
		filter.Except = append(filter.Except, hook.Name)
	}
	for {
		stranded, err := s.store.Undelivered(ctx, filter)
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

func (s *Service) reroute(ctx context.Context, stranded store.Delivery) error {
	event, err := s.store.Event(ctx, stranded.Event)
	if err != nil {
		return err
	}
	earlier, err := s.store.Deliveries(ctx, event.ID)
	if err != nil {
		return err
	}
	change := &store.Change{Deliveries: slices.DeleteFunc(s.deliveries(event, s.Now()), func(d store.Delivery) bool {
		return slices.ContainsFunc(earlier, func(e store.Delivery) bool { return e.Endpoint == d.Endpoint && e.State != store.DeliveryFailed })
	})}
	change.GiveUp(stranded.ID)
	s.log.WarnContext(ctx, "an undelivered event's webhook is not in the settings", "event", event.ID, "endpoint", stranded.Endpoint, "rerouted_to", len(change.Deliveries))
	return s.store.Commit(change, s.Now())
}
