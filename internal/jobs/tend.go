package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	pollInterval = 250 * time.Millisecond
	// An account has its own few workers, so that one slow gateway holds up no other.
	workersPerAccount = 8
	maxWorkers        = 256
	lease             = time.Minute
	pauseAfterError   = 2 * time.Second
)

// tender hands due payments to the service. A payment's due time commits with its state, so there is no job to lose.
type tender struct {
	Options
	running  map[payment.ID]bool
	load     map[payment.AccountID]int
	finished chan store.DuePayment
}

func newTender(o Options) *tender {
	return &tender{o, map[payment.ID]bool{}, map[payment.AccountID]int{}, make(chan store.DuePayment, maxWorkers)}
}

func (t *tender) run(ctx context.Context) {
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	for ctx.Err() == nil {
		if err := t.dispatch(ctx); err != nil && ctx.Err() == nil {
			t.Log.ErrorContext(ctx, "due payments cannot be read", "error", err)
			pause(ctx)
		}
		select {
		case due := <-t.finished:
			t.finish(due)
		case <-t.Store.Due():
		case <-poll.C:
		case <-ctx.Done():
		}
		for len(t.finished) > 0 {
			t.finish(<-t.finished)
		}
	}
	for len(t.running) > 0 {
		t.finish(<-t.finished)
	}
}

func (t *tender) finish(due store.DuePayment) {
	delete(t.running, due.ID)
	if t.load[due.Account]--; t.load[due.Account] == 0 {
		delete(t.load, due.Account)
	}
}

// dispatch reads again whenever an account fills up, since its backlog may have hidden the others'.
func (t *tender) dispatch(ctx context.Context) error {
	for filled := true; filled && len(t.running) < maxWorkers; {
		var full []payment.AccountID
		for account, load := range t.load {
			if load >= workersPerAccount {
				full = append(full, account)
			}
		}
		list, err := t.Store.DuePayments(ctx, t.Service.Now(), full, len(t.running)+workersPerAccount)
		if err != nil {
			return err
		}
		filled = false
		for _, due := range list {
			if t.running[due.ID] || t.load[due.Account] >= workersPerAccount || len(t.running) >= maxWorkers {
				continue
			}
			t.running[due.ID] = true
			t.load[due.Account]++
			filled = filled || t.load[due.Account] == workersPerAccount
			go t.work(ctx, due)
		}
	}
	return nil
}

func (t *tender) work(ctx context.Context, due store.DuePayment) {
	defer func() { t.finished <- due }()
	now := t.Service.Now()
	release, err := t.Store.Lease(due.ID, now, now.Add(lease))
	if errors.Is(err, store.ErrConflict) {
		return
	}
	if err == nil {
		err = errors.Join(t.Service.Tend(ctx, due.ID), release())
	}
	if err != nil && ctx.Err() == nil {
		t.Log.ErrorContext(ctx, "a due payment was not tended", "payment", due.ID, "error", err)
		pause(ctx)
	}
}

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(pauseAfterError):
	}
}
