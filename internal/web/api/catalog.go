package api

import (
	"context"
	"net/http"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/money"
)

func (a *api) registerCatalog() {
	handle(a, route{"listMethods", http.MethodGet, "/v1/accounts/{id}/methods", "List an account's payment methods", 0}, a.listMethods)
	handle(a, route{"listBanks", http.MethodGet, "/v1/accounts/{id}/banks", "List the banks that buyers can pay from", 0}, a.listBanks)
	handle(a, route{"checkAccount", http.MethodPost, "/v1/accounts/{id}/check", "Try an account's credentials against its gateway", 0}, a.checkAccount)
}

// AccountPath is embedded in the input of every operation on one account.
type AccountPath struct {
	ID payment.AccountID `path:"id"`
}

// Method is a way to start an attempt.
type Method struct {
	Method        payment.Method     `json:"method"`
	NextAction    payment.ActionType `json:"next_action,omitempty"`
	Needs         []gateway.Need     `json:"needs" doc:"The attempt's members that it requires; document means buyer.document and buyer.document_type"`
	DocumentTypes []string           `json:"document_types,omitempty"`
	MinAmount     string             `json:"min_amount,omitempty"`
	MaxAmount     string             `json:"max_amount,omitempty"`
	Refundable    *bool              `json:"refundable,omitempty"`
}

func (a *api) listMethods(ctx context.Context, caller access.Caller, in *AccountPath) (List[Method], error) {
	account, err := a.Accounts.InScope(ctx, caller, in.ID)
	if err != nil {
		return List[Method]{}, err
	}
	limit := func(amount money.Amount) string {
		if amount.Minor() == 0 {
			return ""
		}
		return amount.Decimal()
	}
	methods := List[Method]{Data: []Method{{Method: payment.MethodHosted, Needs: []gateway.Need{}}}}
	for _, o := range a.Accounts.Offers(ctx, account) {
		needs := append([]gateway.Need{}, o.Needs...)
		methods.Data = append(methods.Data, Method{o.Method, o.Action, needs, o.DocumentTypes, limit(o.Min), limit(o.Max), &o.Refundable})
	}
	return methods, nil
}

func (a *api) listBanks(ctx context.Context, caller access.Caller, in *AccountPath) (List[gateway.Bank], error) {
	account, err := a.Accounts.InScope(ctx, caller, in.ID)
	if err != nil {
		return List[gateway.Bank]{}, err
	}
	banks, err := a.Accounts.Banks(ctx, account)
	return List[gateway.Bank]{Data: append([]gateway.Bank{}, banks...)}, err
}

// CheckResult says that the gateway took the credentials. A refusal is a 502.
type CheckResult struct {
	OK bool `json:"ok"`
}

func (a *api) checkAccount(ctx context.Context, caller access.Caller, in *AccountPath) (CheckResult, error) {
	account, err := a.Accounts.InScope(ctx, caller, in.ID)
	if err == nil {
		err = accounts.CheckCredentials(ctx, account)
	}
	return CheckResult{OK: err == nil}, err
}
