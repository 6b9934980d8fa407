package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Event is a published event.
type Event struct {
	ID      payment.EventID
	Account payment.AccountID
	Payment payment.ID
	Type    payment.EventType
	// Ordinal is not zero, and is unique among a payment's events.
	Ordinal   int64
	CreatedAt time.Time
	// Body is the JSON that lists show and webhooks carry.
	Body []byte
}

// Size is that of the body.
func (e Event) Size() int { return len(e.Body) }

var insertEvents = inserting("events", "id account payment_id type ordinal:bigint created_at:bigint body", "", nil)

func (e Event) write(w *write) {
	if e.Type == payment.EventPaid {
		e.Ordinal = 0
	}
	w.add(insertEvents, string(e.ID), string(e.Account), string(e.Payment), string(e.Type), e.Ordinal, e.CreatedAt.UnixMicro(), string(e.Body))
}

const selectEvents = `SELECT id, account, payment_id, type, created_at, body FROM events`

func scanEvent(rows *sql.Rows) (e Event, err error) {
	var created int64
	err = rows.Scan(&e.ID, &e.Account, &e.Payment, &e.Type, &created, &e.Body)
	e.CreatedAt = fromMicros(created)
	return e, err
}

// Event reads one event.
func (s *Store) Event(ctx context.Context, id payment.EventID) (Event, error) {
	return one(collect(ctx, s.engine, selectEvents+` WHERE id = $1`, []any{text(id)}, scanEvent))
}

// EventFilter chooses events. A zero member matches all.
type EventFilter struct {
	Page
	Payment payment.ID
	Type    payment.EventType
	// WithoutBodies leaves each Body empty.
	WithoutBodies bool
}

// Events lists events in the order of their commits. Large ones end the list early; see Fitting.
// It fails with ErrNotFound if the cursor names no event.
func (s *Store) Events(ctx context.Context, filter EventFilter) ([]Event, error) {
	var c conditions
	if filter.Cursor != "" {
		var after int64
		if err := s.queryRow(ctx, `SELECT seq FROM events WHERE id = $1`, []any{text(filter.Cursor)}, &after); err != nil {
			return nil, err
		}
		c.add("seq > ?", after)
	}
	addList(&c, "account IN", filter.Accounts)
	addText(&c, "payment_id = ?", filter.Payment)
	addText(&c, "type = ?", filter.Type)
	query := selectEvents + c.page("seq", filter.Limit)
	if filter.WithoutBodies {
		query = strings.Replace(query, ", body FROM", ", '' FROM", 1)
	}
	return collectWithin(ctx, s.engine, pageBytes, query, c.args, scanEvent)
}
