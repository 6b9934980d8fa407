package store

import (
	"context"
	"time"
)

// Backlog is what is waiting, on any node.
type Backlog struct {
	Undelivered, Overdue                              time.Duration
	NeedingReview, FailedDeliveries, ParkedDeliveries int64
}

// Backlog reads what is waiting.
func (s *Store) Backlog(ctx context.Context, now time.Time) (b Backlog, err error) {
	var undelivered, due int64
	err = s.queryRow(ctx, `SELECT
		coalesce((SELECT created_at FROM deliveries WHERE `+isPending+` AND due_at <> `+parkedAt+` ORDER BY id LIMIT 1), $1),
		coalesce((SELECT min(due_at) FROM payments WHERE due_at <= $1), $1),
		(SELECT count(*) FROM payments WHERE needs_review = 1),
		(SELECT count(*) FROM deliveries WHERE `+isFailed+`),
		(SELECT count(*) FROM deliveries WHERE due_at = `+parkedAt+`)`,
		[]any{now.UnixMicro()}, &undelivered, &due, &b.NeedingReview, &b.FailedDeliveries, &b.ParkedDeliveries)
	b.Undelivered = max(0, now.Sub(fromMicros(undelivered)))
	b.Overdue = max(0, now.Sub(fromMicros(due)))
	return b, err
}

// Probe proves that the database can be written.
func (s *Store) Probe(now time.Time) error { return s.setMark("probe", now.String()) }

// LastWriteFailed may also mean that it was only refused. Probe tells.
func (s *Store) LastWriteFailed() bool { return s.failing.Load() }
