package gateway

import (
	"context"
	"sync"
	"time"
)

const (
	cacheLife = 6 * time.Hour
	// A buyer waits on the first fetch, and nobody waits again for a while after one fails.
	fetchTimeout    = 3 * time.Second
	retryFetchAfter = 15 * time.Second
)

// Cached is a list that a gateway seldom changes. An old copy is better than none.
type Cached[T any] struct {
	mu    sync.Mutex
	items []T
	err   error
	stale time.Time
}

// Get returns the list, fetching it if it is stale.
func (c *Cached[T]) Get(ctx context.Context, now time.Time, fetch func(context.Context) ([]T, error)) ([]T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if now.Before(c.stale) {
		return c.items, c.err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), fetchTimeout)
	defer cancel()
	items, err := fetch(ctx)
	c.stale = now.Add(retryFetchAfter)
	if err == nil && len(items) > 0 {
		c.items, c.stale = items, now.Add(cacheLife)
	}
	c.err = err
	if c.items != nil {
		c.err = nil
	}
	return c.items, c.err
}
