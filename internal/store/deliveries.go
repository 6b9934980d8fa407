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
	ID        DeliveryID
	Event     payment.EventID
	Account   payment.AccountID
	Payment   payment.ID
	Endpoint  string
	State     DeliveryState
	CreatedAt time.Time
	// DueAt is the time of the next try, while the delivery is pending.
	DueAt time.Time
	Tries []Try
}

// Try is one request to a shop.
type Try struct {
	At     time.Time `json:"at"`
	Millis int64     `json:"duration_ms"`
	// Status is zero when no answer came, and Error says why.
	Status int    `json:"status,omitempty"`
	Error  string `json:"error,omitempty"`
	Reply  string `json:"reply,omitempty"`
}

var (
	insertDeliveries = inserting("deliveries", "id event_id payment_id account endpoint state created_at:bigint due_at:bigint tries", "", nil)
	updateDeliveries = updating("deliveries", "id", "state due_at:bigint tries", "", "t.state = 'pending'")
)

// write inserts a delivery that is due at once.
func (d Delivery) write(w *write) {
	created := d.CreatedAt.UnixMicro()
	w.add(insertDeliveries, string(d.ID), string(d.Event), string(d.Payment), string(d.Account), text(d.Endpoint), string(DeliveryPending), created, created, "[]")
}

const selectDeliveries = `SELECT id, event_id, payment_id, account, endpoint, state, created_at, due_at, tries FROM deliveries`

func scanDelivery(rows *sql.Rows) (d Delivery, err error) {
	var created int64
	var due sql.NullInt64
	var tries []byte
	if err := rows.Scan(&d.ID, &d.Event, &d.Payment, &d.Account, &d.Endpoint, &d.State, &created, &due, &tries); err != nil {
		return d, err
	}
	if d.CreatedAt = fromMicros(created); due.Valid {
		d.DueAt = fromMicros(due.Int64)
	}
	return d, json.Unmarshal(tries, &d.Tries)
}

// Delivery reads one delivery.
func (s *Store) Delivery(ctx context.Context, id DeliveryID) (Delivery, error) {
	return one(collect(ctx, s.engine, selectDeliveries+` WHERE id = $1`, []any{string(id)}, scanDelivery))
}

// Deliveries lists an event's deliveries, oldest first.
func (s *Store) Deliveries(ctx context.Context, event payment.EventID) ([]Delivery, error) {
	return collect(ctx, s.engine, selectDeliveries+` WHERE event_id = $1 ORDER BY id`, []any{text(event)}, scanDelivery)
}

// SaveDelivery records a pending delivery's tries, state and due time.
func (s *Store) SaveDelivery(d Delivery) error {
	tries, err := json.Marshal(d.Tries)
	if err != nil {
		return err
	}
	return s.writeRow(updateDeliveries, string(d.ID), string(d.State), nullableTime(d.DueAt), string(tries))
}

// DeliveryFilter chooses deliveries that have not succeeded.
type DeliveryFilter struct {
	Page
	State DeliveryState
	// Failing keeps those that have been tried, and not resent since.
	Failing bool
	// Except leaves out these endpoints.
	Except []string
}

// Undelivered lists pending or failed deliveries, newest first.
func (s *Store) Undelivered(ctx context.Context, filter DeliveryFilter) ([]Delivery, error) {
	var c conditions
	c.add("state <> 'delivered'")
	addText(&c, "state = ?", filter.State)
	addList(&c, "account IN", filter.Accounts)
	if filter.Failing {
		c.add("tries <> '[]' AND " + notResent)
	}
	addList(&c, "endpoint NOT IN", filter.Except)
	query := selectDeliveries + c.page("id DESC", filter.Limit)
	return collect(ctx, s.engine, query, c.args, scanDelivery)
}

// GiveUp makes a change also fail a pending delivery. The change conflicts if it is not pending any more.
func (c *Change) GiveUp(id DeliveryID) {
	c.guard(`UPDATE deliveries SET state = 'failed', due_at = NULL WHERE id = $1 AND state = 'pending'`, string(id))
}
