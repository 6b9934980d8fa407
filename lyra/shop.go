// Package lyra speaks the hosted form (Form API V2) of Lyra's platform, which runs Izipay's Mi Cuenta Web, PayZen,
// Systempay and others. It builds the signed form, and verifies and parses notifications and browser returns.
// [Client] calls the REST API (V4) for what comes after: queries, refunds, saved cards and subscriptions.
//
// Lyra signs values but not their names, with one key for forms and replies. A buyer can therefore rename the values
// of a signed form so that text they typed poses as an approval. This package refuses such messages, provided that
// every form signed with the key comes from [Shop.Form]. The rest is the caller's part: draw a [NewTransID] for each
// form, count a charge only for the payment that its TransID was drawn for, and compare the amount.
//
// That makes TransID and Status sound as a pair. A buyer who holds a real return can still rename its other values,
// such as the operation, the UUID or the parts. Where those matter, check the sender too: see [NotificationAddresses].
//
// The package follows Lyra's documentation and messages recorded from its French brands. It has not been run against
// any gateway.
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

// Shop is one shop in one mode. Printing or logging it shows no secret.
type Shop struct {
	// SiteID is the shop's 8-digit id.
	SiteID string
	// Key is the form key of this mode. It is neither the REST password nor the REST "HMAC-SHA-256 key".
	Key string
	// Algorithm must match the Back Office's setting for this mode. No other is accepted.
	Algorithm Algorithm
	// Live selects PRODUCTION in place of TEST. Messages of the other mode are refused.
	Live  bool
	Brand Brand
	// BaseURL stands in for the brand's scheme and host, to reach a simulator. It may end in a path prefix.
	BaseURL string
}

// Format prints the shop without its key, whatever the verb.
func (s Shop) Format(state fmt.State, _ rune) {
	_, _ = fmt.Fprintf(state, "lyra.Shop{%s %s, %s, %s}", s.Brand, s.SiteID, s.mode(), s.Algorithm)
}

// LogValue keeps the key out of structured logs.
func (s Shop) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(s)) }

var siteIDFormat = regexp.MustCompile(`^[0-9]{8}$`)

// Validate reports the first setting that cannot work, as a [*wire.FieldError].
// It does not judge the key: see [IsPublishedKey].
func (s Shop) Validate() error { return s.validateWith("Key", s.Key) }

// validateWith takes the one secret that the work in hand needs.
func (s Shop) validateWith(secretName, secret string) error {
	switch {
	case !siteIDFormat.MatchString(s.SiteID):
		// The value is not shown: it may be the key, pasted into the wrong setting.
		return &wire.FieldError{Field: siteIDField, Rule: "must be 8 digits"}
	case secret == "":
		return &wire.FieldError{Field: secretName, Rule: "is required"}
	case s.Algorithm > SHA1:
		return algorithmError(s.Algorithm.String())
	case !s.Brand.known():
		return brandError(s.Brand.String())
	case s.BaseURL != "" && (!urlFormat.MatchString(s.BaseURL) || strings.ContainsAny(s.BaseURL, "?#")):
		return &wire.FieldError{Field: "BaseURL", Rule: "must be an http or https URL without credentials or a query"}
	}
	return nil
}

func (s Shop) origin(host string) string {
	return cmp.Or(strings.TrimRight(s.BaseURL, "/"), "https://"+host)
}

func (s Shop) mode() string {
	if s.Live {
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
func NotificationAddresses() []netip.Prefix {
	return []netip.Prefix{netip.MustParsePrefix("194.50.38.0/24")}
}
