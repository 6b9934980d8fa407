package console

import (
	"cmp"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/page"
)

func (c *console) accounts(v *visit) (page.Response, error) {
	return v.show("accounts.html", c.Accounts.Drivers()), nil
}

type accountPage struct {
	// Account is nil for a new one.
	*gateway.Account
	Driver               gateway.Driver
	Basic, Advanced      []input
	NotifyURL, ReturnURL string
	Keys                 []store.IssuedKey
	// Secret is that of a key just issued.
	Secret   string
	Activity []store.Activity
}

// Label is the gateway's own name for a setting. It is empty for a common one, whose name is in the locales.
func (p accountPage) Label(language payment.Language, setting string) string {
	for _, field := range p.Driver.AllFields() {
		if field.Name == setting {
			return field.Label.In(language)
		}
	}
	return ""
}

type input struct {
	gateway.Field
	Value string
	// Stored is set for an account that exists.
	Stored bool
}

// basicFields are the common settings that most accounts fill in.
var basicFields = []string{"name", "tax_rate"}

// editable leaves out the gateway and mode, which are chosen apart, what only the settings file may say, and what has no effect.
func editable(driver gateway.Driver) []gateway.Field {
	hidden := append([]string{"gateway", "mode", "base_url"}, driver.Unused...)
	return slices.DeleteFunc(driver.AllFields(), func(f gateway.Field) bool { return slices.Contains(hidden, f.Name) })
}

// fill shows what was just typed, or else what is stored; a secret never.
func (p *accountPage) fill(v *visit) {
	for _, field := range editable(p.Driver) {
		in := input{Field: field, Stored: p.Account != nil}
		if typed, posted := v.r.PostForm[field.Name]; posted && !field.Secret && v.r.PathValue("action") != "keys" {
			in.Value = typed[0]
		} else if p.Account != nil {
			in.Value = p.Shown[field.Name]
		}
		if field.Advanced || slices.Contains(gateway.CommonFields, field) && !slices.Contains(basicFields, field.Name) {
			p.Advanced = append(p.Advanced, in)
		} else {
			p.Basic = append(p.Basic, in)
		}
	}
}

// typedSettings takes an empty secret to mean that it stays, and "-" that it goes.
func typedSettings(v *visit, driver gateway.Driver) gateway.Settings {
	settings := gateway.Settings{}
	for _, field := range editable(driver) {
		switch value := v.r.PostFormValue(field.Name); {
		case field.Secret && value == "-":
			settings[field.Name] = ""
		case !field.Secret || value != "":
			settings[field.Name] = value
		}
	}
	return settings
}

func (c *console) driver(name string) (gateway.Driver, error) {
	return gateway.Registry{Drivers: c.Accounts.Drivers()}.Driver(name)
}

func (c *console) newAccount(v *visit) (page.Response, error) {
	driver, err := c.driver(v.Value("gateway"))
	data := accountPage{Driver: driver}
	data.fill(v)
	return v.show("account.html", data), cmp.Or(v.Caller.CanManage(), err)
}

func (c *console) addAccount(v *visit) (page.Response, error) {
	driver, err := c.driver(v.Value("gateway"))
	if err != nil {
		return page.Response{}, err
	}
	settings := typedSettings(v, driver)
	settings["gateway"], settings["mode"] = v.Value("gateway"), v.Value("mode")
	account, err := c.Accounts.Add(v.r.Context(), v.Caller, payment.AccountID(v.Value("id")), settings)
	if err != nil {
		return c.newAccount(c.refuse(v, err))
	}
	return v.redirect("/accounts/"+string(account.ID), saved(account))
}

func saved(account *gateway.Account) string {
	if account.Querier == nil {
		return "saved_unchecked"
	}
	return "saved"
}

func (c *console) account(v *visit) (page.Response, error) { return c.showAccount(v, "") }

func (c *console) showAccount(v *visit, secret string) (page.Response, error) {
	ctx := v.r.Context()
	account, err := c.Accounts.InScope(ctx, v.Caller, payment.AccountID(v.r.PathValue("id")))
	if err != nil {
		return page.Response{}, err
	}
	v.Locale = v.At(account.ID)
	data := accountPage{Account: account, NotifyURL: c.Accounts.NotifyURL(ctx, account.ID), ReturnURL: c.Accounts.ReturnURL(ctx, account.ID), Secret: secret}
	if data.Driver, err = c.driver(account.Gateway); err == nil && v.CanManage() {
		data.fill(v)
		if data.Keys, err = c.Keys.List(ctx, v.Caller, account.ID); err == nil {
			data.Activity, err = c.Accounts.Activity(ctx, v.Caller, account.ID)
		}
	}
	return v.show("account.html", data), err
}

func (c *console) changeAccount(v *visit) (page.Response, error) {
	ctx, done := v.r.Context(), v.r.PathValue("action")
	account, err := c.Accounts.InScope(ctx, v.Caller, payment.AccountID(v.r.PathValue("id")))
	if err := cmp.Or(v.Caller.CanWrite(), err); err != nil {
		return page.Response{}, err
	}
	id := account.ID
	switch done {
	case "check":
		err = accounts.CheckCredentials(ctx, account)
	case "disable", "enable":
		_, err = c.Accounts.Edit(ctx, v.Caller, id, nil, new(done == "disable"))
	case "settings":
		driver, _ := c.driver(account.Gateway) // the account was opened by it
		if account, err = c.Accounts.Edit(ctx, v.Caller, id, typedSettings(v, driver), nil); err == nil {
			done = saved(account)
		}
	case "keys":
		var secret string
		if _, secret, err = c.Keys.Issue(ctx, v.Caller, store.IssuedKey{Account: id, Name: v.Value("name"), ReadOnly: v.Value("read_only") != ""}); err == nil {
			return c.showAccount(v, secret)
		}
	default:
		return page.Response{}, payment.NotFound("action")
	}
	if err != nil {
		return c.account(c.refuse(v, err))
	}
	return v.redirect("/accounts/"+string(id), done)
}

func (c *console) revokeKey(v *visit) (page.Response, error) {
	key, err := c.Keys.Revoke(v.r.Context(), v.Caller, payment.AccountID(v.r.PathValue("id")), store.KeyID(v.r.PathValue("key")))
	if err != nil {
		return page.Response{}, err
	}
	return v.redirect("/accounts/"+string(key.Account), "revoked")
}
