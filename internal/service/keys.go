package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// digest is how secrets are looked up, so that neither timing nor the database gives one away.
func digest(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

func indexCallers(keys []config.Key) map[string]Caller {
	callers := map[string]Caller{}
	for _, key := range keys {
		for _, secret := range key.Secrets {
			callers[digest(secret)] = Caller(key)
		}
	}
	return callers
}

// Authenticate finds a secret's caller.
func (s *Service) Authenticate(ctx context.Context, secret string) (caller Caller, known bool, err error) {
	if caller, known = s.callers[digest(secret)]; known || len(secret) < config.MinSecret {
		return caller, known, nil
	}
	key, err := s.store.KeyByDigest(ctx, digest(secret))
	if err != nil {
		return caller, false, unlessNotFound(err)
	}
	// The id keeps two keys with one name apart, in the activity and as owners of idempotency keys.
	name := key.Name + " (" + string(key.ID) + ")"
	return Caller{Name: name, Secrets: []string{secret}, Accounts: []payment.AccountID{key.Account}, ReadOnly: key.ReadOnly}, true, nil
}

// NewKeySecret draws an API key.
func NewKeySecret() string { return "rk_" + ids.Random(40) }

// IssueKey makes an API key for one account. Its secret cannot be had again.
func (s *Service) IssueKey(ctx context.Context, caller Caller, key store.IssuedKey) (_ store.IssuedKey, secret string, err error) {
	if _, err := s.Keys(ctx, caller, key.Account); err != nil {
		return key, "", err
	}
	if key.Name = strings.TrimSpace(key.Name); key.Name == "" || len(key.Name) > 100 {
		return key, "", payment.Invalid("name", "must say, in up to 100 bytes, who will hold the key")
	}
	secret = NewKeySecret()
	key.ID, key.Digest, key.CreatedAt = ids.New[store.KeyID]("key", s.Now()), digest(secret), s.Now()
	change := &store.Change{Activity: []store.Activity{{Subject: string(key.Account), Action: "issue_key", By: caller.Name, Detail: key.Name, At: s.Now()}}}
	change.SaveKey(key)
	return key, secret, s.commitOnce(ctx, change, "accounts/"+string(key.Account)+"/keys/"+string(key.ID))
}

// Keys lists an account's issued keys.
func (s *Service) Keys(ctx context.Context, caller Caller, account payment.AccountID) ([]store.IssuedKey, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if _, err := s.Account(ctx, account); err != nil {
		return nil, err
	}
	return s.store.Keys(ctx, account)
}

// Key reads an issued key.
func (s *Service) Key(ctx context.Context, caller Caller, account payment.AccountID, id store.KeyID) (store.IssuedKey, error) {
	keys, err := s.Keys(ctx, caller, account)
	if i := slices.IndexFunc(keys, func(k store.IssuedKey) bool { return k.ID == id }); i >= 0 {
		return keys[i], nil
	}
	return store.IssuedKey{}, cmp.Or(err, payment.NotFound("key"))
}

// RevokeKey ends a key, and its console sessions, on every node at once.
func (s *Service) RevokeKey(ctx context.Context, caller Caller, account payment.AccountID, id store.KeyID) (store.IssuedKey, error) {
	key, err := s.Key(ctx, caller, account, id)
	if err != nil {
		return key, err
	}
	change := &store.Change{Activity: []store.Activity{{Subject: string(account), Action: "revoke_key", By: caller.Name, Detail: key.Name, At: s.Now()}}}
	change.DeleteKey(id)
	return key, s.store.Commit(change, s.Now())
}
