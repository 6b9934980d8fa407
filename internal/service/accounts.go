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
	"github.com/recaudo/recaudo/wire"
)

// Account finds an account of the settings file, or a managed one. That is read each time, so an edit on any node
// holds at once.
func (s *Service) Account(ctx context.Context, id payment.AccountID) (*gateway.Account, error) {
	if account := s.accounts[id]; account != nil {
		return account, nil
	}
	stored, err := s.store.Account(ctx, id)
	if err != nil {
		return nil, named(err, "account")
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

func (s *Service) unseal(stored store.ManagedAccount) (settings gateway.Settings, err error) {
	plain, err := seal.Open(s.config.EncryptionKeys, "account "+string(stored.ID), stored.Sealed)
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

// Drivers are the gateways that an account can be added for.
func (s *Service) Drivers() []gateway.Driver { return s.registry.Drivers }

// AddAccount tries an account's credentials and stores them encrypted.
func (s *Service) AddAccount(ctx context.Context, caller Caller, id payment.AccountID, settings gateway.Settings) (*gateway.Account, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if _, err := s.Account(ctx, id); !isKind(err, payment.KindNotFound) {
		return nil, cmp.Or(err, errAccountExists)
	}
	return s.saveAccount(ctx, caller, store.ManagedAccount{ID: id}, gateway.Settings{}, settings)
}

var errAccountExists error = &payment.Error{Kind: payment.KindConflict, Code: "account_exists", Field: "id", Message: "is taken, or the account was changed meanwhile"}

// EditAccount changes the settings that are given, of which an empty one is removed, and may disable or enable the account.
func (s *Service) EditAccount(ctx context.Context, caller Caller, id payment.AccountID, changes gateway.Settings, disabled *bool) (*gateway.Account, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if s.accounts[id] != nil {
		return nil, payment.Conflict("account_in_settings", "the account is in the settings file; change it there")
	}
	stored, err := s.store.Account(ctx, id)
	if err != nil {
		return nil, named(err, "account")
	}
	settings, err := s.unseal(stored)
	if err != nil {
		return nil, err
	}
	if err := s.checkFixed(settings, changes); err != nil {
		return nil, err
	}
	if disabled != nil {
		stored.Disabled = *disabled
	}
	return s.saveAccount(ctx, caller, stored, settings, changes)
}

func (s *Service) checkFixed(settings, changes gateway.Settings) error {
	driver, err := s.registry.Driver(strings.ToLower(settings["gateway"]))
	for _, field := range driver.AllFields() {
		if value, given := changes[field.Name]; given && field.Fixed && !strings.EqualFold(gateway.Trim(value), settings[field.Name]) {
			return payment.Invalid(field.Name, "cannot change, since the account's payments depend on it; add another account")
		}
	}
	return err
}

func (s *Service) saveAccount(ctx context.Context, caller Caller, stored store.ManagedAccount, settings, changes gateway.Settings) (*gateway.Account, error) {
	if len(s.config.EncryptionKeys) == 0 {
		return nil, payment.Conflict("no_encryption_key", "adding accounts needs encryption_key in the settings, under which their credentials are stored")
	}
	if changes["base_url"] != "" {
		return nil, payment.Invalid("base_url", "can be set only in the settings file")
	}
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if value := gateway.Trim(changes[name]); value != settings[name] {
			changed, settings[name] = append(changed, name), value
		}
	}
	maps.DeleteFunc(settings, func(_, value string) bool { return value == "" })
	account, err := s.openManaged(stored.ID, settings)
	if err != nil {
		return nil, err
	}
	if setting := account.Unlocks[gateway.CanQuery]; slices.Contains(changed, setting) {
		return nil, payment.Invalid(setting, "cannot be removed, since payments under way depend on queries; add another account")
	}
	// Disabling must work while the gateway is down, or the credentials are bad.
	if len(changed) > 0 && account.Querier != nil {
		if err := tryCredentials(ctx, account); err != nil {
			return nil, err
		}
	}
	change := s.sealAccount(stored, settings)
	change.Activity = []store.Activity{{
		Subject: string(stored.ID), Action: map[bool]string{false: "save", true: "disable"}[stored.Disabled], By: caller.Name,
		Detail: strings.Join(changed, ", "), At: s.Now(),
	}}
	if err := s.commitOnce(ctx, change, "accounts/"+string(stored.ID)); errors.Is(err, store.ErrConflict) {
		return nil, errAccountExists
	} else if err != nil {
		return nil, err
	}
	return s.Account(ctx, stored.ID)
}

func (s *Service) sealAccount(stored store.ManagedAccount, settings gateway.Settings) *store.Change {
	plain, _ := json.Marshal(settings) // strings always encode
	stored.Sealed = seal.Close(s.config.EncryptionKeys[0], "account "+string(stored.ID), plain)
	change := new(store.Change)
	change.SaveAccount(stored)
	return change
}

func tryCredentials(ctx context.Context, account *gateway.Account) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	err := account.Querier.Ping(ctx)
	if errors.Is(err, wire.ErrRefused) {
		return &payment.Error{Kind: payment.KindInvalid, Code: "credentials_refused", Message: fmt.Sprintf("%s refused the credentials: %v", account.Title, err)}
	}
	return explained(account, err)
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
