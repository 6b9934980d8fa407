package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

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

// Offers lists an account's direct methods.
func (s *Service) Offers(ctx context.Context, account *gateway.Account) []gateway.Offer {
	if account.Charger == nil {
		return nil
	}
	return account.Charger.Methods(ctx)
}

// Banks lists the banks that an account's buyers can pay from.
func (s *Service) Banks(ctx context.Context, account *gateway.Account) ([]gateway.Bank, error) {
	if err := account.Need(gateway.CanCharge); err != nil {
		return nil, err
	}
	banks, err := account.Charger.Banks(ctx)
	return banks, explained(account, err)
}

// Check tries an account's credentials against its gateway.
func Check(ctx context.Context, account *gateway.Account) error {
	if err := account.Need(gateway.CanQuery); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	return explained(account, account.Querier.Ping(ctx))
}
