package service

import (
	"errors"
	"fmt"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

func isKind(err error, kind payment.ErrorKind) bool {
	failure, ok := errors.AsType[*payment.Error](err)
	return ok && failure.Kind == kind
}

// notFoundAs turns the store's ErrNotFound into an error for the caller.
func notFoundAs(err error, thing string) error {
	if errors.Is(err, store.ErrNotFound) {
		return payment.NotFound(thing)
	}
	return err
}

func unlessNotFound(err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return nil
	}
	return err
}

// gatewayFailed is for a call that certainly moved no money.
func gatewayFailed(account *gateway.Account, cause any) error {
	return &payment.Error{Kind: payment.KindGateway, Code: "gateway_error", Message: fmt.Sprintf("%s: %.500v", account.Title, cause)}
}

// explained passes on an adapter's own refusal, and makes any other error a gateway's failure.
func explained(account *gateway.Account, err error) error {
	if _, ours := errors.AsType[*payment.Error](err); ours || err == nil {
		return err
	}
	return gatewayFailed(account, err)
}
