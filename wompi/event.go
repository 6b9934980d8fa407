package wompi

import (
	"crypto/subtle"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// EventTransactionUpdated is the type of event that tells of a payment.
const EventTransactionUpdated = "transaction.updated"

// maxProperties bounds the work that an unverified message can cause. Wompi lists three.
const maxProperties = 32

var requiredProperties = []string{"transaction.id", "transaction.status", "transaction.amount_in_cents"}

// Event is a verified webhook. For any type but [EventTransactionUpdated], only Type is set.
type Event struct {
	Type          string
	TransactionID string
	Status        Status
	// Reference is not signed: a genuine event still verifies after it is changed. It says only what to query.
	Reference string
}

// VerifyEvent checks a webhook's body. It fails with [wire.ErrMalformed] or [wire.ErrSignature], or with a
// [*wire.FieldError] if the account has no events secret.
//
// An event's age is not checked, since Wompi retries a day later. Acknowledge it with status 200 and no other.
func (a Account) VerifyEvent(body []byte) (Event, error) {
	if err := a.checkEventsSecret(); err != nil {
		return Event{}, err
	}
	var message struct {
		Event     string
		Data      json.RawMessage
		Timestamp json.Number
		Signature struct {
			Checksum   string
			Properties []string
		}
	}
	if json.Unmarshal(body, &message) != nil || message.Event == "" || message.Timestamp == "" || len(message.Signature.Properties) > maxProperties {
		return Event{}, fmt.Errorf("%w: the body is not a Wompi event", wire.ErrMalformed)
	}
	var signed strings.Builder
	for _, path := range message.Signature.Properties {
		signed.WriteString(property(message.Data, path))
	}
	expected := digest(signed.String(), message.Timestamp.String(), a.EventsSecret)
	if subtle.ConstantTimeCompare([]byte(expected), []byte(strings.ToLower(message.Signature.Checksum))) != 1 {
		return Event{}, wire.ErrSignature
	}
	if message.Event != EventTransactionUpdated {
		return Event{Type: message.Event}, nil
	}
	// The list is itself unsigned, so a forger could point it at a copy of the signed text.
	for _, path := range requiredProperties {
		if !slices.Contains(message.Signature.Properties, path) {
			return Event{}, fmt.Errorf("%w: it does not cover %s", wire.ErrSignature, path)
		}
	}
	event := Event{
		Type: message.Event, TransactionID: property(message.Data, "transaction.id"),
		Status: Status(property(message.Data, "transaction.status")), Reference: property(message.Data, "transaction.reference"),
	}
	if checkID(event.TransactionID) != nil {
		return Event{}, fmt.Errorf("%w: the event has no transaction id", wire.ErrMalformed)
	}
	return event, nil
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

// ReturnedID is the transaction id in the query of a buyer's return, or empty. Anyone can write it.
func ReturnedID(query url.Values) string {
	// Wompi appends its id to whatever query the redirect URL had.
	ids := query["id"]
	if len(ids) == 0 || checkID(ids[len(ids)-1]) != nil {
		return ""
	}
	return ids[len(ids)-1]
}
