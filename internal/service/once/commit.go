package once

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// ticket travels in the context to the request's first change, with which the key commits.
type ticket struct {
	key     store.IdempotencyKey
	claimed atomic.Bool
	// beaten is set when another node committed the key first.
	beaten bool
}

type ticketKey struct{}

// Aside is for changes that a request makes on its way, and that are not what it asked for.
func Aside(ctx context.Context) context.Context {
	return context.WithValue(ctx, ticketKey{}, (*ticket)(nil))
}

// Commit commits a change, with the request's idempotency key if this is its first.
// The subject is the path under /v1 of what changed.
func Commit(ctx context.Context, env *core.Env, change *store.Change, subject string) error {
	now := env.Now()
	t, _ := ctx.Value(ticketKey{}).(*ticket)
	if t == nil || t.claimed.Load() {
		return env.Store.Commit(change, now)
	}
	key := t.key
	key.Subject = subject
	key.BusyUntil = now.Add(keyLease)
	change.Key = &key
	err := env.Store.Commit(change, now)
	t.claimed.Store(err == nil)
	t.beaten = errors.Is(err, store.ErrDuplicateKey)
	if t.beaten {
		return payment.Conflict("idempotency_key_in_use", "another request has this Idempotency-Key")
	}
	return err
}
