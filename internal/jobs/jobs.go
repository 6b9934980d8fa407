// Package jobs runs what no request waits for: webhooks, messages that name no payment, and payments whose due time has come.
package jobs

import (
	"context"
	"database/sql"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	workersPerEndpoint = 32
	jobTimeout         = deliveryTimeout + 10*time.Second
	// River looks for a crashed node's jobs every 30 seconds, so they resume within about 70.
	rescueAfter = jobTimeout + 5*time.Second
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
	river *river.Client[*sql.Tx]
	stop  context.CancelFunc
	loops sync.WaitGroup
}

// Start begins the work.
func Start(ctx context.Context, o Options) (*Jobs, error) {
	ctx = context.WithoutCancel(ctx)
	workers := river.NewWorkers()
	river.AddWorker(workers, newDeliverer(o))
	river.AddWorker(workers, lookUpWorker{service: o.Service})
	queues := map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 8}, store.LookUpQueue: {MaxWorkers: lookUpWorkers}}
	for _, hook := range o.Webhooks {
		queues[store.DeliveryQueue(hook.Name)] = river.QueueConfig{MaxWorkers: workersPerEndpoint}
	}
	client, err := river.NewClient(o.Store.JobDriver(), &river.Config{
		Workers: workers, Queues: queues, Logger: slog.New(warningsOnly{o.Log.Handler()}),
		FetchCooldown: 2 * time.Millisecond, FetchPollInterval: 500 * time.Millisecond,
		JobTimeout: jobTimeout, RescueStuckJobsAfter: rescueAfter, RetryPolicy: retrySoon{},
		// Our own tables hold the history.
		CompletedJobRetentionPeriod: time.Minute,
	})
	if err != nil {
		return nil, err
	}
	if err := client.Start(ctx); err != nil {
		return nil, err
	}
	j := &Jobs{river: client}
	ctx, j.stop = context.WithCancel(ctx)
	j.loops.Go(func() { newTender(o).run(ctx) })
	j.loops.Go(func() {
		if err := o.Service.RerouteDeliveries(ctx); err != nil && ctx.Err() == nil {
			o.Log.ErrorContext(ctx, "undelivered events were not rerouted", "error", err)
		}
	})
	j.loops.Go(func() { tidyHourly(ctx, o) })
	return j, nil
}

// Stop lets the work under way finish.
func (j *Jobs) Stop(ctx context.Context) error {
	j.stop()
	err := j.river.Stop(ctx)
	j.loops.Wait()
	return err
}

func tidyHourly(ctx context.Context, o Options) {
	for {
		if err := o.Service.Tidy(ctx); err != nil && ctx.Err() == nil {
			o.Log.ErrorContext(ctx, "tidying failed", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Hour):
		}
	}
}

// warningsOnly keeps River's chatter out of the log.
type warningsOnly struct{ slog.Handler }

func (warningsOnly) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
