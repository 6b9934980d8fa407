package wompi

import (
	"cmp"
	"fmt"
	"log/slog"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Account is a merchant's keys for one environment. Each key is given whole, with its prefix. Printing or logging it
// shows no secret. JSON keeps the secrets, so do not hand a JSON logger a struct of your own that holds it.
type Account struct {
	PublicKey, PrivateKey, IntegritySecret, EventsSecret string
	// Live selects production instead of the sandbox.
	Live bool
	// BaseURL, if set, replaces the scheme and host of the checkout and of the API.
	BaseURL string

	_ extensible
}

// Format prints the account without its keys, whatever the verb.
func (a Account) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "wompi.Account{%s}", a.environment())
}

// LogValue keeps the keys out of structured logs.
func (a Account) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(a)) }

// Validate reports the first key that is missing, swapped or of the other environment, as a [*wire.FieldError].
// Other methods check only the keys that they use.
func (a Account) Validate() error {
	return cmp.Or(a.checkPublicKey(), a.checkPrivateKey(), a.checkIntegritySecret(), a.checkEventsSecret())
}

func (a Account) checkPublicKey() error {
	return checkKey("public_key", a.PublicKey, "pub_"+a.environment()+"_")
}

func (a Account) checkPrivateKey() error {
	return checkKey("private_key", a.PrivateKey, "prv_"+a.environment()+"_")
}

func (a Account) checkIntegritySecret() error {
	return checkKey("integrity_secret", a.IntegritySecret, a.environment()+"_integrity_")
}

func (a Account) checkEventsSecret() error {
	return checkKey("events_secret", a.EventsSecret, a.environment()+"_events_")
}

var visibleASCII = regexp.MustCompile(`^[!-~]+$`)

// checkKey never quotes the value, since a secret may have been pasted into any setting.
func checkKey(field, key, prefix string) error {
	if rest, ok := strings.CutPrefix(key, prefix); !ok || !visibleASCII.MatchString(rest) {
		return &wire.FieldError{Field: field, Rule: "must be the key that begins with " + prefix + " in this mode, with no spaces"}
	}
	return nil
}

func (a Account) environment() string {
	if a.Live {
		return "prod"
	}
	return "test"
}

func (a Account) origin(subdomain string) string {
	return cmp.Or(strings.TrimRight(a.BaseURL, "/"), "https://"+subdomain+".wompi.co")
}

func (a Account) secrets() []string { return []string{a.PrivateKey, a.IntegritySecret, a.EventsSecret} }

func (a Account) redact(text string) string { return wire.Redact(text, a.secrets()...) }
