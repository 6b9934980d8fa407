package access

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
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// Keys are the API keys: those of the settings file, and those issued for one account.
type Keys struct {
	env *core.Env
	// inSettings are found by their secrets' digests.
	inSettings map[string]Caller
	// checkAccount fails for an account that does not exist.
	checkAccount func(context.Context, payment.AccountID) error
}

// NewKeys makes a Keys.
func NewKeys(env *core.Env, checkAccount func(context.Context, payment.AccountID) error) *Keys {
	return &Keys{env: env, inSettings: indexCallers(env.Config.Keys), checkAccount: checkAccount}
}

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
func (s *Keys) Authenticate(ctx context.Context, secret string) (caller Caller, known bool, err error) {
	caller, known = s.inSettings[digest(secret)]
	if known || len(secret) < config.MinSecret {
		return caller, known, nil
	}
	key, err := s.env.Store.KeyByDigest(ctx, digest(secret))
	if err != nil {
		return caller, false, core.UnlessNotFound(err)
	}
	// The id keeps two keys with one name apart, in the activity and as owners of idempotency keys.
	name := key.Name + " (" + string(key.ID) + ")"
	return Caller{Name: name, Secrets: []string{secret}, Accounts: []payment.AccountID{key.Account}, ReadOnly: key.ReadOnly}, true, nil
}

// NewKeySecret draws an API key.
func NewKeySecret() string { return "rk_" + ids.Random(40) }

// Issue makes an API key for one account. Its secret cannot be had again.
func (s *Keys) Issue(ctx context.Context, caller Caller, key store.IssuedKey) (_ store.IssuedKey, secret string, err error) {
	if _, err := s.List(ctx, caller, key.Account); err != nil {
		return key, "", err
	}
	key.Name = strings.TrimSpace(key.Name)
	if key.Name == "" || len(key.Name) > 100 {
		return key, "", payment.Invalid("name", "must say, in up to 100 bytes, who will hold the key")
	}
	secret = NewKeySecret()
	key.ID = ids.New[store.KeyID]("key", s.env.Now())
	key.Digest = digest(secret)
	key.CreatedAt = s.env.Now()
	change := &store.Change{Activity: []store.Activity{{Subject: string(key.Account), Action: "issue_key", By: caller.Name, Detail: key.Name, At: s.env.Now()}}}
	change.SaveKey(key)
	return key, secret, once.Commit(ctx, s.env, change, "accounts/"+string(key.Account)+"/keys/"+string(key.ID))
}

// List lists an account's issued keys.
func (s *Keys) List(ctx context.Context, caller Caller, account payment.AccountID) ([]store.IssuedKey, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if err := s.checkAccount(ctx, account); err != nil {
		return nil, err
	}
	return s.env.Store.Keys(ctx, account)
}

// Get reads an issued key.
func (s *Keys) Get(ctx context.Context, caller Caller, account payment.AccountID, id store.KeyID) (store.IssuedKey, error) {
	keys, err := s.List(ctx, caller, account)
	if i := slices.IndexFunc(keys, func(k store.IssuedKey) bool { return k.ID == id }); i >= 0 {
		return keys[i], nil
	}
	return store.IssuedKey{}, cmp.Or(err, payment.NotFound("key"))
}

// Revoke ends a key, and its console sessions, on every node at once.
func (s *Keys) Revoke(ctx context.Context, caller Caller, account payment.AccountID, id store.KeyID) (store.IssuedKey, error) {
	key, err := s.Get(ctx, caller, account, id)
	if err != nil {
		return key, err
	}
	change := &store.Change{Activity: []store.Activity{{Subject: string(account), Action: "revoke_key", By: caller.Name, Detail: key.Name, At: s.env.Now()}}}
	change.DeleteKey(id)
	return key, s.env.Store.Commit(change, s.env.Now())
}
