package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

const (
	alertsMark = "alerts"
	// refusedMark is followed by an account's id.
	refusedMark = "credentials refused/"
)

// AlertLog reads the record of what has been mailed, which the nodes share. It is empty at first.
func (s *Store) AlertLog(ctx context.Context) (string, error) { return s.mark(ctx, alertsMark) }

// ReplaceAlertLog fails with ErrConflict unless the record is still as it was read.
func (s *Store) ReplaceAlertLog(read, next string) error {
	var change Change
	change.replaceMark(alertsMark, read, next)
	return s.Commit(&change, time.Time{})
}

// EventPosition is a place in the order of events. Zero is before the first.
type EventPosition int64

// Flagged are the payments that gained a review word after a position, and that still have one.
type Flagged struct {
	Count int
	// First has the earliest few.
	First []payment.ID
	// UpTo is the position to go on from.
	UpTo EventPosition
}

// FlaggedAfter goes by the events, so it finds each new word once.
func (s *Store) FlaggedAfter(ctx context.Context, after EventPosition, limit int) (f Flagged, err error) {
	const (
		reviews      = ` FROM events WHERE type = 'payment.needs_review' AND seq > $1`
		stillFlagged = reviews + ` AND seq <= $2 AND EXISTS (SELECT 1 FROM payments WHERE payments.id = events.payment_id AND needs_review = 1)`
	)
	if err := s.queryRow(ctx, `SELECT coalesce(max(seq), $1)`+reviews, []any{int64(after)}, &f.UpTo); err != nil || f.UpTo == after {
		return f, err
	}
	between := []any{int64(after), int64(f.UpTo)}
	if err := s.queryRow(ctx, `SELECT count(DISTINCT payment_id)`+stillFlagged, between, &f.Count); err != nil {
		return f, err
	}
	f.First, err = collect(ctx, s.engine, `SELECT payment_id`+stillFlagged+` GROUP BY payment_id ORDER BY min(seq) LIMIT $3`, append(between, limit), scanText[payment.ID])
	return f, err
}

// NoteCredentialsRefused keeps the time of the first refusal.
func (s *Store) NoteCredentialsRefused(account payment.AccountID, now time.Time) error {
	return s.exec(`INSERT INTO marks (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`, refusedMark+string(account), clockText(now))
}

// NoteCredentialsTaken forgets the refusal.
func (s *Store) NoteCredentialsTaken(account payment.AccountID) error {
	return s.exec(`DELETE FROM marks WHERE name = $1`, refusedMark+string(account))
}

// RefusedCredentials gives since when each account's have been refused.
func (s *Store) RefusedCredentials(ctx context.Context) (map[payment.AccountID]time.Time, error) {
	refused := map[payment.AccountID]time.Time{}
	err := s.query(ctx, `SELECT name, value FROM marks WHERE name LIKE $1`, []any{refusedMark + "%"}, func(rows *sql.Rows) error {
		var name, value string
		err := rows.Scan(&name, &value)
		since, _ := time.Parse(time.RFC3339, value) // the refusal matters more than its time
		refused[payment.AccountID(strings.TrimPrefix(name, refusedMark))] = since
		return err
	})
	return refused, err
}

// Refusals counts an account's refused notifications of one cause.
type Refusals struct {
	Account payment.AccountID
	Cause   string
	Count   int
}

// RefusalsSince counts those that are still refused.
func (s *Store) RefusalsSince(ctx context.Context, since time.Time) ([]Refusals, error) {
	const query = `SELECT account, cause, count(*) FROM notifications WHERE payment_id IS NULL AND outcome = 'refused' AND id >= $1
		GROUP BY account, cause ORDER BY account, cause`
	return collect(ctx, s.engine, query, []any{ids.Floor("ntf", since)}, func(rows *sql.Rows) (r Refusals, err error) {
		err = rows.Scan(&r.Account, &r.Cause, &r.Count)
		return r, err
	})
}
