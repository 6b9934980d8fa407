package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestFailedStartsAreSlowedAndThenStopped(t *testing.T) {
	var failed FailedStarts
	allowedUntil := func(end time.Duration) int {
		for elapsed := time.Duration(0); elapsed < end; elapsed += time.Second {
			if now := start.Add(elapsed); failed.Allow(now) {
				failed.Record(now)
			}
		}
		return failed.Count
	}
	same(t, allowedUntil(14*time.Second), 5)
	same(t, allowedUntil(time.Minute), 10)
	same(t, allowedUntil(day), 100)
}
