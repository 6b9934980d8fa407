package lyra

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/netip"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Account is one shop in one mode. Printing or logging it shows no secret.
// JSON keeps the secrets, so do not hand a JSON logger a struct of your own that holds it.
type Account struct {
	// SiteID is the shop's 8-digit id.
	SiteID string
	// Key signs this mode's forms, and verifies their notifications and returns.
	Key string
	// Password is this mode's REST password, with its "testpassword_" or "prodpassword_". A [Client] and
	// [Account.ParseRESTNotification] need it.
	Password string
	// HMACKey is the "HMAC-SHA-256 key" among the REST keys. Only [Account.ParseRESTReturn] needs it.
	HMACKey string
	// Algorithm must match the Back Office's setting for this mode. No other is accepted.
	Algorithm Algorithm
	// Live selects PRODUCTION in place of TEST. Messages of the other mode are refused.
	Live  bool
	Brand Brand
	// BaseURL stands in for the brand's scheme and host, to reach a simulator. It may end in a path prefix.
	BaseURL string

	_ extensible
}

// Format prints the shop without its secrets, whatever the verb.
func (a Account) Format(state fmt.State, _ rune) {
	_, _ = fmt.Fprintf(state, "lyra.Account{%s %s, %s, %s}", a.Brand, a.SiteID, a.mode(), a.Algorithm)
}

// LogValue keeps the secrets out of structured logs.
func (a Account) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(a)) }

var siteIDFormat = regexp.MustCompile(`^[0-9]{8}$`)

// Validate reports the first setting that no form could be built with, as a [*wire.FieldError].
// It does not judge the key: see [IsPublishedKey].
func (a Account) Validate() error { return a.validateWith("Key", a.Key) }

// validateWith takes the one secret that the work in hand needs.
func (a Account) validateWith(secretName, secret string) error {
	switch {
	case !siteIDFormat.MatchString(a.SiteID):
		// The value is not shown: it may be the key, pasted into the wrong setting.
		return &wire.FieldError{Field: siteIDField, Rule: "must be 8 digits"}
	case secret == "":
		return &wire.FieldError{Field: secretName, Rule: "is required"}
	case a.Algorithm > SHA1:
		return algorithmError(a.Algorithm.String())
	case !a.Brand.known():
		return brandError(a.Brand.String())
	case a.BaseURL != "" && (!urlFormat.MatchString(a.BaseURL) || strings.ContainsAny(a.BaseURL, "?#")):
		return &wire.FieldError{Field: "BaseURL", Rule: "must be an http or https URL without credentials or a query"}
	}
	return nil
}

func (a Account) origin(host string) string {
	return cmp.Or(strings.TrimRight(a.BaseURL, "/"), "https://"+host)
}

func (a Account) mode() string {
	if a.Live {
		return "PRODUCTION"
	}
	return "TEST"
}

// IsPublishedKey reports whether the key is one of Lyra's demonstration keys, for the form or for REST. Anyone can
// sign with such a key, so a live shop must not use one.
func IsPublishedKey(key string) bool {
	return key == "1122334455667788" || strings.Contains(key, "_DEMOPRIVATEKEY")
}

// NotificationAddresses lists the senders of notifications, which are the same in both modes.
func (a Account) NotificationAddresses() []netip.Prefix {
	return []netip.Prefix{netip.MustParsePrefix("194.50.38.0/24")}
}
