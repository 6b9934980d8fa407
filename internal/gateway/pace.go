package gateway

import (
	"sync"
	"time"
)

// Pace hands out the moments at which an account may be queried, a gap apart. Unlike a token bucket's reservation,
// asking for one in vain costs nothing.
type Pace struct {
	gap  time.Duration
	mu   sync.Mutex
	next time.Time
}

// longestBooking is more than any caller asks to look ahead.
const longestBooking = time.Second

// Take gives the next free slot, if it comes within a time.
func (p *Pace) Take(now time.Time, within time.Duration) (slot time.Time, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	clockWentBack := p.next.Sub(now) > p.gap+longestBooking
	if p.next.Before(now) || clockWentBack {
		p.next = now
	}
	if p.next.Sub(now) > within {
		return time.Time{}, false
	}
	slot = p.next
	p.next = slot.Add(p.gap)
	return slot, true
}
