package webhooks

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// A delivery is stranded when its webhook has left the settings. That is also how a corrected URL looks, so another
// webhook of the settings that never had the event takes it over. An added one never does: it may be someone else's.

// RerouteStranded runs at the start. What no webhook takes over is parked until its own is back.
func (s *Endpoints) RerouteStranded(ctx context.Context) error {
	rerouted := 0
	toPark := map[string]int{}
	err := s.eachStranded(ctx, store.DeliveryPending, func(stranded store.Delivery) error {
		taken, err := s.handOver(ctx, stranded, s.inSettings)
		if taken {
			rerouted++
		} else {
			toPark[stranded.Endpoint]++
		}
		return err
	})
	if rerouted > 0 {
		s.env.Log.WarnContext(ctx, "undelivered events of a webhook that is not in the settings go to those that have not had them", "events", rerouted)
	}
	for lane, events := range toPark {
		s.env.Log.WarnContext(ctx, "a webhook is not in the settings, and its undelivered events wait for it", "endpoint", origin(lane), "events", events)
		err = errors.Join(err, s.env.Store.Park(ctx, lane))
	}
	return err
}

// inheritFailed hands an endpoint the stranded deliveries that had been given up on.
func (s *Endpoints) inheritFailed(ctx context.Context, heir *endpoint, since time.Time) (inherited int, _ error) {
	err := s.eachStranded(ctx, store.DeliveryFailed, func(stranded store.Delivery) error {
		if stranded.CreatedAt.Before(since) {
			return nil
		}
		taken, err := s.handOver(ctx, stranded, []*endpoint{heir})
		if taken {
			inherited++
		}
		return err
	})
	return inherited, err
}

func (s *Endpoints) eachStranded(ctx context.Context, state store.DeliveryState, use func(store.Delivery) error) error {
	filter := store.DeliveryFilter{Page: store.Page{Limit: 100}, State: state, InSettings: true, Except: s.namesInSettings()}
	for ctx.Err() == nil {
		deliveries, err := s.env.Store.ListDeliveries(ctx, filter)
		if err != nil || len(deliveries) == 0 {
			return err
		}
		for _, delivery := range deliveries {
			filter.Cursor = string(delivery.ID)
			if isAddedLane(delivery.Endpoint) {
				continue // its endpoint was deleted
			}
			if err := use(delivery); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func (s *Endpoints) handOver(ctx context.Context, stranded store.Delivery, candidates []*endpoint) (taken bool, _ error) {
	event, err := s.env.Store.Event(ctx, stranded.Event)
	if err != nil {
		return false, core.UnlessNotFound(err)
	}
	earlier, err := s.env.Store.Deliveries(ctx, event.ID)
	if err != nil {
		return false, err
	}
	hasHadIt := func(e *endpoint) bool {
		return slices.ContainsFunc(earlier, func(d store.Delivery) bool {
			return d.Endpoint == e.lane() && (d.State != store.DeliveryFailed || !d.Replaced)
		})
	}
	heirs := slices.DeleteFunc(slices.Clone(candidates), func(e *endpoint) bool { return !e.takes(event) || hasHadIt(e) })
	if len(heirs) == 0 {
		return false, nil
	}
	change := &store.Change{Deliveries: deliveriesTo(heirs, event, s.env.Now())}
	change.GiveUp(stranded.ID)
	err = s.env.Store.Commit(change, s.env.Now())
	if errors.Is(err, store.ErrConflict) {
		return true, nil // another node has seen to it
	}
	return err == nil, err
}
