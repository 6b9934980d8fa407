// Package jobs runs what no request waits for: webhooks, messages that name no payment, and payments whose due time has come.
package jobs

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// A lease outlasts its work's usual calls. If it does not, a query or a webhook is repeated, which is harmless.
	gatewayLease  = time.Minute
	deliveryLease = 2 * deliveryTimeout
)

// Options are what the jobs work with.
type Options struct {
	Service  *service.Service
	Store    *store.Store
	Webhooks []config.Webhook
	// Retries replaces the waits between a webhook's tries, if set.
	Retries []time.Duration
	Log     *slog.Logger
}

// Jobs is the background work of one node.
type Jobs struct {
	stop  context.CancelFunc
	loops sync.WaitGroup
}

// Start begins the work.
func Start(ctx context.Context, o Options) *Jobs {
	j := new(Jobs)
	ctx, j.stop = context.WithCancel(context.WithoutCancel(ctx))
	start := func(d duty) {
		d.now, d.log = o.Service.Now, o.Log
		j.loops.Go(func() { d.dispatch(ctx) })
	}
	start(duty{queue: o.Store.Queues.Payments, lease: gatewayLease, work: func(ctx context.Context, id string) error {
		return o.Service.Tend(ctx, payment.ID(id))
	}})
	start(duty{queue: o.Store.Queues.Lookups, lease: gatewayLease, work: func(ctx context.Context, id string) error {
		return o.Service.LookUp(ctx, store.NotificationID(id))
	}})
	if d := newDeliverer(o); len(d.hooks) > 0 {
		start(duty{queue: o.Store.Queues.Deliveries, only: slices.Collect(maps.Keys(d.hooks)), lease: deliveryLease, work: d.deliver})
	}
	j.loops.Go(func() {
		if err := o.Service.RerouteDeliveries(ctx); err != nil && ctx.Err() == nil {
			o.Log.ErrorContext(ctx, "undelivered events were not rerouted", "error", err)
		}
	})
	j.loops.Go(func() { tidyHourly(ctx, o) })
	return j
}

// Stop lets the work under way finish.
func (j *Jobs) Stop() {
	j.stop()
	j.loops.Wait()
}

func tidyHourly(ctx context.Context, o Options) {
	for ctx.Err() == nil {
		if err := o.Service.Tidy(ctx); err != nil && ctx.Err() == nil {
			o.Log.ErrorContext(ctx, "tidying failed", "error", err)
		}
		pause(ctx, time.Hour)
	}
}

func pause(ctx context.Context, wait time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
