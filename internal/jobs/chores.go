package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/webhooks"
)

// chore is work that runs at the start, and then again and again. Each is safe on several nodes at once.
type chore struct {
	name  string
	every time.Duration
	work  func(context.Context) error
}

func chores(o Options) []chore {
	clock := &waryClock{now: o.Env.Now}
	all := []chore{
		{"serving the query queues", payments.QueueInterval, o.Worker.ServeQueues},
		{"checking the clock", time.Second, o.Worker.AllowForClock},
		{"looking for missing accounts", time.Minute, o.Worker.FollowAccounts},
		{"following failing webhooks", webhooks.OutageInterval, o.Sender.FollowOutages},
		{"following parked webhooks", time.Minute, o.Sender.FollowParked},
		{"finishing imports", 5 * time.Second, o.Statements.FinishAbandoned},
		{"tidying", time.Hour, func(ctx context.Context) error { return o.Worker.Tidy(ctx, clock.read()) }},
	}
	if o.Alerts == nil {
		return all
	}
	return append(all, chore{"mailing alerts", 100 * time.Millisecond, o.Alerts.Watch}, chore{"trying credentials", time.Second, o.Accounts.FollowCredentials})
}

func (c chore) repeat(ctx context.Context, log *slog.Logger) {
	for ctx.Err() == nil {
		wait := c.every
		if err := safely(func() error { return c.work(ctx) }); err != nil && ctx.Err() == nil {
			log.ErrorContext(ctx, c.name+" failed", "error", err)
			wait = max(wait, pauseAfterError)
		}
		pause(ctx, wait)
	}
}

// waryClock is for work that cannot be undone. It believes a jump forward only if the next reading bears it out.
type waryClock struct {
	now func() time.Time
	// last was read at lastAt, by the process's own count, which no setting of the clock moves.
	last, lastAt time.Time
}

func (c *waryClock) read() time.Time {
	now := c.now()
	expected := c.last.Add(time.Since(c.lastAt))
	jumped := !c.last.IsZero() && now.Sub(expected) > payment.ClockTolerance
	c.last = now
	c.lastAt = time.Now()
	if jumped {
		return expected
	}
	return now
}

// setAsideDamaged flags the payments that a request or a list could not work with.
func setAsideDamaged(ctx context.Context, o Options) {
	for {
		select {
		case <-ctx.Done():
			return
		case damage := <-o.Env.Store.DamageReports():
			if err := safely(func() error { return o.Worker.SetAside(ctx, damage) }); err != nil && ctx.Err() == nil {
				o.Env.Log.ErrorContext(ctx, "a damaged payment was not flagged", "payment", damage.Payment, "error", err)
			}
		}
	}
}

// panicError is a panic that was stopped before it could end the process.
type panicError struct {
	cause any
	stack []byte
}

func (e *panicError) Error() string { return fmt.Sprintf("panic: %v\n%s", e.cause, e.stack) }

func safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &panicError{cause, debug.Stack()}
		}
	}()
	return work()
}

func pause(ctx context.Context, wait time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
