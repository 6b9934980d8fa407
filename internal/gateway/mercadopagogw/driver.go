// Package mercadopagogw adapts Mercado Pago's Checkout Pro to the gateway port.
package mercadopagogw

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
)

const title = "Mercado Pago"

// Driver opens Mercado Pago accounts.
var Driver = gateway.Driver{
	Names:  []string{"mercadopago"},
	Title:  title,
	Fields: ownSettings,

	Unused:        []string{"proof", "allowed_addresses", "allow_card_data"},
	Open:          open,
	Statement:     mercadopago.Statement(),
	SignedHeaders: []string{"X-Signature", "X-Request-Id"},
	Schemes:       []gateway.Scheme{scheme{}},
	Sample:        sample,
}

type adapter struct {
	client mercadopago.Client
	site   mercadopago.Site
	live   bool
	now    func() time.Time
	owner  gateway.Cached[mercadopago.User]
}

func open(setup gateway.Setup) (gateway.Port, error) {
	settings := setup.Settings
	site, served := mercadopago.SiteOf(settings["country"])
	if !served {
		return gateway.Port{}, payment.Invalid("country", "must be AR, BR, CL, CO, MX, PE or UY, not %q", settings["country"])
	}
	account := mercadopago.Account{AccessToken: settings["access_token"], WebhookSecret: settings["webhook_secret"], BaseURL: setup.BaseURL}
	a := &adapter{client: mercadopago.Client{Account: account, HTTP: setup.HTTP}, site: site, live: setup.Live, now: setup.Now}
	if err := account.Validate(); err != nil {
		return gateway.Port{}, gateway.Rename(err, map[string]string{"access_token": "access_token"})
	}
	if a.live && a.hasTestToken() {
		return gateway.Port{}, payment.Invalid("access_token", "is a test token; a live account needs its production one")
	}
	return gateway.Port{Page: a, Querier: a, Finder: a, Refunder: a, Closer: a, Rehearsal: a.rehearsal(), Traits: gateway.Traits{
		Title: title, Country: site.Country, Currency: site.Currency, Proofs: []gateway.Proof{gateway.ProofQuery}, ReusableReference: true,
		AssumesTax: site.Country == "CO",
	}}, nil
}

// hasTestToken knows only the older kind. A test seller's token looks like a real one.
func (a *adapter) hasTestToken() bool {
	return strings.HasPrefix(a.client.Account.AccessToken, "TEST-")
}

func (a *adapter) seller(ctx context.Context) (mercadopago.User, error) {
	users, err := a.owner.Get(ctx, a.now(), func(ctx context.Context) ([]mercadopago.User, error) {
		user, err := a.client.Me(ctx)
		if err != nil {
			return nil, err
		}
		return []mercadopago.User{*user}, nil
	})
	if err != nil {
		return mercadopago.User{}, err
	}
	return users[0], nil
}

func (a *adapter) checkSeller(seller mercadopago.User) error {
	switch {
	case a.live && seller.Test:
		return payment.Invalid("access_token", "is a test seller's, and this account is live")
	case seller.SiteID != "" && seller.SiteID != a.site.ID:
		return payment.Invalid("country", "is %s, but the access token is of a seller on the site %q", a.site.Country, seller.SiteID)
	}
	return nil
}

func (a *adapter) Ping(ctx context.Context) error {
	seller, err := a.client.Me(ctx)
	if err != nil {
		return err
	}
	if !a.live && !seller.Test && !a.hasTestToken() {
		return payment.Invalid("access_token", "is not a test seller's, so this test account would take real money")
	}
	if err := a.checkSeller(*seller); err != nil {
		return err
	}
	if _, err := a.client.PaymentsByReference(ctx, "recaudo-check"); err != nil {
		return explainBarred(err)
	}
	// A payment counts only once it is read by its id. This one is far beyond any that exists.
	if _, err := a.client.Payment(ctx, "999999999999999"); gateway.RefusedWith(err, http.StatusUnauthorized, http.StatusForbidden) {
		return explainBarred(err)
	}
	return nil
}

func explainBarred(err error) error {
	if !gateway.RefusedWith(err, http.StatusForbidden) {
		return err
	}
	return gateway.Barred(err, "give the application's access token the permission to read payments")
}
