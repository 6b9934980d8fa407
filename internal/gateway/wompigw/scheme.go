package wompigw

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

// sharedScheme is what Wompi's two signatures share. Each has a secret of its own.
type sharedScheme struct{}

func (sharedScheme) Algorithms() []string { return []string{"SHA256"} }

func (sharedScheme) Algorithm(name string, _ url.Values) (string, error) {
	return gateway.OnlyAlgorithm("SHA256", name)
}

type checkoutScheme struct{ sharedScheme }

func (checkoutScheme) MessageTitle(fields url.Values) string {
	if fields.Has("amount-in-cents") {
		return "Wompi checkout"
	}
	return ""
}

func (checkoutScheme) LowerCaseOnly() {}

func (checkoutScheme) SandboxKey() string { return sandbox.WompiIntegritySecret }

func (checkoutScheme) KeyOf(account gateway.Settings, fields url.Values) (gateway.SigningKey, bool) {
	return gateway.SigningKey{Secret: account["integrity_secret"]}, account["public_key"] == fields.Get("public-key")
}

func (checkoutScheme) Signature(fields url.Values) string { return fields.Get("signature:integrity") }

func (checkoutScheme) Text(secret string, fields url.Values) (string, error) {
	return wompi.SignedCheckoutText(secret, fields)
}

func (checkoutScheme) Digest(key gateway.SigningKey, fields url.Values) (string, error) {
	return wompi.Account{IntegritySecret: key.Secret}.SignCheckout(fields)
}

func (checkoutScheme) Mistakes(fields url.Values) []gateway.Mistake {
	endless, pesos := maps.Clone(fields), maps.Clone(fields)
	endless.Del("expiration-time")
	pesos.Set("amount-in-cents", strings.TrimSuffix(fields.Get("amount-in-cents"), "00"))
	return []gateway.Mistake{
		{Signed: endless, Cause: "expiration-time was sent but left out of the signed text."}, {Signed: pesos, Cause: "The amount was signed in pesos, not in cents."},
	}
}

type eventScheme struct{ sharedScheme }

type eventSignature struct {
	Checksum   string
	Properties []string
}

func signatureOfEvent(fields url.Values) (s eventSignature) {
	_ = json.Unmarshal([]byte(fields.Get("signature")), &s) // anything else is no event
	return s
}

func (eventScheme) MessageTitle(fields url.Values) string {
	if len(signatureOfEvent(fields).Properties) > 0 {
		return "Wompi event"
	}
	return ""
}

func (eventScheme) SandboxKey() string { return sandbox.WompiEventsSecret }

func (eventScheme) KeyOf(account gateway.Settings, fields url.Values) (gateway.SigningKey, bool) {
	// An event names no merchant, only an environment.
	return gateway.SigningKey{Secret: account["events_secret"]}, strings.HasPrefix(account["events_secret"], fields.Get("environment")+"_")
}

func (eventScheme) Signature(fields url.Values) string { return signatureOfEvent(fields).Checksum }

// eventBody puts the signed members back into JSON. One that is not JSON makes a body that package wompi refuses.
func eventBody(fields url.Values) []byte {
	member := func(name string) string { return cmp.Or(fields.Get(name), "null") }
	return fmt.Appendf(nil, `{"data":%s,"timestamp":%s,"signature":%s}`, member("data"), member("timestamp"), member("signature"))
}

func (eventScheme) Text(secret string, fields url.Values) (string, error) {
	return wompi.SignedEventText(secret, eventBody(fields))
}

func (eventScheme) Digest(key gateway.SigningKey, fields url.Values) (string, error) {
	return wompi.Account{EventsSecret: key.Secret}.SignEvent(eventBody(fields))
}

func (eventScheme) Mistakes(fields url.Values) []gateway.Mistake {
	timeless := maps.Clone(fields)
	timeless.Del("timestamp")
	return []gateway.Mistake{{Signed: timeless, Cause: "The timestamp was left out of the signed text."}}
}
