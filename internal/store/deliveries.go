package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// DeliveryID identifies a Delivery.
type DeliveryID string

// DeliveryState is where a delivery stands.
type DeliveryState string

// The states of a delivery.
const (
	DeliveryPending   DeliveryState = "pending"
	DeliveryDelivered DeliveryState = "delivered"
	DeliveryFailed    DeliveryState = "failed"
)

// Delivery is the sending of one event to one endpoint.
type Delivery struct {
	ID      DeliveryID
	Event   payment.EventID
	Account payment.AccountID
	Payment payment.ID
	// Endpoint is the id of an added one, or the name of one in the settings.
	Endpoint  string
	State     DeliveryState
	CreatedAt time.Time
	// DueAt is the time of the next try, while the delivery is pending. It is zero for one that is parked, since its
	// endpoint is disabled or has left the settings.
	DueAt time.Time
	// Failures counts the tries of the schedule, whose next is at ScheduledAt. One that is made earlier is extra, and
	// cannot be before NotBefore, which comes from the shop's Retry-After or from the rest that Wake gives.
	Failures               int
	ScheduledAt, NotBefore time.Time
	// Replaced is set when its failure calls for nothing: the event was sent again, or the endpoint was deleted.
	Replaced bool
	Tries    []Try
}

// LongestRetryWait bounds the time between a delivery's tries.
const LongestRetryWait = 24 * time.Hour

const (
	// parkedAt is a due time that never comes.
	parkedAt     = "4000000000000000000"
	parkedMicros = 4000000000000000000
	// The first condition lets the partial index apply.
	isPending = `state <> 'delivered' AND state = 'pending'`
	isFailed  = `state <> 'delivered' AND state = 'failed' AND replaced = 0`
)

// Try is one request to a shop.
type Try struct {
	At     time.Time `json:"at"`
	Millis int64     `json:"duration_ms"`
	// Status is zero when no answer came, and Error says why.
	Status int    `json:"status,omitempty"`
	Error  string `json:"error,omitempty"`
	Reply  string `json:"reply,omitempty"`
}

// Succeeded reports whether the shop took the event.
func (t Try) Succeeded() bool { return t.Status >= 200 && t.Status < 300 }

var (
	insertDeliveries = inserting("deliveries", "id event_id payment_id account endpoint state created_at:bigint due_at:bigint tries", "", nil)
	updateDeliveries = updating("deliveries", "id", "state due_at:bigint failures:bigint scheduled_at:bigint not_before:bigint tries", "", "t.state = 'pending'")
)

// write inserts a delivery that is due at once.
func (d Delivery) write(w *write) {
	created := d.CreatedAt.UnixMicro()
	w.add(insertDeliveries, string(d.ID), string(d.Event), string(d.Payment), string(d.Account), text(d.Endpoint), string(DeliveryPending), created, created, "[]")
}

const selectDeliveries = `SELECT id, event_id, payment_id, account, endpoint, state, created_at, coalesce(due_at, 0), failures, scheduled_at,
	not_before, replaced = 1, tries FROM deliveries`

func scanDelivery(rows *sql.Rows) (d Delivery, err error) {
	var created, due, scheduled, notBefore int64
	var tries []byte
	err = rows.Scan(&d.ID, &d.Event, &d.Payment, &d.Account, &d.Endpoint, &d.State, &created, &due, &d.Failures, &scheduled, &notBefore, &d.Replaced, &tries)
	d.CreatedAt = fromMicros(created)
	d.ScheduledAt = fromMicrosOrZero(scheduled)
	d.NotBefore = fromMicrosOrZero(notBefore)
	if due != parkedMicros {
		d.DueAt = fromMicrosOrZero(due)
	}
	if json.Unmarshal(tries, &d.Tries) != nil {
		d.Tries = []Try{} // they are only a record, and losing it must not stop the delivery
	}
	return d, err
}

// Delivery reads one delivery.
func (s *Store) Delivery(ctx context.Context, id DeliveryID) (Delivery, error) {
	return one(collect(ctx, s.engine, selectDeliveries+` WHERE id = $1`, []any{string(id)}, scanDelivery))
}

// Deliveries lists an event's deliveries, oldest first.
func (s *Store) Deliveries(ctx context.Context, event payment.EventID) ([]Delivery, error) {
	return collect(ctx, s.engine, selectDeliveries+` WHERE event_id = $1 ORDER BY id`, []any{text(event)}, scanDelivery)
}

// SaveDelivery makes a change also record a pending delivery's tries, state and schedule.
func (c *Change) SaveDelivery(d Delivery) {
	tries, _ := json.Marshal(d.Tries) // they hold nothing that fails to encode
	c.rows = append(c.rows, row{updateDeliveries, []any{
		string(d.ID), string(d.State), nullableTime(d.DueAt), int64(d.Failures), microsOrZero(d.ScheduledAt), microsOrZero(d.NotBefore), string(tries),
	}})
}

// ParkDelivery makes a change also stop a pending delivery from coming due.
func (c *Change) ParkDelivery(id DeliveryID) {
	c.exec(`UPDATE deliveries SET due_at = `+parkedAt+` WHERE id = $1 AND state = 'pending'`, string(id))
}

// Replace makes a change also note that a delivery's event has been sent again. If it is pending, it goes on.
func (c *Change) Replace(id DeliveryID) {
	c.exec(`UPDATE deliveries SET replaced = 1 WHERE id = $1 AND state <> 'delivered'`, string(id))
}

// GiveUp makes a change also end a delivery whose failure calls for nothing. The change conflicts if it has been
// delivered or given up already.
func (c *Change) GiveUp(id DeliveryID) {
	c.guard(`UPDATE deliveries SET state = 'failed', due_at = NULL, replaced = 1 WHERE id = $1
		AND (state = 'pending' OR state = 'failed' AND replaced = 0)`, string(id))
}
