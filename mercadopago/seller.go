package mercadopago

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Site is Mercado Pago in one country. A seller belongs to one, and charges in its currency.
type Site struct {
	// ID is Mercado Pago's own, such as "MCO", and Country the ISO 3166 code.
	ID, Country string
	Currency    money.Currency
}

var sites = []Site{
	{"MLA", "AR", money.ARS}, {"MLB", "BR", money.BRL}, {"MLC", "CL", money.CLP}, {"MCO", "CO", money.COP},
	{"MLM", "MX", money.MXN}, {"MPE", "PE", money.PEN}, {"MLU", "UY", money.UYU},
}

// SiteOf finds a country's site by its ISO 3166 code, in either case.
func SiteOf(country string) (Site, bool) {
	for _, site := range sites {
		if strings.EqualFold(site.Country, country) {
			return site, true
		}
	}
	return Site{}, false
}

// UserID names a seller.
type UserID string

// User is the owner of an access token.
type User struct {
	ID     UserID
	SiteID string
	// Test is set for a test seller. Neither a token's prefix nor a payment's live_mode tells one.
	Test bool

	_ extensible
}

// Me asks whose the access token is.
func (c Client) Me(ctx context.Context) (*User, error) {
	var reply struct {
		ID     scalar
		SiteID string `json:"site_id"`
		Tags   []string
	}
	if err := c.get(ctx, "/users/me", &reply); err != nil {
		return nil, err
	}
	if !isID(string(reply.ID)) {
		return nil, unreadable("names no user")
	}
	return &User{ID: UserID(reply.ID), SiteID: reply.SiteID, Test: slices.Contains(reply.Tags, "test_user")}, nil
}

// CheckAmount refuses an amount that cannot be charged or refunded, with a [*wire.FieldError].
func CheckAmount(amount money.Amount) error {
	var rule string
	switch {
	case amount.Minor() <= 0:
		rule = "must be more than zero"
	case !slices.ContainsFunc(sites, func(s Site) bool { return s.Currency == amount.Currency() }):
		rule = "must be in the currency of a country that Mercado Pago serves"
	case amount.Currency() == money.COP && !amount.Whole():
		rule = "must be whole Colombian pesos"
	default:
		return nil
	}
	return &wire.FieldError{Field: "amount", Value: amount.String(), Rule: rule}
}

// number writes no point in a whole amount, since COP and CLP are refused with one.
func number(amount money.Amount) json.Number {
	text := amount.Decimal()
	if amount.Whole() {
		text, _, _ = strings.Cut(text, ".")
	}
	return json.Number(text)
}
