package accounts

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/seal"
	"github.com/recaudo/recaudo/internal/store"
)

type openedAccount struct {
	*gateway.Account
	revision int64
}

// managedAccount keeps an opened account, with its caches and its rate, until it is edited.
func (s *Directory) managedAccount(stored store.ManagedAccount) (*gateway.Account, error) {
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

func (s *Directory) unseal(stored store.ManagedAccount) (settings gateway.Settings, err error) {
	plain, err := seal.Open(s.env.Config.EncryptionKeys, sealPurpose(stored.ID), stored.Sealed)
	if err != nil {
		return nil, fmt.Errorf("the stored account %s does not open under encryption_key: %w", stored.ID, err)
	}
	return settings, json.Unmarshal(plain, &settings)
}

func (s *Directory) openManaged(id payment.AccountID, settings gateway.Settings) (*gateway.Account, error) {
	settings = maps.Clone(settings)
	if strings.EqualFold(settings["mode"], string(payment.Test)) && s.env.Config.SandboxURL != "" {
		settings["base_url"] = s.env.Config.SandboxURL
	}
	account, err := s.registry.Open(id, settings)
	if err == nil {
		account.Managed = true
	}
	return account, err
}

func (s *Directory) sealAccount(stored store.ManagedAccount, settings gateway.Settings) *store.Change {
	plain, _ := json.Marshal(settings) // strings always encode
	stored.Sealed = seal.Close(s.env.Config.EncryptionKeys[0], sealPurpose(stored.ID), plain)
	change := new(store.Change)
	change.SaveAccount(stored)
	return change
}

// CheckStored fails if one does not open, and moves them to the current encryption key after a rotation.
func (s *Directory) CheckStored(ctx context.Context) error {
	accounts, err := s.env.Store.Accounts(ctx, nil)
	for _, stored := range accounts {
		settings, err := s.unseal(stored)
		if err == nil && len(s.env.Config.EncryptionKeys) > 1 {
			err = s.env.Store.Commit(s.sealAccount(stored, settings), s.env.Now())
		}
		if err != nil && !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
	return err
}
