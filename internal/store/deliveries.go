package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"github.com/recaudo/recaudo/internal/payment"
)

// DeliveryID identifies the sending of one event to one endpoint.
type DeliveryID string

// DeliveryState is where a delivery stands.
type DeliveryState string

// The states of a delivery.
const (
	DeliveryPending   DeliveryState = "pending"
	DeliveryDelivered DeliveryState = "delivered"
	DeliveryFailed    DeliveryState = "failed"
)

// Delivery is the truth about a webhook; its job only says when to look.
type Delivery struct {
	ID        DeliveryID
	Event     payment.EventID
	Account   payment.AccountID
	Payment   payment.ID
	Endpoint  string
	State     DeliveryState
	CreatedAt time.Time
	Tries     []Try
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

// DeliverJob asks for a delivery's next try.
type DeliverJob struct {
	Delivery DeliveryID `json:"delivery"`
}

// Kind implements river.JobArgs.
func (DeliverJob) Kind() string { return "deliver" }

// DeliveryQueue is an endpoint's own queue, so that a slow one holds up no other.
func DeliveryQueue(endpoint string) string {
	return fmt.Sprintf("webhook_%.8x", sha256.Sum256([]byte(endpoint)))
}

var insertDeliveries = inserting("deliveries", "id event_id payment_id account endpoint state created_at:bigint tries", "", nil)

func (d Delivery) write(w *write) {
	w.insert(insertDeliveries, string(d.ID), string(d.Event), string(d.Payment), string(d.Account), text(d.Endpoint), string(DeliveryPending), d.CreatedAt.UnixMicro(), "[]")
	w.jobs = append(w.jobs, d.job())
}

func (d Delivery) job() river.InsertManyParams {
	// River's attempts are spent only on crashes and database errors; the shop's failures snooze the job.
	return river.InsertManyParams{Args: DeliverJob{d.ID}, InsertOpts: &river.InsertOpts{Queue: DeliveryQueue(d.Endpoint), MaxAttempts: 10_000}}
}

const selectDeliveries = `SELECT id, event_id, payment_id, account, endpoint, state, created_at, tries FROM deliveries`

func scanDelivery(rows *sql.Rows) (d Delivery, err error) {
	var created int64
	var tries []byte
	if err := rows.Scan(&d.ID, &d.Event, &d.Payment, &d.Account, &d.Endpoint, &d.State, &created, &tries); err != nil {
		return d, err
	}
	d.CreatedAt = fromMicros(created)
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

// SaveDelivery records a pending delivery's tries and state.
func (s *Store) SaveDelivery(d Delivery) error {
	tries, err := json.Marshal(d.Tries)
	if err != nil {
		return err
	}
	return s.exec(`UPDATE deliveries SET state = $1, tries = $2 WHERE id = $3 AND state = 'pending'`, string(d.State), string(tries), string(d.ID))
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
	c.guard(`UPDATE deliveries SET state = 'failed' WHERE id = $1 AND state = 'pending'`, string(id))
}
