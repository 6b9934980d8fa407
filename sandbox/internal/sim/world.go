// Package sim is what the gateway simulators share: a clock, a ledger, open
// checkouts and an outbox of notifications.
//
// One lock guards all of it, and the simulators' own state too. World takes
// the lock and calls the simulators, which answer through Core.
package sim

import (
	"context"
	"net/http"
	"slices"
	"sync"
)

// Gateway names a simulated gateway.
type Gateway string

// Core is the state that simulators work on. Its methods need the lock, which
// is held whenever World calls a simulator or runs a timer.
type Core struct {
	clock
	ledger
	outbox
	sessions map[string]Session
	quirks   map[quirkScope]bool
}

// World runs the simulators. It is safe for concurrent use.
type World struct {
	mu         sync.Mutex
	core       Core
	simulators []Simulator
	traffic    traffic

	client    *http.Client
	couriers  sync.WaitGroup
	advancing chan struct{} // holds a token while Advance runs
	life      context.Context
	end       context.CancelFunc
}

// NewWorld starts a world with one simulator from each constructor.
func NewWorld(anyHost bool, constructors ...func(*Core) Simulator) *World {
	w := &World{
		core:      Core{ledger: newLedger(), outbox: newOutbox(), sessions: map[string]Session{}, quirks: map[quirkScope]bool{}},
		traffic:   traffic{calls: map[callClass]int{}},
		client:    newClient(anyHost),
		advancing: make(chan struct{}, 1),
	}
	w.core.now = w.core.Now
	w.life, w.end = context.WithCancel(context.Background())
	for _, construct := range constructors {
		w.simulators = append(w.simulators, construct(&w.core))
	}
	return w
}

// Close stops the timers and breaks off notifications in flight.
func (w *World) Close() {
	w.mu.Lock()
	w.end()
	w.core.stopAlarm()
	w.mu.Unlock()
	w.couriers.Wait()
	w.client.CloseIdleConnections()
}

// With runs fn on a gateway's simulator under the lock, and waits for the
// synchronous notifications that it made.
func (w *World) With(ctx context.Context, gateway Gateway, fn func(Simulator) error) error {
	at := slices.IndexFunc(w.simulators, func(s Simulator) bool { return s.Profile().Gateway == gateway })
	return w.change(ctx, func() error { return fn(w.simulators[at]) })
}

// change runs fn under the lock, then waits, unlocked, for the synchronous
// notifications that it made.
func (w *World) change(ctx context.Context, fn func() error) error {
	awaited, err := w.locked(ctx, true, fn)
	if err != nil {
		return err
	}
	return w.await(ctx, awaited)
}

// locked runs fn under the lock and starts the sends that it asked for. If the
// caller will wait, it returns the synchronous ones.
func (w *World) locked(ctx context.Context, willWait bool, fn func() error) ([]*send, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.life.Err() != nil {
		return nil, ErrClosed
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	err := fn()
	w.setAlarm()
	return w.dispatch(willWait), err
}

func (w *World) await(ctx context.Context, sends []*send) error {
	for _, s := range sends {
		select {
		case <-s.done:
		case <-ctx.Done():
			return ctx.Err()
		case <-w.life.Done():
			return ErrClosed
		}
	}
	return nil
}

// SetNotifyURL changes the URL in a gateway's panel.
func (w *World) SetNotifyURL(gateway Gateway, address string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.core.panelURLs[gateway] = address
}
