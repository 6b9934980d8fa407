package service

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/seal"
	"github.com/recaudo/recaudo/internal/store"
)

// Account finds an account of the settings file, or a managed one. That is read each time, so an edit on any node
// holds at once.
func (s *Service) Account(ctx context.Context, id payment.AccountID) (*gateway.Account, error) {
	if account := s.accounts[id]; account != nil {
		return account, nil
	}
	stored, err := s.store.Account(ctx, id)
	if err != nil {
		return nil, notFoundAs(err, "account")
	}
	return s.managedAccount(stored)
}

type openedAccount struct {
	*gateway.Account
	revision int64
}

// managedAccount keeps an opened account, with its caches and its rate, until it is edited.
func (s *Service) managedAccount(stored store.ManagedAccount) (*gateway.Account, error) {
	if cached, ok := s.managed.Load(stored.ID); ok && cached.(openedAccount).revision == stored.Revision {
		return cached.(openedAccount).Account, nil
	}
	settings, err := s.unseal(stored)
	if err != nil {
		return nil, err
	}
	account, err := s.openManaged(stored.ID, settings)
	if err != nil {
		// Not the caller's fault, and a gateway must try again.
		return nil, fmt.Errorf("the stored account %s cannot be opened: %s", stored.ID, err.Error())
	}
	account.Disabled = stored.Disabled
	s.managed.Store(stored.ID, openedAccount{account, stored.Revision})
	return account, nil
}

// sealPurpose is part of the stored format.
func sealPurpose(id payment.AccountID) string { return "account " + string(id) }

func (s *Service) unseal(stored store.ManagedAccount) (settings gateway.Settings, err error) {
	plain, err := seal.Open(s.config.EncryptionKeys, sealPurpose(stored.ID), stored.Sealed)
	if err != nil {
		return nil, fmt.Errorf("the stored account %s does not open under encryption_key: %w", stored.ID, err)
	}
	return settings, json.Unmarshal(plain, &settings)
}

func (s *Service) openManaged(id payment.AccountID, settings gateway.Settings) (*gateway.Account, error) {
	settings = maps.Clone(settings)
	if strings.EqualFold(settings["mode"], string(payment.Test)) && s.config.SandboxURL != "" {
		settings["base_url"] = s.config.SandboxURL
	}
	account, err := s.registry.Open(id, settings)
	if err == nil {
		account.Managed = true
	}
	return account, err
}

// Accounts lists those in a caller's scope, by id.
func (s *Service) Accounts(ctx context.Context, caller Caller) ([]*gateway.Account, error) {
	stored, err := s.store.Accounts(ctx, caller.Accounts)
	all := maps.Clone(s.accounts)
	for _, row := range stored {
		account, openErr := s.managedAccount(row)
		if err = cmp.Or(err, openErr); all[row.ID] == nil && openErr == nil {
			all[row.ID] = account
		}
	}
	accounts := slices.SortedFunc(maps.Values(all), func(a, b *gateway.Account) int { return cmp.Compare(a.ID, b.ID) })
	return slices.DeleteFunc(accounts, func(a *gateway.Account) bool { return !caller.Sees(a.ID) }), err
}

// AccountPage is a page of Accounts.
func (s *Service) AccountPage(ctx context.Context, caller Caller, l Listing) (Page[*gateway.Account], error) {
	accounts, err := s.Accounts(ctx, caller)
	accounts = slices.DeleteFunc(accounts, func(a *gateway.Account) bool {
		return string(a.ID) <= l.Cursor || l.Account != "" && a.ID != l.Account
	})
	return paged(accounts, l, func(a *gateway.Account) payment.AccountID { return a.ID }), err
}

func (s *Service) sealAccount(stored store.ManagedAccount, settings gateway.Settings) *store.Change {
	plain, _ := json.Marshal(settings) // strings always encode
	stored.Sealed = seal.Close(s.config.EncryptionKeys[0], sealPurpose(stored.ID), plain)
	change := new(store.Change)
	change.SaveAccount(stored)
	return change
}

// CheckStoredAccounts fails if one does not open, and moves them to the current encryption key after a rotation.
func (s *Service) CheckStoredAccounts(ctx context.Context) error {
	accounts, err := s.store.Accounts(ctx, nil)
	for _, stored := range accounts {
		settings, err := s.unseal(stored)
		if err == nil && len(s.config.EncryptionKeys) > 1 {
			err = s.store.Commit(s.sealAccount(stored, settings), s.Now())
		}
		if err != nil && !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
	return err
}

// AccountFor finds an account in the caller's scope, which must have the capabilities.
func (s *Service) AccountFor(ctx context.Context, caller Caller, id payment.AccountID, needs ...gateway.Capability) (*gateway.Account, error) {
	if !caller.Sees(id) {
		return nil, payment.NotFound("account")
	}
	account, err := s.Account(ctx, id)
	for _, capability := range needs {
		if err == nil {
			err = account.Need(capability)
		}
	}
	return account, err
}

// accountOf refuses an account that has since been pointed at another gateway or mode, whose word on the payment means nothing.
func (s *Service) accountOf(ctx context.Context, p *payment.Payment) (*gateway.Account, error) {
	account, err := s.Account(ctx, p.Account)
	if isKind(err, payment.KindNotFound) || err == nil && !owns(account, p) {
		return nil, payment.Conflict("account_changed", "the payment's account %s is gone, or is not on %s in %s mode any more", p.Account, p.Gateway, p.Mode)
	}
	return account, err
}

func owns(account *gateway.Account, p *payment.Payment) bool {
	return account.ID == p.Account && account.Gateway == p.Gateway && account.Mode == p.Mode
}
