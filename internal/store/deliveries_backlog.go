package store

import (
	"context"
	"time"
)

// This file changes all of one endpoint's backlog, which may be very long.

// freeWakings outlasts a shop that falls again under its own backlog. After them a delivery rests between wakings,
// so that an event which is always refused is not sent again with each one that is taken.
const (
	freeWakings     = 4
	restAfterWaking = time.Hour
)

// Wake makes the waiting deliveries due as early as each may be tried.
func (s *Store) Wake(ctx context.Context, endpoint string, now time.Time) error {
	const earliest = `CASE WHEN not_before > ? THEN not_before ELSE ? END`
	at := now.UnixMicro()
	_, err := s.sweep(ctx, endpoint,
		clause{isPending + ` AND due_at <> ` + parkedAt + ` AND due_at > ? AND due_at > not_before`, []any{at}},
		clause{
			`wakings = wakings + 1, due_at = ` + earliest + `, not_before = CASE WHEN wakings < ? THEN not_before ELSE ` + earliest + ` + ? END`,
			[]any{at, at, int64(freeWakings), at, at, restAfterWaking.Microseconds()},
		})
	return err
}

// Revive makes the failed and waiting deliveries that were created since a time due, with their schedules begun again.
func (s *Store) Revive(ctx context.Context, endpoint string, since, now time.Time) (revived int, _ error) {
	// The waiting go first, or those just revived would be counted twice.
	for _, state := range []string{isPending, isFailed} {
		count, err := s.sweep(ctx, endpoint,
			clause{state + ` AND created_at >= ?`, []any{microsOrZero(since)}},
			beginAgain(now))
		if err != nil {
			return revived, err
		}
		revived += count
	}
	return revived, nil
}

// Restart is Revive for the waiting deliveries alone. It also ends any hold on probes.
func (s *Store) Restart(ctx context.Context, endpoint string, now time.Time) error {
	if _, err := s.sweep(ctx, endpoint, clause{text: isPending}, beginAgain(now)); err != nil {
		return err
	}
	return s.exec(`UPDATE webhook_outages SET probed_at = $2 WHERE endpoint = $1`, text(endpoint), now.UnixMicro())
}

func beginAgain(now time.Time) clause {
	return clause{`state = 'pending', due_at = ?, failures = 0, scheduled_at = 0, not_before = 0, wakings = 0`, []any{now.UnixMicro()}}
}

// Park stops the waiting deliveries from coming due.
func (s *Store) Park(ctx context.Context, endpoint string) error {
	_, err := s.sweep(ctx, endpoint, clause{text: isPending + ` AND due_at <> ` + parkedAt}, clause{text: `due_at = ` + parkedAt})
	return err
}

// Unpark makes the parked deliveries due.
func (s *Store) Unpark(ctx context.Context, endpoint string, now time.Time) error {
	_, err := s.sweep(ctx, endpoint, clause{text: isPending + ` AND due_at = ` + parkedAt}, clause{`due_at = ?`, []any{now.UnixMicro()}})
	return err
}

// ParkedEndpoints lists those that have parked deliveries.
func (s *Store) ParkedEndpoints(ctx context.Context) ([]string, error) {
	return collect(ctx, s.engine, `SELECT DISTINCT endpoint FROM deliveries WHERE due_at = `+parkedAt, nil, scanText[string])
}

// DropBacklog gives up for good on what an endpoint has not taken.
func (s *Store) DropBacklog(ctx context.Context, endpoint string) error {
	for _, state := range []string{isPending, isFailed} {
		if _, err := s.sweep(ctx, endpoint, clause{text: state}, clause{text: `state = 'failed', due_at = NULL, replaced = 1`}); err != nil {
			return err
		}
	}
	return nil
}

// clause is SQL in which each ? stands for the next argument.
type clause struct {
	text string
	args []any
}

// sweep updates an endpoint's deliveries a few at a time, leaving room for other writers in between, and counts them.
func (s *Store) sweep(ctx context.Context, endpoint string, where, set clause) (count int, _ error) {
	const batch = 500
	for after := ""; ; {
		beyond := func() (c conditions) {
			c.add("endpoint = ? AND id > ?", text(endpoint), after)
			c.add(where.text, where.args...)
			return c
		}
		find := beyond()
		query := `SELECT id FROM deliveries` + find.page("id", batch)
		found, err := collect(ctx, s.engine, query, find.args, scanText[string])
		if err != nil || len(found) == 0 {
			return count, err
		}
		last := found[len(found)-1]
		update := beyond()
		update.add("id <= ?", last)
		assignments := update.bind(set.text, set.args...)
		if err := s.exec(`UPDATE deliveries SET `+assignments+update.where(), update.args...); err != nil {
			return count, err
		}
		count += len(found)
		after = last
	}
}
