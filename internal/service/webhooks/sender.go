package webhooks

import (
	"context"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// Sender posts deliveries to the shop's endpoints.
type Sender struct {
	env       *core.Env
	endpoints *Endpoints
	schedule  schedule
	// failing has the lanes that this node knows to be in an outage, so that only a success on those costs a write.
	failing sync.Map
}

// NewSender makes a Sender. Retries replaces the waits between a delivery's tries, if it is not nil.
func NewSender(env *core.Env, endpoints *Endpoints, retries []time.Duration) *Sender {
	s := &Sender{env: env, endpoints: endpoints, schedule: retries}
	if retries == nil {
		s.schedule = standardSchedule
	}
	return s
}

// Lanes are those that it can send to. Another node may have other endpoints in its settings.
func (s *Sender) Lanes() store.Lanes {
	return store.Lanes{Names: s.endpoints.namesInSettings(), Prefix: idPrefix + "_"}
}

// Deliver makes a delivery's next try. One that has begun is finished even if the service is stopping.
func (s *Sender) Deliver(ctx context.Context, id store.DeliveryID) error {
	ctx = context.WithoutCancel(ctx)
	delivery, err := s.env.Store.Delivery(ctx, id)
	if due := !delivery.DueAt.IsZero() && !delivery.DueAt.After(s.env.Now()); err != nil || !due {
		return err
	}
	e, err := s.endpointOf(ctx, delivery)
	if err != nil {
		return err
	}
	event, err := s.env.Store.Event(ctx, delivery.Event)
	if core.UnlessNotFound(err) != nil {
		return err
	}
	eventIsLost := err != nil
	deleted := e == nil && isAddedLane(delivery.Endpoint)
	narrowed := e != nil && e.added && !core.Covers(e.Accounts, delivery.Account)

	var change store.Change
	switch {
	case eventIsLost || deleted || narrowed:
		change.GiveUp(id)
	case e == nil || e.Disabled:
		change.ParkDelivery(id)
	default:
		s.try(ctx, &change, e, delivery, event)
	}
	return core.UnlessConflict(s.env.Store.Commit(&change, s.env.Now()))
}

// endpointOf is nil if there is none. Only the database can say so, since another node may have just added it.
func (s *Sender) endpointOf(ctx context.Context, delivery store.Delivery) (*endpoint, error) {
	known, err := s.endpoints.recent(ctx)
	if err == nil && !known.sendsTo(delivery) {
		known, err = s.endpoints.current(ctx)
	}
	if err != nil {
		return nil, err
	}
	return known.byLane[delivery.Endpoint], nil
}

func (s *snapshot) sendsTo(delivery store.Delivery) bool {
	e := s.byLane[delivery.Endpoint]
	return e != nil && !e.Disabled && core.Covers(e.Accounts, delivery.Account)
}

func (s *Sender) try(ctx context.Context, change *store.Change, e *endpoint, delivery store.Delivery, event store.Event) {
	began := s.env.Now()
	r := s.endpoints.poster.try(ctx, e, event, began)
	now := s.env.Now()
	s.schedule.record(&delivery, r, began, now)
	change.SaveDelivery(delivery)
	if !r.Succeeded() {
		s.env.Log.WarnContext(ctx, "a webhook failed", "event", event.ID, "endpoint", origin(e.lane()), "try", len(delivery.Tries), "status", r.Status, "error", r.Error)
		s.failing.Store(e.lane(), true)
		change.EndpointFailed(e.lane(), now)
		if r.retryAfter > probeInterval {
			change.HoldProbes(e.lane(), now.Add(r.retryAfter-probeInterval))
		}
		return
	}
	if _, wasFailing := s.failing.LoadAndDelete(e.lane()); wasFailing || len(delivery.Tries) > 1 {
		change.EndpointAnswered(e.lane(), now)
	}
}
