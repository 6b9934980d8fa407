package mercadopago

import (
	"cmp"
	"fmt"
	"log/slog"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Account is a seller's credentials for one application. Printing or logging it shows no secret.
// JSON keeps the secrets, so do not hand a JSON logger a struct of your own that holds it.
//
// It has no mode: tests and real payments use one host, and only [User.Test] tells them apart.
type Account struct {
	// AccessToken picks the seller, and with it the country and whether the money is real.
	AccessToken string
	// WebhookSecret verifies notifications.
	WebhookSecret string
	// BaseURL stands in for the API's scheme and host, to reach a simulator. It may end in a path prefix.
	BaseURL string

	_ extensible
}

// Format prints the account without its secrets, whatever the verb.
func (a Account) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "mercadopago.Account{%s}", a.origin())
}

// LogValue keeps the secrets out of structured logs.
func (a Account) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(a)) }

// Validate reports an access token that no call could be made with, as a [*wire.FieldError].
func (a Account) Validate() error {
	if !isHeaderWord(a.AccessToken) {
		return &wire.FieldError{Field: "access_token", Rule: "must be ASCII text with no spaces"}
	}
	return nil
}

func (a Account) origin() string {
	return cmp.Or(strings.TrimRight(a.BaseURL, "/"), "https://api.mercadopago.com")
}

func (a Account) secrets() []string { return []string{a.AccessToken, a.WebhookSecret} }
