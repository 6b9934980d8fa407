package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// ManagedAccount is an account that was added through the API or the console.
type ManagedAccount struct {
	ID payment.AccountID
	// Revision is zero for a new one.
	Revision int64
	Disabled bool
	Sealed   []byte
}

// SaveAccount makes a change also store an account. The change conflicts if the account is not at its revision.
func (c *Change) SaveAccount(a ManagedAccount) {
	c.guard(`INSERT INTO accounts (id, revision, disabled, sealed) VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE
		SET revision = excluded.revision, disabled = excluded.disabled, sealed = excluded.sealed WHERE accounts.revision = excluded.revision - 1`,
		string(a.ID), a.Revision+1, flag(a.Disabled), a.Sealed)
}

const selectAccounts = `SELECT id, revision, disabled = 1, sealed FROM accounts`

func scanAccount(rows *sql.Rows) (a ManagedAccount, err error) {
	err = rows.Scan(&a.ID, &a.Revision, &a.Disabled, &a.Sealed)
	return a, err
}

// Account reads a managed account.
func (s *Store) Account(ctx context.Context, id payment.AccountID) (ManagedAccount, error) {
	return one(collect(ctx, s.engine, selectAccounts+` WHERE id = $1`, []any{text(id)}, scanAccount))
}

// Accounts lists the managed accounts in a scope.
func (s *Store) Accounts(ctx context.Context, scope []payment.AccountID) ([]ManagedAccount, error) {
	var c conditions
	addList(&c, "id IN", scope)
	return collect(ctx, s.engine, selectAccounts+c.where(), c.args, scanAccount)
}

// KeyID identifies an issued key.
type KeyID string

// IssuedKey is an API key for one account. Only its secret's digest is stored.
type IssuedKey struct {
	ID        KeyID
	Account   payment.AccountID
	Name      string
	Digest    string
	ReadOnly  bool
	CreatedAt time.Time
}

// SaveKey makes a change also store a key.
func (c *Change) SaveKey(k IssuedKey) {
	c.exec(`INSERT INTO issued_keys (id, account, name, digest, read_only, created_at) VALUES ($1, $2, $3, $4, $5, $6)`,
		string(k.ID), string(k.Account), text(k.Name), k.Digest, flag(k.ReadOnly), k.CreatedAt.UnixMicro())
}

// DeleteKey makes a change also revoke a key.
func (c *Change) DeleteKey(id KeyID) { c.exec(`DELETE FROM issued_keys WHERE id = $1`, string(id)) }

const selectIssuedKeys = `SELECT id, account, name, read_only = 1, created_at FROM issued_keys`

func scanIssuedKey(rows *sql.Rows) (k IssuedKey, err error) {
	var created int64
	err = rows.Scan(&k.ID, &k.Account, &k.Name, &k.ReadOnly, &created)
	k.CreatedAt = fromMicros(created)
	return k, err
}

// KeyByDigest finds a secret's key.
func (s *Store) KeyByDigest(ctx context.Context, digest string) (IssuedKey, error) {
	return one(collect(ctx, s.engine, selectIssuedKeys+` WHERE digest = $1`, []any{digest}, scanIssuedKey))
}

// Keys lists an account's issued keys, oldest first.
func (s *Store) Keys(ctx context.Context, account payment.AccountID) ([]IssuedKey, error) {
	return collect(ctx, s.engine, selectIssuedKeys+` WHERE account = $1 ORDER BY id`, []any{text(account)}, scanIssuedKey)
}

// SaveSession stores a console session.
func (s *Store) SaveSession(digest string, sealed []byte, expires, now time.Time) error {
	var change Change
	change.exec(`DELETE FROM sessions WHERE expires_at < $1`, now.UnixMicro())
	change.exec(`INSERT INTO sessions (digest, sealed, expires_at) VALUES ($1, $2, $3)`, digest, sealed, expires.UnixMicro())
	return s.Commit(&change, now)
}

// Session reads a session that has not expired.
func (s *Store) Session(ctx context.Context, digest string, now time.Time) (sealed []byte, err error) {
	err = s.queryRow(ctx, `SELECT sealed FROM sessions WHERE digest = $1 AND expires_at > $2`, []any{digest, now.UnixMicro()}, &sealed)
	return sealed, err
}

// DeleteSession ends a session.
func (s *Store) DeleteSession(digest string) error {
	return s.exec(`DELETE FROM sessions WHERE digest = $1`, digest)
}
