package api

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/view"
)

func (a *api) registerAccounts() {
	handle(a, route{"listAccounts", http.MethodGet, "/v1/accounts", "List the accounts that the key may use", 0}, a.listAccounts)
	handle(a, route{"addAccount", http.MethodPost, "/v1/accounts", "Add an account: id, and its settings as in recaudo.toml", http.StatusCreated}, a.addAccount)
	handle(a, route{"getAccount", http.MethodGet, "/v1/accounts/{id}", "Read an account", 0}, a.getAccount)
	handle(a, route{"editAccount", http.MethodPatch, "/v1/accounts/{id}", "Change an added account's settings, or disabled", 0}, a.editAccount)
}

// Account is a merchant account, without its credentials.
type Account struct {
	ID           payment.AccountID    `json:"id"`
	Gateway      string               `json:"gateway"`
	Mode         payment.Mode         `json:"mode"`
	Name         string               `json:"name,omitempty"`
	Country      string               `json:"country,omitempty"`
	Proof        gateway.Proof        `json:"proof"`
	Capabilities []gateway.Capability `json:"capabilities" doc:"What it can do beyond the hosted page: queries, direct_payments, refunds, capture, save_cards, remove_cards, subscriptions, payment_methods, capture_delay, installment_plan or save_card_on_page; more may appear"`
	Managed      bool                 `json:"managed" doc:"Added through the API or the console, and not in the settings file"`
	Disabled     bool                 `json:"disabled" doc:"It takes no new payments or attempts; all else goes on"`
	NotifyURL    string               `json:"notify_url" doc:"To enter in the gateway's panel"`
	ReturnURL    string               `json:"return_url,omitempty" doc:"To enter in the gateway's panel, if that takes one"`
}

func (a *api) account(ctx context.Context, account *gateway.Account) Account {
	if account == nil {
		return Account{}
	}
	shown := Account{
		ID: account.ID, Gateway: account.Gateway, Mode: account.Mode, Name: account.Name, Country: account.Country, Proof: account.Proof,
		Capabilities: append([]gateway.Capability{}, account.Capabilities()...), Managed: account.Managed, Disabled: account.Disabled,
		NotifyURL: a.Accounts.NotifyURL(ctx, account.ID),
	}
	if account.PanelReturn {
		shown.ReturnURL = a.Accounts.ReturnURL(ctx, account.ID)
	}
	return shown
}

func (a *api) listAccounts(ctx context.Context, caller access.Caller, in *Paging) (List[Account], error) {
	page, err := a.Accounts.Page(ctx, caller, in.listing())
	return list(page, func(account *gateway.Account) Account { return a.account(ctx, account) }), err
}

func (a *api) getAccount(ctx context.Context, caller access.Caller, in *AccountPath) (Account, error) {
	account, err := a.Accounts.InScope(ctx, caller, in.ID)
	return a.account(ctx, account), err
}

// setting is an account's setting as text. A list is joined with commas.
type setting string

func (s *setting) UnmarshalJSON(data []byte) error {
	var items []scalar
	if !bytes.HasPrefix(data, []byte("[")) {
		return (*scalar)(s).UnmarshalJSON(data)
	}
	err := json.Unmarshal(data, &items)
	*s = setting(strings.Join(view.Each(items, func(item scalar) string { return string(item) }), ","))
	return err
}

func (setting) Schema(registry huma.Registry) *huma.Schema {
	schema := scalar("").Schema(registry)
	schema.OneOf = append(schema.OneOf, &huma.Schema{Type: huma.TypeBoolean},
		&huma.Schema{Type: huma.TypeArray, MaxItems: new(100), Items: schema.OneOf[0]})
	return schema
}

// splitSettings converts the body, less one member that is not a setting.
func splitSettings(body map[string]setting, name string) (value string, rest gateway.Settings) {
	rest = gateway.Settings{}
	for key, value := range body {
		if key != name {
			rest[key] = string(value)
		}
	}
	return string(body[name]), rest
}

func (a *api) addAccount(ctx context.Context, caller access.Caller, in *struct{ Body map[string]setting }) (Account, error) {
	id, settings := splitSettings(in.Body, "id")
	account, err := a.Accounts.Add(ctx, caller, payment.AccountID(id), settings)
	return a.account(ctx, account), err
}

type editAccountInput struct {
	AccountPath
	Body map[string]setting
}

func (a *api) editAccount(ctx context.Context, caller access.Caller, in *editAccountInput) (Account, error) {
	text, changes := splitSettings(in.Body, "disabled")
	var disabled *bool
	if value, err := strconv.ParseBool(text); err == nil {
		disabled = &value
	} else if text != "" {
		return Account{}, payment.Invalid("disabled", "must be true or false")
	}
	account, err := a.Accounts.Edit(ctx, caller, in.ID, changes, disabled)
	return a.account(ctx, account), err
}
