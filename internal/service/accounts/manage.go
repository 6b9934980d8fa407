package accounts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/wire"
)

// Drivers are the gateways that an account can be added for.
func (s *Directory) Drivers() []gateway.Driver { return s.registry.Drivers }

// Add tries an account's credentials and stores them encrypted.
func (s *Directory) Add(ctx context.Context, caller access.Caller, id payment.AccountID, settings gateway.Settings) (*gateway.Account, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if _, err := s.Get(ctx, id); !core.IsKind(err, payment.KindNotFound) {
		return nil, cmp.Or(err, errAccountExists)
	}
	return s.saveAccount(ctx, caller, store.ManagedAccount{ID: id}, gateway.Settings{}, settings)
}

var errAccountExists error = &payment.Error{Kind: payment.KindConflict, Code: "account_exists", Field: "id", Message: "is taken, or the account was changed meanwhile"}

// Edit changes the settings that are given, of which an empty one is removed, and may disable or enable the account.
func (s *Directory) Edit(ctx context.Context, caller access.Caller, id payment.AccountID, changes gateway.Settings, disabled *bool) (*gateway.Account, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	if s.inSettings[id] != nil {
		return nil, payment.Conflict("account_in_settings", "the account is in the settings file; change it there")
	}
	stored, err := s.env.Store.Account(ctx, id)
	if err != nil {
		return nil, core.NotFoundAs(err, "account")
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

func (s *Directory) checkFixed(settings, changes gateway.Settings) error {
	driver, err := s.registry.Driver(strings.ToLower(settings["gateway"]))
	for _, field := range driver.AllFields() {
		if value, given := changes[field.Name]; given && field.Fixed && !strings.EqualFold(gateway.Trim(value), settings[field.Name]) {
			return payment.Invalid(field.Name, "cannot change, since the account's payments depend on it; add another account")
		}
	}
	return err
}

func (s *Directory) saveAccount(ctx context.Context, caller access.Caller, stored store.ManagedAccount, settings, changes gateway.Settings) (*gateway.Account, error) {
	if len(s.env.Config.EncryptionKeys) == 0 {
		return nil, payment.Conflict("no_encryption_key", "adding accounts needs encryption_key in the settings, under which their credentials are stored")
	}
	if changes["base_url"] != "" {
		return nil, payment.Invalid("base_url", "can be set only in the settings file")
	}
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if value := gateway.Trim(changes[name]); value != settings[name] {
			settings[name] = value
			changed = append(changed, name)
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
	if slices.Contains(changed, "tax_rate") {
		if err := s.env.RefuseIfStrict(ctx, account.TaxRateMistake); err != nil {
			return nil, err
		}
	}
	// Disabling must work while the gateway is down, or the credentials are bad.
	if len(changed) > 0 && account.Querier != nil {
		if err := tryCredentials(ctx, account); err != nil {
			return nil, err
		}
	}
	action := "save"
	if stored.Disabled {
		action = "disable"
	}
	change := s.sealAccount(stored, settings)
	change.Activity = []store.Activity{{
		Subject: string(stored.ID), Action: action, By: caller.Name,
		Detail: strings.Join(changed, ", "), At: s.env.Now(),
	}}
	if err := once.Commit(ctx, s.env, change, "accounts/"+string(stored.ID)); errors.Is(err, store.ErrConflict) {
		return nil, errAccountExists
	} else if err != nil {
		return nil, err
	}
	return s.Get(ctx, stored.ID)
}

func tryCredentials(ctx context.Context, account *gateway.Account) error {
	err := ping(ctx, account)
	if errors.Is(err, wire.ErrRefused) {
		return &payment.Error{Kind: payment.KindInvalid, Code: "credentials_refused", Message: fmt.Sprintf("%s refused the credentials: %v", account.Title, err)}
	}
	return account.Explain(err)
}

const maxAccountActivity = 20

// Activity lists the latest changes to an account and its keys, newest first.
func (s *Directory) Activity(ctx context.Context, caller access.Caller, id payment.AccountID) ([]store.Activity, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	return s.env.Store.Activity(ctx, string(id), maxAccountActivity)
}
