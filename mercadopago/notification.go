package mercadopago

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Notification says that something changed, and not how. It is read from the query string, as the body is unsigned.
type Notification struct {
	// Topic is such as "payment" or "merchant_order". It is never signed.
	Topic string
	// Payment is empty for other topics.
	Payment PaymentID
	// Legacy is set for an IPN, which cannot be verified. Answer it with 200, or it comes back for weeks.
	Legacy bool

	dataID string
}

// ParseNotification reads a webhook's or IPN's query string without verifying it. It fails with [wire.ErrMalformed].
func ParseNotification(rawQuery string) (Notification, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return Notification{}, fmt.Errorf("%w: the query string cannot be read", wire.ErrMalformed)
	}
	n := Notification{Topic: query.Get("type"), dataID: query.Get("data.id")}
	name := "data.id"
	if !query.Has(name) && query.Has("topic") {
		n.Topic, n.Legacy, name = query.Get("topic"), true, "id"
	}
	if n.Topic == "" && !query.Has(name) {
		return Notification{}, fmt.Errorf("%w: the query string has no type, topic or data.id", wire.ErrMalformed)
	}
	id := query.Get(name)
	for _, other := range query[name] {
		if other != id {
			return Notification{}, fmt.Errorf("%w: %s has two values", wire.ErrMalformed, name)
		}
	}
	if n.Topic != "payment" {
		return n, nil
	}
	if n.Payment = PaymentID(id); !n.Payment.Valid() {
		return Notification{}, fmt.Errorf("%w: %s must be 1 to 20 digits", wire.ErrMalformed, name)
	}
	return n, nil
}

// Verify checks a webhook's X-Signature with the application's secret, and fails with [wire.ErrSignature]. Its age is
// not checked, since a replay only causes a fetch.
func (n Notification) Verify(secret string, header http.Header) error {
	parts := map[string]string{}
	for part := range strings.SplitSeq(header.Get("X-Signature"), ",") {
		name, value, _ := strings.Cut(part, "=")
		parts[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	switch {
	case secret == "":
		return fmt.Errorf("%w: there is no secret to check it with", wire.ErrSignature)
	case n.Legacy:
		return fmt.Errorf("%w: a legacy IPN cannot be verified", wire.ErrSignature)
	case parts["ts"] == "" || parts["v1"] == "":
		return fmt.Errorf("%w: X-Signature must have ts and v1", wire.ErrSignature)
	}
	// The documentation signs an id with letters in lower case, and the SDKs as it is.
	for _, id := range []string{n.dataID, strings.ToLower(n.dataID)} {
		if hmac.Equal([]byte(parts["v1"]), []byte(Signature(secret, id, header.Get("X-Request-Id"), parts["ts"]))) {
			return nil
		}
	}
	return wire.ErrSignature
}

// Signature is the v1 of a webhook's X-Signature. An empty value is left out of what is signed.
func Signature(secret, dataID, requestID, timestamp string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	for _, part := range [][2]string{{"id", dataID}, {"request-id", requestID}, {"ts", timestamp}} {
		if part[1] != "" {
			mac.Write([]byte(part[0] + ":" + part[1] + ";"))
		}
	}
	return hex.EncodeToString(mac.Sum(nil))
}

// ReturnedPayment is the payment that a browser's return names, which anyone could have written. It is empty for a
// buyer who left without paying, whose return has the text "null".
func ReturnedPayment(query url.Values) PaymentID {
	if id := PaymentID(cmp.Or(query.Get("payment_id"), query.Get("collection_id"))); id.Valid() {
		return id
	}
	return ""
}
