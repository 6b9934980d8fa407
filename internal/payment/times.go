package payment

import "time"

// isDue takes the zero time for never.
func isDue(at, now time.Time) bool { return !at.IsZero() && !at.After(now) }

// earliest takes the zero time for never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
