// Package throttle limits how often each network address may do something.
package throttle

import (
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// maxAddresses bounds the memory. Past it everyone starts afresh, which costs a flood more than it gains.
const maxAddresses = 10_000

// ByAddress is a token bucket per address.
type ByAddress struct {
	Every time.Duration
	Burst int

	mu      sync.Mutex
	buckets map[netip.Prefix]*rate.Limiter
}

// Allow takes a token, if the address has one. An IPv6 client has a whole /64 to choose from, so that is its address.
func (b *ByAddress) Allow(address netip.Addr, now time.Time) bool {
	network, _ := address.Prefix(min(64, address.BitLen())) // the length is in range
	b.mu.Lock()
	defer b.mu.Unlock()
	bucket := b.buckets[network]
	if bucket == nil {
		if b.buckets == nil || len(b.buckets) >= maxAddresses {
			b.buckets = map[netip.Prefix]*rate.Limiter{}
		}
		bucket = rate.NewLimiter(rate.Every(b.Every), b.Burst)
		b.buckets[network] = bucket
	}
	return bucket.AllowN(now, 1)
}
