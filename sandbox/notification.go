package sandbox

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Notification is a message from a gateway to the shop's server.
type Notification struct {
	ID             string
	Gateway        Gateway
	Reference, URL string
	// Body is that of the first call. Later ones may be rebuilt.
	Body  string
	State NotificationState
	Tries []Try
}

// Try is one call to the shop's server.
type Try struct {
	// At is on the sandbox's clock.
	At time.Time
	// Status is the HTTP status and Reply the first 256 bytes of the answer. If there was none, Error says why.
	Status       int
	Reply, Error string
}

// NotificationState is how far a notification has got.
type NotificationState string

// The states of a notification.
const (
	NotificationQueued    = NotificationState(sim.NotificationQueued) // delayed, or its first call is under way
	NotificationHeld      = NotificationState(sim.NotificationHeld)
	NotificationDropped   = NotificationState(sim.NotificationDropped)
	NotificationRetrying  = NotificationState(sim.NotificationRetrying)
	NotificationDelivered = NotificationState(sim.NotificationDelivered)
	NotificationFailed    = NotificationState(sim.NotificationFailed) // the gateway has given up
)

// Notifications lists the last 10,000 notifications, oldest first.
func (s *Sandbox) Notifications() []Notification {
	var log []Notification
	for _, n := range s.world.Notifications() {
		shown := Notification{ID: n.ID, Gateway: Gateway(n.Gateway), Reference: n.Reference, URL: n.URL, Body: n.Body, State: NotificationState(n.State)}
		for _, try := range n.Tries {
			shown.Tries = append(shown.Tries, Try{At: try.At, Status: try.Status, Reply: try.Reply, Error: try.Error})
		}
		log = append(log, shown)
	}
	return log
}

// Delivery disturbs notifications. Of Drop, Hold and Delay, the first that is set applies.
type Delivery struct {
	// Drop loses them, and Hold keeps them for [Sandbox.Deliver].
	Drop, Hold bool
	// Delay sends them later, on the sandbox's clock.
	Delay time.Duration
	// Repeat follows the first call with that many identical copies.
	Repeat int

	_ extensible
}

// SetDelivery disturbs the notifications made from now on, which are still
// logged. The zero Delivery restores normal service; it releases nothing held.
func (s *Sandbox) SetDelivery(delivery Delivery) {
	s.world.SetDelivery(sim.Delivery{Drop: delivery.Drop, Hold: delivery.Hold, Delay: delivery.Delay, Repeat: delivery.Repeat})
}

// SetNotifyURL changes an entry of [Options.NotifyURLs], for a shop that starts after the sandbox.
func (s *Sandbox) SetNotifyURL(gateway Gateway, address string) {
	s.world.SetNotifyURL(sim.Gateway(gateway), address)
}

// Deliver sends notifications now, in the order given, waiting for each answer.
// One that was never sent goes as it was made. Any other is a manual resend: it
// is rebuilt, and goes to the URL in [Options.NotifyURLs] if there is one.
// A refusal by the shop is not an error; it shows in [Sandbox.Notifications].
func (s *Sandbox) Deliver(ctx context.Context, ids ...string) error {
	return s.world.Deliver(ctx, ids)
}

// Flush waits until no notification that is due is unsent or in flight.
func (s *Sandbox) Flush(ctx context.Context) error { return s.world.Flush(ctx) }
