package sim

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// LogSize is how many notifications are kept. Older ones are still sent and retried.
const LogSize = 10_000

// Delivery disturbs notifications. Drop outranks Hold, and Hold outranks Delay.
type Delivery struct {
	Drop   bool          // lose them
	Hold   bool          // keep them until Deliver names them
	Delay  time.Duration // send them this much later, on the simulated clock
	Repeat int           // follow the first call with this many identical copies
}

// NotificationState is how far a notification has got.
type NotificationState string

// The states of a notification.
const (
	NotificationQueued    NotificationState = "queued"
	NotificationHeld      NotificationState = "held"
	NotificationDropped   NotificationState = "dropped"
	NotificationRetrying  NotificationState = "retrying"
	NotificationDelivered NotificationState = "delivered"
	NotificationFailed    NotificationState = "failed"
)

// Notification is a message from a gateway to a shop's server.
type Notification struct {
	ID        string            `json:"id"`
	Gateway   Gateway           `json:"gateway"`
	Reference string            `json:"reference"`
	URL       string            `json:"url"`
	Body      string            `json:"body"` // of the first call; later ones are rebuilt
	State     NotificationState `json:"state"`
	Tries     []Try             `json:"tries"`
}

// Try is one call to the shop's server.
type Try struct {
	At     time.Time `json:"at"`              // on the simulated clock
	Status int       `json:"status"`          // zero if there was no answer
	Reply  string    `json:"reply"`           // the first 256 bytes
	Error  string    `json:"error,omitempty"` // why there was no answer
}

// Round is the reason for a call.
type Round int

// The rounds.
const (
	FirstCall Round = iota
	Retry
	ManualResend
)

// Policy is how a gateway delivers its notifications.
type Policy struct {
	Synchronous     bool // whoever caused the notification waits for the first call
	FollowsRedirect bool
	ContentType     string
	Timeout         time.Duration
	Accepts         func(status int) bool
	// NextRetry says when to call again after so many failed calls, if at all.
	NextRetry func(failures int, now time.Time) (time.Time, bool)
	// Sign, if set, adds what a call carries outside its body. It runs without the lock.
	Sign func(r *http.Request, body string, now time.Time)
}

// RetryAfter is the NextRetry of a gateway that waits so long after each failed call, and then gives up.
func RetryAfter(waits []time.Duration) func(failures int, now time.Time) (time.Time, bool) {
	return func(failures int, now time.Time) (time.Time, bool) {
		if failures > len(waits) {
			return time.Time{}, false
		}
		return now.Add(waits[failures-1]), true
	}
}

// Message is a notification to make.
type Message struct {
	Policy     *Policy
	Checkout   Checkout
	URL        string // empty for the one in the gateway's panel
	PanelFirst bool   // the panel's URL, if there is one, outranks URL
	// Build makes the body of a call, counted from 1. It runs under the lock.
	Build func(round Round, call int) string
}

type notification struct {
	Notification
	policy   *Policy
	build    func(Round, int) string
	copies   int
	calls    int
	failures int
}

type outbox struct {
	panelURLs map[Gateway]string
	delivery  Delivery
	serial    int
	log       []*notification
	logged    map[string]*notification
	queue
}

func newOutbox() outbox {
	return outbox{panelURLs: map[Gateway]string{}, logged: map[string]*notification{}, queue: newQueue()}
}

// Notify logs a notification and, unless the Delivery forbids it, has it sent
// once the lock is released. It returns the notification's id.
func (c *Core) Notify(m Message) string {
	if m.PanelFirst {
		m.URL = cmp.Or(c.panelURLs[m.Checkout.Gateway], m.URL)
	}
	c.serial++
	n := &notification{policy: m.Policy, build: m.Build, copies: max(c.delivery.Repeat, 0), Notification: Notification{
		ID:        "ntf_" + strconv.Itoa(c.serial),
		Gateway:   m.Checkout.Gateway,
		Reference: m.Checkout.Reference,
		URL:       cmp.Or(m.URL, c.panelURLs[m.Checkout.Gateway]),
		Body:      m.Build(FirstCall, 1),
		State:     NotificationQueued,
		Tries:     []Try{},
	}}
	if len(c.log) == LogSize {
		delete(c.logged, c.log[0].ID)
		c.log[0] = nil
		c.log = c.log[1:]
	}
	c.log = append(c.log, n)
	c.logged[n.ID] = n

	switch {
	case c.delivery.Drop:
		n.State = NotificationDropped
	case c.delivery.Hold:
		n.State = NotificationHeld
	case c.delivery.Delay > 0:
		c.At(c.Now().Add(c.delivery.Delay), func() { c.request(n, FirstCall) })
	default:
		c.request(n, FirstCall)
	}
	return n.ID
}

// Logged returns those of the notifications that are still in the log.
func (c *Core) Logged(ids []string) (found []Notification) {
	for _, id := range ids {
		if n := c.logged[id]; n != nil {
			found = append(found, n.snapshot())
		}
	}
	return found
}

// Resend sends a logged notification again, as Deliver does.
func (c *Core) Resend(n Notification) { c.request(c.logged[n.ID], ManualResend) }

func (n *notification) snapshot() Notification {
	copied := n.Notification
	copied.Tries = slices.Clone(n.Tries)
	return copied
}

// conclude records how a call went, and plans the retry that a failure earns.
func (c *Core) conclude(n *notification, round Round, tries []Try) {
	n.Tries = append(n.Tries, tries...)
	if slices.ContainsFunc(tries, func(t Try) bool { return n.policy.Accepts(t.Status) }) {
		n.State = NotificationDelivered
	}
	if n.State == NotificationDelivered || round == ManualResend {
		return
	}
	n.failures++
	n.State = NotificationFailed
	if due, again := n.policy.NextRetry(n.failures, c.Now()); again && n.URL != "" {
		n.State = NotificationRetrying
		c.At(due, func() { c.request(n, Retry) })
	}
}

// SetDelivery applies to the notifications made from now on.
func (w *World) SetDelivery(d Delivery) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.core.delivery = d
}

// Notifications lists the log, oldest first.
func (w *World) Notifications() []Notification {
	w.mu.Lock()
	defer w.mu.Unlock()
	list := make([]Notification, len(w.core.log))
	for i, n := range w.core.log {
		list[i] = n.snapshot()
	}
	return list
}

// Deliver sends notifications one after the other. It sends none if an id is unknown.
func (w *World) Deliver(ctx context.Context, ids []string) error {
	chosen := make([]*notification, len(ids))
	err := w.change(ctx, func() error {
		for i, id := range ids {
			if chosen[i] = w.core.logged[id]; chosen[i] == nil {
				return fmt.Errorf("%w: notification %q is not among the last %d", ErrNotFound, id, LogSize)
			}
		}
		return nil
	})
	for i := 0; err == nil && i < len(chosen); i++ {
		err = w.change(ctx, func() error {
			w.core.request(chosen[i], ManualResend)
			return nil
		})
	}
	return err
}
