package webhooks

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	secretBytes = 32
	// secretOverlap is how long a replaced secret still signs.
	secretOverlap = 24 * time.Hour
	// maxSecrets bounds a request's signatures, however often the secret is rotated.
	maxSecrets = 5
	// maxPerAccount bounds the requests that one event can cause.
	maxPerAccount = 16
)

// Add stores an endpoint, whose secret cannot be had again. It gets every event from the answer on.
func (s *Endpoints) Add(ctx context.Context, caller access.Caller, form Form) (Webhook, error) {
	if err := caller.CanWrite(); err != nil {
		return Webhook{}, err
	}
	if form.URL == nil {
		return Webhook{}, payment.Invalid("url", "is required")
	}
	form, err := s.check(ctx, caller, form)
	if err != nil {
		return Webhook{}, err
	}
	now := s.env.Now()
	e := &endpoint{added: true, AddedWebhook: store.AddedWebhook{ID: ids.New[store.WebhookID](idPrefix, now), Accounts: caller.Accounts, CreatedAt: now}}
	form.applyTo(e)
	drawn := e.drawSecret(now)
	err = s.commit(ctx, caller, e.ID, "add_webhook", func(known *snapshot, change *store.Change) error {
		return s.save(known, change, e)
	})
	if err != nil {
		return Webhook{}, err
	}
	shown := e.shownTo(caller)
	shown.Secret = drawn
	return shown, nil
}

// Edit changes what the form gives. While an endpoint is disabled it gets no new events, and its backlog waits.
func (s *Endpoints) Edit(ctx context.Context, caller access.Caller, id store.WebhookID, form Form) (Webhook, error) {
	before, err := s.findAdded(ctx, caller, id)
	if err != nil {
		return Webhook{}, err
	}
	if form.URL != nil && *form.URL == before.shownTo(caller).URL {
		form.URL = nil // it was only sent back, and without its password
	}
	if form, err = s.check(ctx, caller, form); err != nil {
		return Webhook{}, err
	}
	after, err := s.change(ctx, caller, id, form.action(), form.applyTo)
	if err != nil {
		return Webhook{}, err
	}
	if err := s.followEdit(context.WithoutCancel(ctx), before, after); err != nil {
		return Webhook{}, err
	}
	return s.Get(ctx, caller, id)
}

// followEdit only saves time. If it fails, the backlog still goes, by its schedule or by a chore.
func (s *Endpoints) followEdit(ctx context.Context, before, after *endpoint) error {
	switch {
	case after.Disabled:
		return s.env.Store.Park(ctx, after.lane())
	case before.Disabled:
		return s.env.Store.Unpark(ctx, after.lane(), s.env.Now())
	case before.URL != after.URL:
		return s.env.Store.Restart(ctx, after.lane(), s.env.Now())
	}
	return nil
}

// Rotate draws a new secret, which cannot be had again. The old one signs beside it for a day.
func (s *Endpoints) Rotate(ctx context.Context, caller access.Caller, id store.WebhookID) (Webhook, error) {
	var drawn string
	e, err := s.change(ctx, caller, id, "rotate_secret", func(e *endpoint) { drawn = e.drawSecret(s.env.Now()) })
	if err != nil {
		return Webhook{}, err
	}
	// The secret is stored by now, so it must be shown even if the backlog cannot be counted.
	shown, _ := s.show(ctx, caller, e)
	shown[0].Secret = drawn
	return shown[0], nil
}

// drawSecret gives the new secret as the shop must enter it.
func (e *endpoint) drawSecret(now time.Time) string {
	earlier := e.secretsAt(now)
	if len(earlier) > 0 {
		earlier[0].Until = now.Add(secretOverlap)
	}
	if len(earlier) == maxSecrets {
		// The oldest stays, since after a run of lost answers it is the one that the shop has.
		earlier = slices.Delete(earlier, maxSecrets-2, maxSecrets-1)
	}
	key := make([]byte, secretBytes)
	_, _ = rand.Read(key) // never fails
	e.Secrets = append([]secret{{Key: key}}, earlier...)
	return "whsec_" + base64.StdEncoding.EncodeToString(key)
}

// Delete removes an endpoint, and gives up on what it has not taken.
func (s *Endpoints) Delete(ctx context.Context, caller access.Caller, id store.WebhookID) (Webhook, error) {
	var e *endpoint
	err := s.commit(ctx, caller, id, "delete_webhook", func(known *snapshot, change *store.Change) (err error) {
		e, err = known.findAdded(caller, id)
		change.DeleteWebhook(known.version, id)
		return err
	})
	if err != nil {
		return Webhook{}, err
	}
	return e.shownTo(caller), s.env.Store.DropBacklog(context.WithoutCancel(ctx), e.lane())
}

func (s *Endpoints) findAdded(ctx context.Context, caller access.Caller, id store.WebhookID) (*endpoint, error) {
	known, err := s.current(ctx)
	if err != nil {
		return nil, err
	}
	return known.findAdded(caller, id)
}

// findAdded finds one that the caller may change.
func (s *snapshot) findAdded(caller access.Caller, id store.WebhookID) (*endpoint, error) {
	if err := caller.CanWrite(); err != nil {
		return nil, err
	}
	e, err := s.find(caller, id)
	if err == nil && !e.added {
		return nil, payment.Conflict("webhook_in_settings", "the webhook is in the settings file; change it there")
	}
	return e, err
}

// change applies an edit to a copy of an added endpoint, and stores that.
func (s *Endpoints) change(ctx context.Context, caller access.Caller, id store.WebhookID, action string, edit func(*endpoint)) (*endpoint, error) {
	var edited endpoint
	return &edited, s.commit(ctx, caller, id, action, func(known *snapshot, change *store.Change) error {
		e, err := known.findAdded(caller, id)
		if err != nil {
			return err
		} else if e.broken != nil {
			return e.broken
		}
		edited = *e
		edit(&edited)
		return s.save(known, change, &edited)
	})
}

func (s *Endpoints) save(known *snapshot, change *store.Change, e *endpoint) error {
	if len(s.env.Config.EncryptionKeys) == 0 {
		return payment.Conflict("no_encryption_key", "adding webhooks needs encryption_key in the settings, under which their secrets are stored")
	}
	scopes := e.Accounts
	if len(scopes) == 0 {
		scopes = []payment.AccountID{""}
	}
	for _, scope := range scopes {
		others := slices.DeleteFunc(slices.Clone(known.byAccount[scope]), func(other *endpoint) bool { return !other.added || other.ID == e.ID })
		if len(others) >= maxPerAccount {
			return payment.Conflict("too_many_webhooks", "an account can have %d added webhooks; delete one first", maxPerAccount)
		}
	}
	change.SaveWebhooks(known.version, s.sealed(e))
	return nil
}

// commit builds a change on the current endpoints, again if another node gets there first. It returns once every
// node goes by it.
func (s *Endpoints) commit(ctx context.Context, caller access.Caller, id store.WebhookID, action string, build func(*snapshot, *store.Change) error) error {
	try := func() error {
		s.changing.Lock()
		defer s.changing.Unlock()
		known, err := s.current(ctx)
		if err != nil {
			return err
		}
		change := &store.Change{Activity: []store.Activity{{Subject: string(id), Action: action, By: caller.Name, At: s.env.Now()}}}
		if err := build(known, change); err != nil {
			return err
		}
		return once.Commit(ctx, s.env, change, "webhooks/"+string(id))
	}
	err := try()
	for errors.Is(err, store.ErrConflict) && ctx.Err() == nil {
		err = try()
	}
	if err == nil {
		time.Sleep(copyLife)
	}
	return err
}
