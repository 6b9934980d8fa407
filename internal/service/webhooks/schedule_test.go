package webhooks

import (
	"net/http"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store"
)

var (
	start   = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	refusal = reply{Try: store.Try{Status: http.StatusServiceUnavailable}}
)

func TestEarlyTriesUseUpNoneOfTheThreeDays(t *testing.T) {
	d, now := store.Delivery{State: store.DeliveryPending}, start
	for d.State == store.DeliveryPending {
		standardSchedule.record(&d, refusal, now, now)
		due := d.DueAt
		for i := 0; i < 5 && d.State == store.DeliveryPending; i++ {
			standardSchedule.record(&d, refusal, now.Add(time.Second), now.Add(time.Second))
		}
		if !d.DueAt.Equal(due) {
			t.Fatalf("an early try moved the next from %v to %v", due, d.DueAt)
		}
		now = later(now, due)
	}
	if lasted := now.Sub(start); d.State != store.DeliveryFailed || lasted < 68*time.Hour || lasted > 76*time.Hour || len(d.Tries) != maxTriesKept {
		t.Errorf("%s after %v, with %d tries kept", d.State, lasted, len(d.Tries))
	}
}

func TestRetryAfterOnlyLengthensAWait(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"120": 2 * time.Minute, " 120 ": 2 * time.Minute, start.Add(time.Hour).Format(http.TimeFormat): time.Hour,
		"99999999999999999999": 24 * time.Hour, "Fri, 31 Dec 9999 23:59:59 GMT": 24 * time.Hour,
		"1": 5 * time.Second, "0": 5 * time.Second, "-3": 5 * time.Second, "soon": 5 * time.Second, "": 5 * time.Second,
		start.Add(-time.Hour).Format(http.TimeFormat): 5 * time.Second,
	} {
		d, r := store.Delivery{State: store.DeliveryPending}, refusal
		r.retryAfter = readRetryAfter(header, start)
		standardSchedule.record(&d, r, start, start)
		const jitter = 500 * time.Millisecond
		if wait := d.DueAt.Sub(start); wait > want || wait < want-jitter {
			t.Errorf("%q: waits %v, want %v", header, wait, want)
		}
	}
}
