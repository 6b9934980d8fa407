package payu

import (
	"fmt"
	"log/slog"
	"net/netip"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Account is one country account of a merchant. Printing or logging it shows no secret.
// JSON keeps the secrets, so do not hand a JSON logger a struct of your own that holds it.
type Account struct {
	// MerchantID and AccountID are the numbers in PayU's panel. Verifying a message needs no AccountID.
	MerchantID, AccountID string
	// APIKey signs forms and verifies messages.
	APIKey string
	// APILogin is for PayU's APIs; WebCheckout does not use it.
	APILogin string
	// Algorithm signs forms, and is the only one accepted in messages.
	Algorithm Algorithm
	// HMACSecret is the key of HMACSHA256. Empty means APIKey.
	HMACSecret string
	// HMACName is the form's name for HMACSHA256. Empty means "HMACSHA256", which PayU's demo form sends;
	// its field table says "HMAC-SHA256". Which of them PayU accepts is unconfirmed.
	HMACName string
	// Live selects production. Otherwise forms and calls go to the sandbox, marked as tests.
	Live bool
	// BaseURL stands in for PayU's scheme and host, to reach a simulator. It may end in a path prefix.
	BaseURL string

	_ extensible
}

// Format prints the account without its secrets, whatever the verb.
func (a Account) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "payu.Account{merchant %s, account %s, %s, live %t}", a.MerchantID, a.AccountID, a.Algorithm, a.Live)
}

// LogValue keeps the secrets out of structured logs.
func (a Account) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(a)) }

// Validate reports the first setting that no form could be built with, as a [*wire.FieldError].
// It does not judge the key: see [IsPublishedKey].
func (a Account) Validate() error {
	// Values stay out of these errors, since a key pasted into the wrong setting would show.
	switch {
	case !isNumber(a.MerchantID) || len(a.MerchantID) > 12:
		return &wire.FieldError{Field: "merchantId", Rule: "must be 1 to 12 digits"}
	case !isNumber(a.AccountID) || len(a.AccountID) > 12:
		// PayU documents six digits, but numbers its accounts in sequence.
		return &wire.FieldError{Field: "accountId", Rule: "must be 1 to 12 digits"}
	case a.BaseURL != "" && !isBaseURL(a.BaseURL):
		return &wire.FieldError{Field: "BaseURL", Rule: "must be an http or https URL without credentials or a query"}
	}
	return a.canSign()
}

// canSign stops an account without a key from accepting digests that anyone can make.
func (a Account) canSign() error {
	switch {
	case a.APIKey == "":
		return &wire.FieldError{Field: "apiKey", Rule: "is required"}
	case a.Algorithm > HMACSHA256:
		return &wire.FieldError{Field: "algorithmSignature", Value: a.Algorithm.String(), Rule: algorithmRule}
	}
	return nil
}

// host gives the address of one of PayU's services: "checkout" or "api".
func (a Account) host(service string) string {
	switch {
	case a.BaseURL != "":
		return strings.TrimRight(a.BaseURL, "/")
	case a.Live:
		return "https://" + service + ".payulatam.com"
	}
	return "https://sandbox." + service + ".payulatam.com"
}

// IsPublishedKey reports whether PayU prints the key in its documentation. Anyone can sign with such a key, so a
// live account must not use one.
func IsPublishedKey(apiKey string) bool {
	return apiKey == "4Vj8eK4rloUd272L48hsrarnUA" || apiKey == "6u39nqhq8ftd0hlvnjfs66eh8c"
}

// NotificationAddresses lists the senders of confirmations in the account's mode, as PayU has published them
// since June 2025.
func (a Account) NotificationAddresses() []netip.Prefix {
	if !a.Live {
		return []netip.Prefix{netip.MustParsePrefix("54.158.171.129/32")}
	}
	return []netip.Prefix{
		netip.MustParsePrefix("34.233.144.154/32"),
		netip.MustParsePrefix("184.73.94.138/32"),
		netip.MustParsePrefix("52.73.124.136/32"),
	}
}
