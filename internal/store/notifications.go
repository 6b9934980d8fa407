package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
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
	// Signature tells an unmatched message from its replays. It is written, and not read back.
	Signature string
	stored    bool
}

// IsStored tells a message that was read from the database from one that has just arrived.
func (n Notification) IsStored() bool { return n.stored }

// Size is that of the message as it arrived.
func (n Notification) Size() int { return len(n.Query) + len(n.Body) }

// CutTo keeps only so many of the message's first bytes, and an ellipsis where more were.
func (n *Notification) CutTo(bytes int) {
	const ellipsis = "..."
	cut := func(text []byte, room int) []byte {
		if len(text) <= room {
			return text
		}
		return append(slices.Clone(text[:room]), ellipsis...)
	}
	if n.Size() > bytes {
		n.Query = cut(n.Query, max(bytes/2, bytes-len(n.Body)))
		n.Body = cut(n.Body, max(0, bytes-len(n.Query)))
	}
}

var insertNotifications = inserting("notifications",
	"id account payment_id reference outcome cause source received_at:bigint query:bytea headers body:bytea signature",
	"ON CONFLICT (id) DO UPDATE SET payment_id = excluded.payment_id, reference = excluded.reference, outcome = excluded.outcome, cause = excluded.cause, "+
		"signature = excluded.signature", nil)

// MaxUnattached is how many messages with no payment an account keeps, of each outcome.
const MaxUnattached = 1000

// trimUnattached drops the oldest of the sender who has the most, so that a flood pushes out its own and not a gateway's.
// One whose payment is still being looked up stays.
const (
	unattached     = ` FROM notifications WHERE payment_id IS NULL AND outcome = $3 AND account = $1 AND NOT EXISTS (SELECT 1 FROM lookups WHERE lookups.id = notifications.id)`
	trimUnattached = `DELETE FROM notifications WHERE (SELECT count(*)` + unattached + `) > $2 AND id =
		(SELECT min(id)` + unattached + ` GROUP BY source ORDER BY count(*) DESC LIMIT 1)`
)

func (n *Notification) write(w *write) {
	var headers []byte
	if len(n.Headers) > 0 {
		headers, _ = json.Marshal(n.Headers) // strings always encode
	}
	signature := ""
	if n.Payment == "" {
		signature = n.Signature
	}
	w.add(insertNotifications, string(n.ID), string(n.Account), nullableText(n.Payment), text(n.Reference), string(n.Outcome),
		text(n.Cause), n.Source, n.ReceivedAt.UnixMicro(), notNull(n.Query), string(headers), notNull(n.Body), nullableText(signature))
}

func (n *Notification) trimOthers(w *write) {
	w.commands = append(w.commands, command{query: trimUnattached, args: []any{string(n.Account), MaxUnattached, string(n.Outcome)}})
}

// DropIfRefused deletes a message, unless it has since been stored with another outcome.
func (s *Store) DropIfRefused(id NotificationID) error {
	return s.exec(`DELETE FROM notifications WHERE id = $1 AND outcome = 'refused'`, string(id))
}

// HasUnmatched reports whether an account has kept a message with a signature, and has no payment for it.
func (s *Store) HasUnmatched(ctx context.Context, account payment.AccountID, signature string) (has bool, err error) {
	err = s.queryRow(ctx, `SELECT EXISTS (SELECT 1 FROM notifications WHERE signature = $1 AND payment_id IS NULL AND account || '' = $2)`,
		[]any{text(signature), string(account)}, &has)
	return has, err
}

func notNull(data []byte) []byte {
	if data == nil {
		return []byte{}
	}
	return data
}

const (
	notificationFacts   = `SELECT id, account, coalesce(payment_id, ''), reference, outcome, cause, source, received_at, headers`
	selectNotifications = notificationFacts + `, query, body FROM notifications`
)

func scanNotification(rows *sql.Rows) (n Notification, err error) {
	var received int64
	var headers []byte
	err = rows.Scan(&n.ID, &n.Account, &n.Payment, &n.Reference, &n.Outcome, &n.Cause, &n.Source, &received, &headers, &n.Query, &n.Body)
	n.ReceivedAt = fromMicros(received)
	n.stored = true
	_ = json.Unmarshal(headers, &n.Headers) // most have none, and without them a replay is only refused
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
	// Reference applies with the outcome UnknownReference, and Cause with Refused.
	Reference, Cause string
	OldestFirst      bool
	// CutTo reads only about so many bytes of each, if it is set.
	CutTo int
}

// Notifications lists messages, by default newest first. Large ones end the list early; see Fitting.
func (s *Store) Notifications(ctx context.Context, filter NotificationFilter) ([]Notification, error) {
	var c conditions
	addList(&c, "account IN", filter.Accounts)
	addText(&c, "payment_id = ?", filter.Payment)
	addText(&c, "outcome = ?", filter.Outcome)
	addText(&c, "reference = ?", filter.Reference)
	addText(&c, "cause = ?", filter.Cause)
	order, beyond := byID(filter.OldestFirst)
	addText(&c, beyond, filter.Cursor)
	switch filter.Outcome {
	case UnknownReference, Refused:
		c.add("payment_id IS NULL")
	case "":
		c.add("outcome <> 'refused'")
	}
	if filter.CutTo == 0 {
		return collectWithin(ctx, s.engine, pageBytes, selectNotifications+c.page(order, filter.Limit), c.args, scanNotification)
	}
	// One byte more shows that there is something to cut.
	query := fmt.Sprintf(`%s, substr(query, 1, %d), substr(body, 1, %[2]d) FROM notifications`, notificationFacts, filter.CutTo+1)
	messages, err := collect(ctx, s.engine, query+c.page(order, filter.Limit), c.args, scanNotification)
	for i := range messages {
		messages[i].CutTo(filter.CutTo)
	}
	return messages, err
}

// EachNotification hands over all that a filter matches, oldest first, reading a few at a time.
func (s *Store) EachNotification(ctx context.Context, filter NotificationFilter, use func(Notification) error) error {
	filter.OldestFirst = true
	filter.Limit = 32
	for {
		messages, err := s.Notifications(ctx, filter)
		if err != nil || len(messages) == 0 {
			return err
		}
		for _, message := range messages {
			if err := use(message); err != nil {
				return err
			}
			filter.Cursor = string(message.ID)
		}
	}
}
