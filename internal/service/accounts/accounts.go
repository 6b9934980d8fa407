// Package accounts finds and manages a shop's accounts at the gateways. Some are in the settings file; the others are
// added at run time, and stored encrypted.
package accounts

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
)

// Directory holds the accounts.
type Directory struct {
	env        *core.Env
	inSettings map[payment.AccountID]*gateway.Account
	registry   gateway.Registry
	// managed holds an openedAccount by id.
	managed    sync.Map
	missing    atomic.Pointer[[]Missing]
	suspicions suspicions
}

// New makes a Directory.
func New(env *core.Env, inSettings map[payment.AccountID]*gateway.Account, registry gateway.Registry) *Directory {
	return &Directory{
		env: env, inSettings: inSettings, registry: registry,
		suspicions: suspicions{accounts: map[payment.AccountID]bool{}, triedAt: map[payment.AccountID]time.Time{}},
	}
}

// Get finds an account of the settings file, or a managed one. That is read each time, so an edit on any node
// holds at once.
func (s *Directory) Get(ctx context.Context, id payment.AccountID) (*gateway.Account, error) {
	if account := s.inSettings[id]; account != nil {
		return account, nil
	}
	stored, err := s.env.Store.Account(ctx, id)
	if err != nil {
		return nil, core.NotFoundAs(err, "account")
	}
	return s.managedAccount(stored)
}

// Check fails for an account that does not exist.
func (s *Directory) Check(ctx context.Context, id payment.AccountID) error {
	_, err := s.Get(ctx, id)
	return err
}

// List lists those in a caller's scope, by id.
func (s *Directory) List(ctx context.Context, caller access.Caller) ([]*gateway.Account, error) {
	stored, err := s.env.Store.Accounts(ctx, caller.Accounts)
	all := maps.Clone(s.inSettings)
	for _, row := range stored {
		account, openErr := s.managedAccount(row)
		err = cmp.Or(err, openErr)
		if all[row.ID] == nil && openErr == nil {
			all[row.ID] = account
		}
	}
	accounts := slices.SortedFunc(maps.Values(all), func(a, b *gateway.Account) int { return cmp.Compare(a.ID, b.ID) })
	return slices.DeleteFunc(accounts, func(a *gateway.Account) bool { return !caller.Sees(a.ID) }), err
}

// Page is a page of List.
func (s *Directory) Page(ctx context.Context, caller access.Caller, l core.Listing) (core.Page[*gateway.Account], error) {
	accounts, err := s.List(ctx, caller)
	accounts = slices.DeleteFunc(accounts, func(a *gateway.Account) bool {
		return string(a.ID) <= l.Cursor || l.Account != "" && a.ID != l.Account
	})
	return core.Paged(accounts, l, func(a *gateway.Account) payment.AccountID { return a.ID }), err
}

// InScope finds an account in the caller's scope, which must have the capabilities.
func (s *Directory) InScope(ctx context.Context, caller access.Caller, id payment.AccountID, needs ...gateway.Capability) (*gateway.Account, error) {
	if !caller.Sees(id) {
		return nil, payment.NotFound("account")
	}
	account, err := s.Get(ctx, id)
	for _, capability := range needs {
		if err == nil {
			err = account.Need(capability)
		}
	}
	return account, err
}

// Of refuses an account that has since been pointed at another gateway or mode, whose word on the payment means nothing.
func (s *Directory) Of(ctx context.Context, p *payment.Payment) (*gateway.Account, error) {
	account, err := s.Get(ctx, p.Account)
	if core.IsKind(err, payment.KindNotFound) || err == nil && !Owns(account, p) {
		return nil, payment.Conflict("account_changed", "the payment's account %s is gone, or is not on %s in %s mode any more", p.Account, p.Gateway, p.Mode)
	}
	return account, err
}

// Owns reports whether a payment was made at this account as it now is.
func Owns(account *gateway.Account, p *payment.Payment) bool {
	return account.ID == p.Account && account.Gateway == p.Gateway && account.Mode == p.Mode
}

// ToCharge finds the account for a new payment or card.
func (s *Directory) ToCharge(ctx context.Context, caller access.Caller, id payment.AccountID) (*gateway.Account, error) {
	if err := cmp.Or(caller.CanWrite(), caller.CanUse(id)); err != nil {
		return nil, err
	}
	account, err := s.Get(ctx, id)
	if core.IsKind(err, payment.KindNotFound) {
		return nil, payment.Invalid("account", "there is no account %.64q", id)
	} else if err != nil {
		return nil, err
	}
	return account, CheckEnabled(account)
}

// CheckEnabled refuses an account that takes no new payments.
func CheckEnabled(account *gateway.Account) error {
	if account.Disabled {
		return payment.Conflict("account_disabled", "the account %s is disabled, and takes no new payments", account.ID)
	}
	return nil
}
