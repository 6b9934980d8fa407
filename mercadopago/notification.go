package mercadopago

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"

	"github.com/recaudo/recaudo/wire"
)

// Topic says what a notification is about, such as "merchant_order".
type Topic string

// TopicPayment is the topic that tells of a payment.
const TopicPayment Topic = "payment"

// TopicChargeback is the topic that tells of a chargeback. Only its body names the payment: see [ChargedBackPayment].
const TopicChargeback Topic = "topic_chargebacks_wh"

// Notification says that something changed, and not how. It is read from the query string, as the body is unsigned.
type Notification struct {
	// Topic is never signed.
	Topic Topic
	// Payment is empty for other topics.
	Payment PaymentID
	// Legacy is set for an IPN, which cannot be verified. Answer it with 200, or it comes back for weeks.
	Legacy bool

	_ extensible
}

// ParseNotification verifies and reads a webhook from its query string and headers. It fails with [wire.ErrMalformed]
// or [wire.ErrSignature], as it does for every legacy IPN, or with a [*wire.FieldError] if the account has no webhook
// secret. A webhook's age is not checked, since a replay only causes a fetch.
func (a Account) ParseNotification(query []byte, header http.Header) (*Notification, error) {
	if a.WebhookSecret == "" {
		return nil, &wire.FieldError{Field: "webhook_secret", Rule: "is required"}
	}
	n, id, err := readNotification(query)
	if err != nil {
		return nil, err
	}
	if n.Legacy {
		return nil, fmt.Errorf("%w: a legacy IPN cannot be verified", wire.ErrSignature)
	}
	if err := a.verify(id, header); err != nil {
		return nil, err
	}
	return n, nil
}

// ParseUnverifiedNotification reads the query string of a legacy IPN, or of a webhook that failed verification, as
// genuine ones have been reported to. Anyone could have written it. It fails with [wire.ErrMalformed].
func ParseUnverifiedNotification(query []byte) (*Notification, error) {
	n, _, err := readNotification(query)
	return n, err
}

func readNotification(rawQuery []byte) (n *Notification, id string, err error) {
	query, err := url.ParseQuery(string(bytes.TrimPrefix(rawQuery, []byte("?"))))
	if err != nil {
		return nil, "", fmt.Errorf("%w: the query string cannot be read", wire.ErrMalformed)
	}
	n, name := &Notification{Topic: Topic(query.Get("type"))}, "data.id"
	if !query.Has(name) && query.Has("topic") {
		n.Topic, n.Legacy, name = Topic(query.Get("topic")), true, "id"
	}
	if n.Topic == "" && !query.Has(name) {
		return nil, "", fmt.Errorf("%w: the query string has no type, topic or data.id", wire.ErrMalformed)
	}
	id = query.Get(name)
	for _, other := range query[name] {
		if other != id {
			return nil, "", fmt.Errorf("%w: %s has two values", wire.ErrMalformed, name)
		}
	}
	if n.Topic == TopicPayment {
		n.Payment = PaymentID(id)
		if !n.Payment.Valid() {
			return nil, "", fmt.Errorf("%w: %s must be 1 to 20 digits", wire.ErrMalformed, name)
		}
	}
	return n, id, nil
}

// ReturnedPayment is the payment that a browser's return names, which anyone could have written. It is empty for a
// buyer who left without paying, whose return has the text "null".
func ReturnedPayment(query url.Values) PaymentID {
	if id := PaymentID(cmp.Or(query.Get("payment_id"), query.Get("collection_id"))); id.Valid() {
		return id
	}
	return ""
}

// ChargedBackPayment is the payment that the body of a chargeback's webhook names, or empty. The signature does not
// cover it, so it only says what to fetch.
func ChargedBackPayment(body []byte) PaymentID {
	var webhook struct {
		Data struct {
			Payment scalar `json:"payment_id"`
		}
	}
	if json.Unmarshal(body, &webhook) != nil || !isID(string(webhook.Data.Payment)) {
		return ""
	}
	return PaymentID(webhook.Data.Payment)
}
