// Package jobs schedules what no request waits for: webhooks, messages that name no payment, and payments whose due time has come.
package jobs

import (
	"context"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/alerts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// A lease outlasts its work's usual calls. If it does not, a query or a webhook is repeated, which is harmless.
	gatewayLease  = time.Minute
	deliveryLease = 2 * webhooks.DeliveryTimeout
)

// Options are what the jobs work with.
type Options struct {
	Env        *core.Env
	Worker     payments.Worker
	Inbox      payments.Inbox
	Endpoints  *webhooks.Endpoints
	Sender     *webhooks.Sender
	Accounts   *accounts.Directory
	Statements *statements.Statements
	// Alerts is nil if nobody is to be mailed.
	Alerts *alerts.Watcher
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
	queues := o.Env.Store.Queues
	start := func(d duty) {
		d.now, d.log = o.Env.Now, o.Env.Log
		j.loops.Go(func() { d.dispatch(ctx) })
	}
	start(duty{queue: queues.Payments, lease: gatewayLease, work: func(ctx context.Context, id string) error {
		return o.Worker.RunDueWork(ctx, payment.ID(id))
	}})
	start(duty{queue: queues.Lookups, lease: gatewayLease, work: func(ctx context.Context, id string) error {
		return o.Inbox.LookUp(ctx, store.NotificationID(id))
	}})
	start(duty{queue: queues.Deliveries, only: o.Sender.Lanes(), lease: deliveryLease, work: func(ctx context.Context, id string) error {
		return o.Sender.Deliver(ctx, store.DeliveryID(id))
	}})
	j.loops.Go(func() {
		if err := safely(func() error { return o.Endpoints.RerouteStranded(ctx) }); err != nil && ctx.Err() == nil {
			o.Env.Log.ErrorContext(ctx, "undelivered events were not rerouted", "error", err)
		}
	})
	for _, c := range chores(o) {
		j.loops.Go(func() { c.repeat(ctx, o.Env.Log) })
	}
	j.loops.Go(func() { setAsideDamaged(ctx, o) })
	return j
}

// Stop lets the work under way finish.
func (j *Jobs) Stop() {
	j.stop()
	j.loops.Wait()
}
