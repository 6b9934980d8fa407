package payment

import "time"

const (
	// A start that fails leaves no attempt, and has still called the gateway. So failures have a limit of their own.
	freeFailedStarts = 5
	failedStartGap   = 10 * time.Second
	maxFailedStarts  = 100
)

// FailedStarts are the times that the checkout page asked the gateway to begin an attempt, and it did not.
type FailedStarts struct {
	Count  int       `json:"count"`
	LastAt time.Time `json:"last_at"`
}

// Record counts one more.
func (f *FailedStarts) Record(now time.Time) {
	f.Count++
	f.LastAt = now
}

// Allow reports whether the checkout page may ask again.
func (f FailedStarts) Allow(now time.Time) bool {
	return f.Count < freeFailedStarts || f.Count < maxFailedStarts && now.Sub(f.LastAt) >= failedStartGap
}
