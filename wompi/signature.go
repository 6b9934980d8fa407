package wompi

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// SignCheckout returns the value of "signature:integrity" for a checkout's fields, which [Account.CheckoutURL] has
// already set. It uses IntegritySecret as it is, and fails as [SignedCheckoutText] does.
func (a Account) SignCheckout(fields url.Values) (string, error) {
	return sign(SignedCheckoutText(a.IntegritySecret, fields))
}

// SignEvent returns the signature.checksum that Wompi would put in an event's body. It is for your own tests. It uses
// EventsSecret as it is, and fails as [SignedEventText] does.
func (a Account) SignEvent(body []byte) (string, error) {
	return sign(SignedEventText(a.EventsSecret, body))
}

// SignedCheckoutText returns the exact text that is hashed for a checkout's fields. It ends with the secret: to show it
// to someone, pass a mask in its place. Errors wrap [wire.ErrMalformed].
func SignedCheckoutText(integritySecret string, fields url.Values) (string, error) {
	if !fields.Has("reference") || !fields.Has("amount-in-cents") || !fields.Has("currency") {
		return "", fmt.Errorf("%w: a Wompi checkout needs reference, amount-in-cents and currency", wire.ErrMalformed)
	}
	return checkoutValues(fields) + integritySecret, nil
}

// SignedEventText is [SignedCheckoutText] for an event's body: the values that its signature.properties name, its
// timestamp and the secret.
func SignedEventText(eventsSecret string, body []byte) (string, error) {
	message, err := readEvent(body)
	if err != nil {
		return "", err
	}
	return message.signedValues() + eventsSecret, nil
}

func sign(text string, err error) (string, error) {
	if err != nil {
		return "", err
	}
	return digest(text), nil
}

// digest is a plain hash, not an HMAC. Wompi refuses it in upper case.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

func checkoutValues(fields url.Values) string {
	return fields.Get("reference") + fields.Get("amount-in-cents") + fields.Get("currency") + fields.Get("expiration-time")
}

type eventJSON struct {
	Event       EventType
	Data        json.RawMessage
	Timestamp   json.Number
	Environment string
	Signature   struct {
		Checksum   string
		Properties []string
	}
}

// maxProperties bounds the work that an unverified message can cause. Wompi lists three.
const maxProperties = 32

var errNotAnEvent = fmt.Errorf("%w: the body is not a Wompi event", wire.ErrMalformed)

func readEvent(body []byte) (message eventJSON, _ error) {
	if json.Unmarshal(body, &message) != nil || len(message.Signature.Properties) > maxProperties {
		return eventJSON{}, errNotAnEvent
	}
	return message, nil
}

func (e eventJSON) signedValues() string {
	var text strings.Builder
	for _, path := range e.Signature.Properties {
		text.WriteString(property(e.Data, path))
	}
	return text.String() + e.Timestamp.String()
}

// property is the value at a dotted path, as it is spelled; empty if it is null or missing.
func property(value json.RawMessage, path string) string {
	const maxDepth = 8
	for _, name := range strings.SplitN(path, ".", maxDepth) {
		var members map[string]json.RawMessage
		if json.Unmarshal(value, &members) != nil {
			return ""
		}
		value = members[name]
	}
	var text wire.Text
	if json.Unmarshal(value, &text) != nil {
		return ""
	}
	return string(text)
}
