package api

import (
	"context"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
)

func (a *api) registerKeys() {
	handle(a, route{"issueKey", http.MethodPost, "/v1/accounts/{id}/keys", "Issue an API key for one account", http.StatusCreated}, a.issueKey)
	handle(a, route{"listKeys", http.MethodGet, "/v1/accounts/{id}/keys", "List an account's issued keys", 0}, a.listKeys)
	handle(a, route{"getKey", http.MethodGet, "/v1/accounts/{id}/keys/{key}", "Read an issued key", 0}, a.getKey)
	handle(a, route{"revokeKey", http.MethodDelete, "/v1/accounts/{id}/keys/{key}", "Revoke an issued key", http.StatusOK}, a.revokeKey)
}

// Key is an API key for one account.
type Key struct {
	ID        store.KeyID       `json:"id"`
	Account   payment.AccountID `json:"account"`
	Name      string            `json:"name"`
	ReadOnly  bool              `json:"read_only"`
	Secret    string            `json:"secret,omitempty" doc:"Only in the first answer that issues it"`
	CreatedAt time.Time         `json:"created_at"`
}

func key(k store.IssuedKey) Key {
	return Key{ID: k.ID, Account: k.Account, Name: k.Name, ReadOnly: k.ReadOnly, CreatedAt: k.CreatedAt}
}

// KeyRequest issues a key.
type KeyRequest struct {
	Name     string `json:"name"`
	ReadOnly bool   `json:"read_only,omitempty"`
}

type issueKeyInput struct {
	AccountPath
	Body KeyRequest
}

func (a *api) issueKey(ctx context.Context, caller access.Caller, in *issueKeyInput) (Key, error) {
	issued, secret, err := a.Keys.Issue(ctx, caller, store.IssuedKey{Account: in.ID, Name: in.Body.Name, ReadOnly: in.Body.ReadOnly})
	shown := key(issued)
	shown.Secret = secret
	return shown, err
}

func (a *api) listKeys(ctx context.Context, caller access.Caller, in *AccountPath) (List[Key], error) {
	keys, err := a.Keys.List(ctx, caller, in.ID)
	return unpaged(keys, key), err
}

type keyPath struct {
	AccountPath
	Key store.KeyID `path:"key"`
}

func (a *api) getKey(ctx context.Context, caller access.Caller, in *keyPath) (Key, error) {
	issued, err := a.Keys.Get(ctx, caller, in.ID, in.Key)
	return key(issued), err
}

func (a *api) revokeKey(ctx context.Context, caller access.Caller, in *keyPath) (Key, error) {
	revoked, err := a.Keys.Revoke(ctx, caller, in.ID, in.Key)
	return key(revoked), err
}
