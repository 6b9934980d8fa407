package store

import (
	"context"
	"time"
)

// The mark "clock" has the latest time at which anything was written, to within clockStep. A clock that reads much
// less has been set back, whether or not the process that ran ahead is still there to know it.
const (
	clockMark = "clock"
	clockStep = time.Minute
)

func clockText(at time.Time) string { return at.UTC().Format(time.RFC3339) }

// noteTime goes before a write that is dated now.
func (s *Store) noteTime(now time.Time) error {
	if now.IsZero() || now.Sub(fromMicros(s.timeNoted.Load())).Abs() < clockStep {
		return nil
	}
	err := s.exec(`INSERT INTO marks (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value
		WHERE marks.value < excluded.value`, clockMark, clockText(now))
	if err == nil {
		s.timeNoted.Store(now.UnixMicro())
	}
	return err
}

// LatestWrite is zero for a database that has none.
func (s *Store) LatestWrite(ctx context.Context) (time.Time, error) {
	mark, err := s.mark(ctx, clockMark)
	latest, _ := time.Parse(time.RFC3339, mark)
	return latest, err
}

// BringForward makes due the lookups, webhooks and leases that a clock which ran ahead has put off beyond a limit.
func (s *Store) BringForward(limit, now time.Time) error {
	var change Change
	change.exec(`UPDATE lookups SET due_at = $2, leased_until = 0 WHERE due_at > $1`, limit.UnixMicro(), now.UnixMicro())
	// The try that follows is an extra one, so that the clock costs a delivery none of its schedule.
	change.exec(`UPDATE deliveries SET due_at = $2, leased_until = 0, not_before = 0 WHERE due_at > $1 AND due_at <> `+parkedAt,
		limit.UnixMicro(), now.UnixMicro())
	change.exec(`UPDATE deliveries SET scheduled_at = $1 WHERE due_at IS NOT NULL AND scheduled_at > $1`, now.Add(LongestRetryWait).UnixMicro())
	change.exec(`UPDATE webhook_outages SET probed_at = 0 WHERE probed_at > $1`, limit.UnixMicro())
	change.exec(`UPDATE webhook_outages SET failing_since = $2 WHERE failing_since > $1`, limit.UnixMicro(), now.UnixMicro())
	change.exec(`UPDATE payments SET leased_until = 0 WHERE due_at IS NOT NULL AND leased_until > $1`, limit.UnixMicro())
	// One that was set aside is due again in minutes.
	change.exec(`UPDATE payments SET due_at = $2 WHERE needs_review = 1 AND damaged <> 0 AND due_at > $1`, limit.UnixMicro(), now.UnixMicro())
	return s.Commit(&change, now)
}

// ForgetLatestWrite follows the repair of what was written up to that time, unless there has been a later write since.
func (s *Store) ForgetLatestWrite(latest, now time.Time) error {
	s.timeNoted.Store(0)
	return s.exec(`UPDATE marks SET value = $1 WHERE name = $2 AND value = $3`, clockText(now), clockMark, clockText(latest))
}
