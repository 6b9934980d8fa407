package webhooks

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/seal"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// copyLife is how long a node trusts its copy of the endpoints, which every event needs. Whoever changes one waits
// that long before answering, so the change then holds on every node.
const copyLife = 250 * time.Millisecond

// registry keeps a node's copy of the endpoints.
type registry struct {
	env        *core.Env
	inSettings []*endpoint
	latest     atomic.Pointer[snapshot]
}

// snapshot is all the endpoints at one moment. It is never changed.
type snapshot struct {
	version store.WebhooksVersion
	// checkedAt is from just before the version was read.
	checkedAt time.Time
	// all has those of the settings first, and then the oldest.
	all    []*endpoint
	byLane map[string]*endpoint
	// byAccount has under "" those that take every account's events.
	byAccount map[payment.AccountID][]*endpoint
}

func newRegistry(env *core.Env) *registry {
	r := &registry{env: env}
	for _, hook := range env.Config.Webhooks {
		r.inSettings = append(r.inSettings, fromSettings(hook, env.Store.Secret()))
	}
	return r
}

func (r *registry) namesInSettings() (names []string) {
	for _, e := range r.inSettings {
		names = append(names, e.Name)
	}
	return names
}

// recent gives a copy that is at most copyLife old.
func (r *registry) recent(ctx context.Context) (*snapshot, error) {
	if held := r.latest.Load(); held != nil && time.Since(held.checkedAt) < copyLife {
		return held, nil
	}
	return r.current(ctx)
}

// current asks the database. It outlives its request, since the event that needs it may record a gateway's answer.
func (r *registry) current(ctx context.Context) (*snapshot, error) {
	ctx = context.WithoutCancel(ctx)
	checkedAt := time.Now()
	version, err := r.env.Store.WebhooksVersion(ctx)
	if err != nil {
		return nil, err
	}
	var fresh snapshot
	if held := r.latest.Load(); held != nil && held.version == version {
		fresh = *held
	} else if fresh, err = r.read(ctx); err != nil {
		return nil, err
	}
	fresh.version = version
	fresh.checkedAt = checkedAt
	r.latest.Store(&fresh)
	return &fresh, nil
}

func (r *registry) read(ctx context.Context) (snapshot, error) {
	stored, err := r.env.Store.Webhooks(ctx)
	s := snapshot{all: slices.Clone(r.inSettings), byLane: map[string]*endpoint{}, byAccount: map[payment.AccountID][]*endpoint{}}
	for _, row := range stored {
		s.all = append(s.all, r.open(row))
	}
	for _, e := range s.all {
		s.byLane[e.lane()] = e
		if len(e.Accounts) == 0 {
			s.byAccount[""] = append(s.byAccount[""], e)
		}
		for _, account := range slices.Compact(slices.Sorted(slices.Values(e.Accounts))) {
			s.byAccount[account] = append(s.byAccount[account], e)
		}
	}
	return s, err
}

func (s *snapshot) taking(event store.Event) []*endpoint {
	return slices.DeleteFunc(slices.Concat(s.byAccount[""], s.byAccount[event.Account]), func(e *endpoint) bool { return !e.takes(event) })
}

// sealPurpose is part of the stored format.
func sealPurpose(id store.WebhookID) string { return "webhook " + string(id) }

// open does not fail, so that one endpoint cannot stop the payments. Its deliveries wait, and say why.
func (r *registry) open(row store.AddedWebhook) *endpoint {
	e := &endpoint{AddedWebhook: row, added: true}
	plain, err := seal.Open(r.env.Config.EncryptionKeys, sealPurpose(row.ID), row.Sealed)
	if err == nil {
		err = json.Unmarshal(plain, &e.credentials)
	}
	if err != nil {
		e.broken = fmt.Errorf("the stored webhook %s does not open under encryption_key: %w", row.ID, err)
	}
	return e
}

func (r *registry) sealed(e *endpoint) store.AddedWebhook {
	plain, _ := json.Marshal(e.credentials) // they hold nothing that fails to encode
	row := e.AddedWebhook
	row.Sealed = seal.Close(r.env.Config.EncryptionKeys[0], sealPurpose(e.ID), plain)
	return row
}

// CheckStored moves the added endpoints to the current encryption key after a rotation. It fails if none opens, which
// means a wrong key. One that is damaged among others is only named, and can then be deleted.
func (s *Endpoints) CheckStored(ctx context.Context) error {
	for {
		known, err := s.current(ctx)
		if err != nil {
			return err
		}
		var opened []*endpoint
		var broken error
		for _, e := range known.all {
			broken = cmp.Or(broken, e.broken)
			if e.added && e.broken == nil {
				opened = append(opened, e)
			}
		}
		if len(opened) == 0 {
			return broken
		} else if broken != nil {
			s.env.Log.ErrorContext(ctx, "a webhook is damaged; delete it and add it again", "error", broken)
		}
		if len(s.env.Config.EncryptionKeys) == 1 {
			return nil
		}
		var change store.Change
		change.SaveWebhooks(known.version, view.Each(opened, s.sealed)...)
		if err := s.env.Store.Commit(&change, s.env.Now()); !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
}
