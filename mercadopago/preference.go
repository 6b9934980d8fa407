package mercadopago

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

const (
	maxTitle           = 256
	maxNotificationURL = 248
	timeLayout         = "2006-01-02T15:04:05.000-07:00"
)

var referenceForm = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// Preference is an order to be paid on Mercado Pago's page. It is sent as one item.
type Preference struct {
	// Reference is copied to each payment: up to 64 letters, digits, - or _. Nobody checks that it is unique.
	Reference string
	// Title is cut to 256 characters, and is the reference if empty.
	Title string
	// Amount must be in the seller's own currency.
	Amount money.Amount
	// VAT is the whole pesos of tax in a COP amount. Zero is sent too, since Mercado Pago assumes 19% otherwise.
	VAT   money.Amount
	Payer Payer
	// ReturnURL and NotificationURL are optional. They must be https, unless the account has a BaseURL.
	ReturnURL, NotificationURL string
	// ExpiresAt closes the link, if set. A voucher issued earlier may still be paid.
	ExpiresAt time.Time

	_ extensible
}

// Payer fills in the page for the buyer. Every member is optional.
type Payer struct{ Email, FirstName, LastName string }

// Checkout is a preference that was created.
type Checkout struct {
	PreferenceID string
	// URL is the init_point, where the buyer goes, in tests too.
	URL string

	_ extensible
}

// Validate checks all but the URLs, and fails with a [*wire.FieldError].
func (p Preference) Validate() error {
	if err := cmp.Or(checkReference(p.Reference), CheckAmount(p.Amount)); err != nil || p.VAT.Minor() == 0 {
		return err
	}
	if p.VAT.Currency() != money.COP || p.Amount.Currency() != money.COP || CheckAmount(p.VAT) != nil || p.VAT.Minor() > p.Amount.Minor() {
		return &wire.FieldError{Field: "taxes", Value: p.VAT.String(), Rule: "must be whole Colombian pesos, and part of the amount"}
	}
	return nil
}

func checkReference(reference string) error {
	if !referenceForm.MatchString(reference) {
		return &wire.FieldError{Field: "external_reference", Value: reference, Rule: "must be 1 to 64 letters, digits, - or _"}
	}
	return nil
}

// CreatePreference makes a payment link. It moves no money, so it is safe to repeat.
func (c Client) CreatePreference(ctx context.Context, p Preference) (*Checkout, error) {
	body := p.members()
	if err := cmp.Or(p.Validate(), c.addReturn(body, p.ReturnURL), c.addNotify(body, p.NotificationURL)); err != nil {
		return nil, err
	}
	var reply struct {
		ID        scalar
		InitPoint string `json:"init_point"`
	}
	if err := c.call(ctx, request{method: http.MethodPost, path: "/checkout/preferences", body: body}, &reply); err != nil {
		return nil, err
	}
	if _, err := c.webURL("init_point", reply.InitPoint); err != nil {
		return nil, unreadable("has no link to send the buyer to")
	}
	return &Checkout{PreferenceID: string(reply.ID), URL: reply.InitPoint}, nil
}

var preferenceIDForm = regexp.MustCompile(`^[A-Za-z0-9_-]{1,100}$`)

// ClosePreference ends a link at a time, which may be now. How soon that takes effect is unconfirmed. A voucher or Pix
// code that the link has issued is a payment of its own: see [Client.Cancel].
func (c Client) ClosePreference(ctx context.Context, id string, at time.Time) error {
	if !preferenceIDForm.MatchString(id) {
		return &wire.FieldError{Field: "preference_id", Value: id, Rule: "must be 1 to 100 letters, digits, - or _"}
	}
	change := object{"expires": true, "expiration_date_to": at.Format(timeLayout)}
	return c.call(ctx, request{method: http.MethodPut, path: "/checkout/preferences/" + id, body: change}, new(struct{}))
}

func (p Preference) members() object {
	title := []rune(cmp.Or(p.Title, p.Reference))
	body := object{"external_reference": p.Reference, "items": []object{{
		"id": p.Reference, "title": string(title[:min(len(title), maxTitle)]), "quantity": 1,
		"currency_id": p.Amount.Currency(), "unit_price": number(p.Amount),
	}}}
	payer := object{"email": p.Payer.Email, "name": p.Payer.FirstName, "surname": p.Payer.LastName}
	maps.DeleteFunc(payer, func(_ string, value any) bool { return value == "" })
	if len(payer) > 0 {
		body["payer"] = payer
	}
	if p.Amount.Currency() == money.COP {
		body["taxes"] = []object{{"type": "IVA", "value": number(p.VAT)}}
	}
	if !p.ExpiresAt.IsZero() {
		body["expires"], body["expiration_date_to"] = true, p.ExpiresAt.Format(timeLayout)
	}
	return body
}

func (c Client) addReturn(body object, address string) error {
	if address == "" {
		return nil
	}
	body["back_urls"], body["auto_return"] = object{"success": address, "pending": address, "failure": address}, "approved"
	_, err := c.webURL("back_urls", address)
	return err
}

func (c Client) addNotify(body object, address string) error {
	if address == "" {
		return nil
	}
	parsed, err := c.webURL("notification_url", address)
	if err != nil {
		return err
	}
	// This asks for signed webhooks in place of legacy IPN.
	query := parsed.Query()
	query.Set("source_news", "webhooks")
	parsed.RawQuery = query.Encode()
	if len(parsed.String()) > maxNotificationURL {
		return &wire.FieldError{Field: "notification_url", Rule: "must be at most 248 characters, with source_news=webhooks"}
	}
	body["notification_url"] = parsed.String()
	return nil
}

// webURL refuses http, which Mercado Pago drops without a word. A simulator may take it.
func (c Client) webURL(field, address string) (*url.URL, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || parsed.Scheme != "https" && (parsed.Scheme != "http" || c.Account.BaseURL == "") {
		return nil, &wire.FieldError{Field: field, Rule: "must be a URL that begins with https://"}
	}
	return parsed, nil
}
