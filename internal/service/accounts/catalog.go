package accounts

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
)

// Offers lists an account's direct methods.
func (s *Directory) Offers(ctx context.Context, account *gateway.Account) []gateway.Offer {
	if account.Charger == nil {
		return nil
	}
	return account.Charger.Methods(ctx)
}

// Banks lists the banks that an account's buyers can pay from.
func (s *Directory) Banks(ctx context.Context, account *gateway.Account) ([]gateway.Bank, error) {
	if err := account.Need(gateway.CanCharge); err != nil {
		return nil, err
	}
	banks, err := account.Charger.Banks(ctx)
	return banks, account.Explain(err)
}

// CheckCredentials tries an account's credentials against its gateway.
func CheckCredentials(ctx context.Context, account *gateway.Account) error {
	if err := account.Need(gateway.CanQuery); err != nil {
		return err
	}
	return account.Explain(ping(ctx, account))
}

// ping tries each API on which the account's proof depends.
func ping(ctx context.Context, account *gateway.Account) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	if err := account.Querier.Ping(ctx); !account.DoesWithout(err) {
		return err
	}
	return nil
}

// checkTimeout bounds the calls of one check.
const checkTimeout = 30 * time.Second
