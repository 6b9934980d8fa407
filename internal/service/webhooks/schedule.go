package webhooks

import (
	"errors"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/store"
)

// schedule is the waits between a delivery's tries.
type schedule []time.Duration

// The schedule of Standard Webhooks: about three days in all.
var standardSchedule = schedule{
	5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

// maxTriesKept is more than a whole schedule makes.
const maxTriesKept = 30

// record notes a try that began at a time, and sets the next. One made ahead of the schedule uses none of it up.
func (s schedule) record(d *store.Delivery, r reply, began, now time.Time) {
	d.Tries = append(d.Tries, r.Try)
	d.Tries = d.Tries[max(0, len(d.Tries)-maxTriesKept):]
	d.DueAt = time.Time{}
	if r.Succeeded() {
		d.State = store.DeliveryDelivered
		return
	}
	if early := began.Before(d.ScheduledAt); !early {
		d.Failures++
		if d.Failures > len(s) {
			d.State = store.DeliveryFailed
			return
		}
		wait := s[d.Failures-1]
		d.ScheduledAt = now.Add(wait - rand.N(wait/10+1))
	}
	d.DueAt = d.ScheduledAt
	if r.retryAfter > 0 {
		asked := now.Add(r.retryAfter)
		d.NotBefore = later(d.NotBefore, asked)
		d.DueAt = later(d.DueAt, asked)
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// readRetryAfter takes seconds or a date. Anything else is zero.
func readRetryAfter(header string, now time.Time) time.Duration {
	header = strings.TrimSpace(header)
	if at, err := http.ParseTime(header); err == nil {
		return min(max(0, at.Sub(now)), store.LongestRetryWait)
	}
	seconds, err := strconv.ParseUint(header, 10, 32)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0
	}
	return min(time.Duration(seconds)*time.Second, store.LongestRetryWait)
}
