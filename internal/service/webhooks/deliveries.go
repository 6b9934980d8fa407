package webhooks

import (
	"context"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

func deliveriesTo(endpoints []*endpoint, event store.Event, now time.Time) (deliveries []store.Delivery) {
	for _, e := range endpoints {
		deliveries = append(deliveries, store.Delivery{
			ID: ids.New[store.DeliveryID]("dlv", now), Event: event.ID, Payment: event.Payment, Account: event.Account, Endpoint: e.lane(), CreatedAt: now,
		})
	}
	return deliveries
}

// Delivery is a delivery as one caller may see it. Its Endpoint is the webhook's name.
type Delivery struct {
	store.Delivery
	// Webhook is empty for one that has left the settings.
	Webhook store.WebhookID
}

// Standing is its state, or "parked" while it waits for its webhook to be enabled or put back in the settings.
func (d Delivery) Standing() string {
	if d.State == store.DeliveryPending && d.DueAt.IsZero() {
		return "parked"
	}
	return string(d.State)
}

// LastTry is nil before the first.
func (d Delivery) LastTry() *store.Try {
	if len(d.Tries) == 0 {
		return nil
	}
	return &d.Tries[len(d.Tries)-1]
}

// shown leaves out the deliveries to added endpoints that are beyond the caller's scope.
func (s *snapshot) shown(caller access.Caller, deliveries []store.Delivery) (shown []Delivery) {
	for _, stored := range deliveries {
		d := Delivery{Delivery: stored}
		e := s.byLane[stored.Endpoint]
		switch {
		case e != nil && e.added && !e.isWithin(caller):
			continue
		case e != nil:
			d.Webhook = e.ID
			d.Endpoint = e.nameFor(caller)
		case !isAddedLane(stored.Endpoint):
			d.Endpoint = nameFor(caller, stored.Endpoint)
		case caller.IsLimited():
			continue // whose it was is no longer known
		default:
			d.Webhook = store.WebhookID(stored.Endpoint)
		}
		shown = append(shown, d)
	}
	return shown
}

// Deliveries lists the webhooks of an event, with every try.
func (s *Events) Deliveries(ctx context.Context, caller access.Caller, id payment.EventID) ([]Delivery, error) {
	if _, err := s.Get(ctx, caller, id); err != nil {
		return nil, err
	}
	deliveries, err := s.env.Store.Deliveries(ctx, id)
	if err != nil {
		return nil, err
	}
	known, err := s.endpoints.current(ctx)
	if err != nil {
		return nil, err
	}
	return known.shown(caller, deliveries), nil
}

// DeliveryQuery chooses deliveries. A zero member matches all.
type DeliveryQuery struct {
	core.Listing
	// Webhook is an id or a name.
	Webhook string
	State   store.DeliveryState
	// Failing keeps those that have been tried, and neither delivered nor replaced.
	Failing bool
}

// Deliveries lists those of the events in the caller's scope, newest first.
func (s *Endpoints) Deliveries(ctx context.Context, caller access.Caller, q DeliveryQuery) (core.Page[Delivery], error) {
	page, err := caller.Page(q.Listing)
	if err != nil {
		return core.Page[Delivery]{}, err
	}
	known, err := s.current(ctx)
	if err != nil {
		return core.Page[Delivery]{}, err
	}
	filter := store.DeliveryFilter{Page: page, State: q.State, Failing: q.Failing}
	if q.Webhook != "" || caller.IsLimited() {
		filter.Endpoints = known.lanesOf(caller, q.Webhook)
		if len(filter.Endpoints) == 0 {
			return core.Page[Delivery]{}, nil
		}
	}
	deliveries, err := s.env.Store.ListDeliveries(ctx, filter)
	return core.Paged(known.shown(caller, deliveries), q.Listing, func(d Delivery) store.DeliveryID { return d.ID }), err
}

// lanesOf lists the lanes whose deliveries the caller may see, of the webhooks with an id or name, or of all.
func (s *snapshot) lanesOf(caller access.Caller, wanted string) (lanes []string) {
	for _, e := range s.all {
		hidden := e.added && !e.isWithin(caller)
		if !hidden && slices.Contains([]string{"", string(e.ID), e.nameFor(caller)}, wanted) {
			lanes = append(lanes, e.lane())
		}
	}
	if len(lanes) == 0 && !caller.IsLimited() {
		return []string{wanted} // one that is gone
	}
	return lanes
}
