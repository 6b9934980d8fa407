package inspect

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/sandbox"
	"github.com/recaudo/recaudo/wompi"
)

// wompiScheme is what Wompi's two signatures share. Each has a secret of its own.
type wompiScheme struct{}

func (wompiScheme) names() []string { return []string{"wompi"} }

func (wompiScheme) algorithms() []string { return []string{"SHA256"} }

func (wompiScheme) algorithm(name string, _ url.Values) (string, error) {
	return onlyAlgorithm("SHA256", name)
}

type wompiCheckout struct{ wompiScheme }

func (wompiCheckout) kind(fields url.Values) string {
	if fields.Has("amount-in-cents") {
		return "Wompi checkout"
	}
	return ""
}

func (wompiCheckout) lowerCaseOnly() {}

func (wompiCheckout) sandboxKey() string { return sandbox.WompiIntegritySecret }

func (wompiCheckout) keyOf(account gateway.Settings, fields url.Values) (Key, bool) {
	return Key{Secret: account["integrity_secret"]}, account["public_key"] == fields.Get("public-key")
}

func (wompiCheckout) signature(fields url.Values) string { return fields.Get("signature:integrity") }

func (wompiCheckout) text(secret string, fields url.Values) (string, error) {
	return wompi.SignedCheckoutText(secret, fields)
}

func (wompiCheckout) digest(key Key, fields url.Values) (string, error) {
	return wompi.Account{IntegritySecret: key.Secret}.SignCheckout(fields)
}

func (wompiCheckout) mistakes(fields url.Values) []guess[url.Values] {
	endless, pesos := maps.Clone(fields), maps.Clone(fields)
	endless.Del("expiration-time")
	pesos.Set("amount-in-cents", strings.TrimSuffix(fields.Get("amount-in-cents"), "00"))
	return []guess[url.Values]{
		{endless, "expiration-time was sent but left out of the signed text."}, {pesos, "The amount was signed in pesos, not in cents."},
	}
}

type wompiEvent struct{ wompiScheme }

type wompiSignature struct {
	Checksum   string
	Properties []string
}

func signatureOfEvent(fields url.Values) (s wompiSignature) {
	_ = json.Unmarshal([]byte(fields.Get("signature")), &s) // anything else is no event
	return s
}

func (wompiEvent) kind(fields url.Values) string {
	if len(signatureOfEvent(fields).Properties) > 0 {
		return "Wompi event"
	}
	return ""
}

func (wompiEvent) sandboxKey() string { return sandbox.WompiEventsSecret }

func (wompiEvent) keyOf(account gateway.Settings, fields url.Values) (Key, bool) {
	// An event names no merchant, only an environment.
	return Key{Secret: account["events_secret"]}, strings.HasPrefix(account["events_secret"], fields.Get("environment")+"_")
}

func (wompiEvent) signature(fields url.Values) string { return signatureOfEvent(fields).Checksum }

// eventBody puts the signed members back into JSON. One that is not JSON makes a body that package wompi refuses.
func eventBody(fields url.Values) []byte {
	member := func(name string) string { return cmp.Or(fields.Get(name), "null") }
	return fmt.Appendf(nil, `{"data":%s,"timestamp":%s,"signature":%s}`, member("data"), member("timestamp"), member("signature"))
}

func (wompiEvent) text(secret string, fields url.Values) (string, error) {
	return wompi.SignedEventText(secret, eventBody(fields))
}

func (wompiEvent) digest(key Key, fields url.Values) (string, error) {
	return wompi.Account{EventsSecret: key.Secret}.SignEvent(eventBody(fields))
}

func (wompiEvent) mistakes(fields url.Values) []guess[url.Values] {
	timeless := maps.Clone(fields)
	timeless.Del("timestamp")
	return []guess[url.Values]{{timeless, "The timestamp was left out of the signed text."}}
}
