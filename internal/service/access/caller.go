// Package access says who is calling and what they may do: API keys, their scope, and the console's sessions.
package access

import (
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// Caller is the holder of an API key.
type Caller config.Key

// Sees reports whether an account is in the caller's scope.
func (c Caller) Sees(account payment.AccountID) bool { return core.Covers(c.Accounts, account) }

// IsLimited reports whether the caller's scope is only some accounts.
func (c Caller) IsLimited() bool { return len(c.Accounts) > 0 }

// CanWrite refuses a read-only caller.
func (c Caller) CanWrite() error {
	if c.ReadOnly {
		return payment.Forbidden("read_only", "the key %q is read-only", c.Name)
	}
	return nil
}

// CanManage refuses a caller that may not change accounts and keys, with which one could widen its own scope.
func (c Caller) CanManage() error {
	if c.IsLimited() {
		return payment.Forbidden("account_not_allowed", "the key %q is limited to some accounts, and cannot manage accounts or keys", c.Name)
	}
	return c.CanWrite()
}

// CanUse refuses an account outside the scope.
func (c Caller) CanUse(account payment.AccountID) error {
	if !c.Sees(account) {
		return payment.Forbidden("account_not_allowed", "the key %q may not use the account %.64q", c.Name, account)
	}
	return nil
}

// Page narrows a listing to the scope. It asks for one more item than the limit, as core.Paged expects.
func (c Caller) Page(l core.Listing) (store.Page, error) {
	page := store.Page{Accounts: c.Accounts, Cursor: l.Cursor, Limit: l.Limit + 1}
	if l.Account == "" {
		return page, nil
	}
	page.Accounts = []payment.AccountID{l.Account}
	return page, c.CanUse(l.Account)
}
