package service

import (
	"slices"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// Caller is the holder of an API key.
type Caller config.Key

// Sees reports whether an account is in the caller's scope.
func (c Caller) Sees(account payment.AccountID) bool { return covers(c.Accounts, account) }

// covers reads a filter in which empty means all.
func covers[T comparable](filter []T, value T) bool {
	return len(filter) == 0 || slices.Contains(filter, value)
}

// CanWrite refuses a read-only caller.
func (c Caller) CanWrite() error {
	if c.ReadOnly {
		return payment.Forbidden("read_only", "the key %q is read-only", c.Name)
	}
	return nil
}

// CanManage refuses a caller that may not change accounts and keys, with which one could widen its own scope.
func (c Caller) CanManage() error {
	if len(c.Accounts) > 0 {
		return payment.Forbidden("account_not_allowed", "the key %q is limited to some accounts, and cannot manage accounts or keys", c.Name)
	}
	return c.CanWrite()
}

func (c Caller) canUse(account payment.AccountID) error {
	if !c.Sees(account) {
		return payment.Forbidden("account_not_allowed", "the key %q may not use the account %.64q", c.Name, account)
	}
	return nil
}

// Listing is a request for a page of a list.
type Listing struct {
	// Account narrows the list, if set.
	Account payment.AccountID
	Cursor  string
	Limit   int
}

// page asks for one more item than the limit, which tells whether there is a next page.
func (c Caller) page(l Listing) (store.Page, error) {
	page := store.Page{Accounts: c.Accounts, Cursor: l.Cursor, Limit: l.Limit + 1}
	if l.Account == "" {
		return page, nil
	}
	page.Accounts = []payment.AccountID{l.Account}
	return page, c.canUse(l.Account)
}

// Page is part of a list.
type Page[T any] struct {
	Items []T
	// Next is the cursor of the next page; empty on the last.
	Next string
}

func paged[T any, ID ~string](items []T, l Listing, id func(T) ID) Page[T] {
	if len(items) <= l.Limit {
		return Page[T]{Items: items}
	}
	return Page[T]{items[:l.Limit], string(id(items[l.Limit-1]))}
}
