package inspect

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/sandbox"
	"github.com/recaudo/recaudo/wire"
)

// wompiScheme is what Wompi's two signatures share. Each has a secret of its own.
type wompiScheme struct{}

func (wompiScheme) names() []string { return []string{"wompi"} }

func (wompiScheme) algorithms() []string { return []string{"SHA256"} }

func (wompiScheme) algorithm(name string, _ url.Values) (string, error) {
	return onlyAlgorithm("SHA256", name)
}

func sha256Of(text string, err error) (string, error) {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text))), err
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
	if !fields.Has("reference") || !fields.Has("currency") {
		return "", errors.New("a Wompi checkout needs reference, amount-in-cents and currency")
	}
	return fields.Get("reference") + fields.Get("amount-in-cents") + fields.Get("currency") + fields.Get("expiration-time") + secret, nil
}

func (w wompiCheckout) digest(key Key, fields url.Values) (string, error) {
	return sha256Of(w.text(key.Secret, fields))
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

func (wompiEvent) text(secret string, fields url.Values) (string, error) {
	var text strings.Builder
	for _, path := range signatureOfEvent(fields).Properties {
		value := fields.Get("data")
		for name := range strings.SplitSeq(path, ".") {
			var members map[string]wire.Text
			if json.Unmarshal([]byte(value), &members) != nil {
				return "", fmt.Errorf("the event's data has no %.60q", path)
			}
			value = string(members[name])
		}
		text.WriteString(value)
	}
	return text.String() + fields.Get("timestamp") + secret, nil
}

func (w wompiEvent) digest(key Key, fields url.Values) (string, error) {
	return sha256Of(w.text(key.Secret, fields))
}

func (wompiEvent) mistakes(fields url.Values) []guess[url.Values] {
	timeless := maps.Clone(fields)
	timeless.Del("timestamp")
	return []guess[url.Values]{{timeless, "The timestamp was left out of the signed text."}}
}
