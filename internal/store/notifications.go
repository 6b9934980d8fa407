package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// NotificationID identifies a stored message.
type NotificationID string

// Outcome is what a message did.
type Outcome string

// The outcomes.
const (
	Applied          Outcome = "applied"
	Repeated         Outcome = "repeated"
	AmountMismatch   Outcome = "amount_mismatch"
	Unproven         Outcome = "unproven"
	UnknownReference Outcome = "unknown_reference"
	Queried          Outcome = "queried"
	Refused          Outcome = "refused"
	Ignored          Outcome = "ignored"
)

// Notification is a gateway's message as it arrived, and what came of it.
type Notification struct {
	ID         NotificationID
	Account    payment.AccountID
	Payment    payment.ID
	Reference  string
	Outcome    Outcome
	Cause      string
	Source     string
	ReceivedAt time.Time
	Query      []byte
	// Headers are only those that the gateway signs.
	Headers map[string]string
	Body    []byte
}

var insertNotifications = inserting("notifications",
	"id account payment_id reference outcome cause source received_at:bigint query:bytea headers body:bytea",
	"ON CONFLICT (id) DO UPDATE SET payment_id = excluded.payment_id, reference = excluded.reference, outcome = excluded.outcome, cause = excluded.cause", nil)

// MaxRefused is how many refused messages an account keeps.
const MaxRefused = 1000

// trimRefused drops the oldest of the sender who has the most, so that a flood pushes out its own and not a gateway's.
const (
	refusedOfAccount = ` FROM notifications WHERE payment_id IS NULL AND outcome = 'refused' AND account = $1`
	trimRefused      = `DELETE FROM notifications WHERE (SELECT count(*)` + refusedOfAccount + `) > $2 AND id =
		(SELECT min(id)` + refusedOfAccount + ` GROUP BY source ORDER BY count(*) DESC LIMIT 1)`
)

func (n *Notification) write(w *write) {
	var headers []byte
	if len(n.Headers) > 0 {
		headers, _ = json.Marshal(n.Headers) // strings always encode
	}
	w.add(insertNotifications, string(n.ID), string(n.Account), nullableText(n.Payment), text(n.Reference), string(n.Outcome),
		text(n.Cause), n.Source, n.ReceivedAt.UnixMicro(), notNull(n.Query), string(headers), notNull(n.Body))
	if n.Outcome == Refused {
		w.statements = append(w.statements, statement{query: trimRefused, args: []any{string(n.Account), MaxRefused}})
	}
}

func notNull(data []byte) []byte {
	if data == nil {
		return []byte{}
	}
	return data
}

const selectNotifications = `SELECT id, account, coalesce(payment_id, ''), reference, outcome, cause, source, received_at, query, headers, body
	FROM notifications`

func scanNotification(rows *sql.Rows) (n Notification, err error) {
	var received int64
	var headers []byte
	err = rows.Scan(&n.ID, &n.Account, &n.Payment, &n.Reference, &n.Outcome, &n.Cause, &n.Source, &received, &n.Query, &headers, &n.Body)
	if n.ReceivedAt = fromMicros(received); err == nil && len(headers) > 0 {
		err = json.Unmarshal(headers, &n.Headers)
	}
	return n, err
}

// Notification reads one message.
func (s *Store) Notification(ctx context.Context, id NotificationID) (Notification, error) {
	return one(collect(ctx, s.engine, selectNotifications+` WHERE id = $1`, []any{text(id)}, scanNotification))
}

// NotificationFilter chooses messages. A zero member matches all, except that refused ones must be asked for.
type NotificationFilter struct {
	Page
	Payment payment.ID
	Outcome Outcome
	// Reference applies with the outcome UnknownReference.
	Reference string
}

// Notifications lists messages, newest first.
func (s *Store) Notifications(ctx context.Context, filter NotificationFilter) ([]Notification, error) {
	var c conditions
	addList(&c, "account IN", filter.Accounts)
	addText(&c, "payment_id = ?", filter.Payment)
	addText(&c, "outcome = ?", filter.Outcome)
	addText(&c, "reference = ?", filter.Reference)
	addText(&c, "id < ?", filter.Cursor)
	switch filter.Outcome {
	case UnknownReference, Refused:
		c.add("payment_id IS NULL")
	case "":
		c.add("outcome <> 'refused'")
	}
	query := selectNotifications + c.page("id DESC", filter.Limit)
	return collect(ctx, s.engine, query, c.args, scanNotification)
}
