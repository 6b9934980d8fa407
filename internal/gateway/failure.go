package gateway

import (
	"errors"
	"fmt"

	"github.com/recaudo/recaudo/internal/payment"
)

// Failure is the error for a call that certainly moved no money.
func (a *Account) Failure(cause any) error {
	return &payment.Error{Kind: payment.KindGateway, Code: "gateway_error", Message: fmt.Sprintf("%s: %.500v", a.Title, cause)}
}

// Explain passes on an adapter's own refusal, and makes any other error a gateway's failure.
func (a *Account) Explain(err error) error {
	if _, ours := errors.AsType[*payment.Error](err); ours || err == nil {
		return err
	}
	return a.Failure(err)
}

// NeedCardData refuses a card number, unless the account may take one.
func (a *Account) NeedCardData() error {
	if a.AllowCardData {
		return nil
	}
	return &payment.Error{Kind: payment.KindInvalid, Code: "card_data_not_allowed", Field: "card",
		Message: "card numbers are taken only with the account's allow_card_data setting, which brings PCI DSS scope; use the hosted page"}
}
