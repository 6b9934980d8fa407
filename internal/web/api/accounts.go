package api

import (
	"context"
	"net/http"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
)

func (a *api) registerAccounts() {
	handle(a, route{"listAccounts", http.MethodGet, "/v1/accounts", "List the accounts that the key may use", 0}, a.listAccounts)
}

// Account is a merchant account, without its credentials.
type Account struct {
	ID           payment.AccountID    `json:"id"`
	Gateway      string               `json:"gateway"`
	Mode         payment.Mode         `json:"mode"`
	Name         string               `json:"name,omitempty"`
	Country      string               `json:"country,omitempty"`
	Proof        gateway.Proof        `json:"proof"`
	Capabilities []gateway.Capability `json:"capabilities" doc:"What it can do beyond the hosted page"`
	NotifyURL    string               `json:"notify_url" doc:"To enter in the gateway's panel"`
	ReturnURL    string               `json:"return_url" doc:"To enter in the gateway's panel"`
}

func (a *api) account(ctx context.Context, account *gateway.Account) Account {
	return Account{
		ID: account.ID, Gateway: account.Gateway, Mode: account.Mode, Name: account.Name, Country: account.Country, Proof: account.Proof,
		Capabilities: append([]gateway.Capability{}, account.Capabilities()...),
		NotifyURL:    a.service.NotifyURL(ctx, account.ID), ReturnURL: a.service.ReturnURL(ctx, account.ID),
	}
}

func (a *api) listAccounts(ctx context.Context, caller service.Caller, in *Paging) (List[Account], error) {
	page, err := a.service.AccountPage(ctx, caller, in.listing())
	return list(page, func(account *gateway.Account) Account { return a.account(ctx, account) }), err
}
