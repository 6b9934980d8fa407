package wompi

import (
	"crypto/subtle"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// EventType says what an event is about. Wompi may add others.
type EventType string

// EventTransactionUpdated is the type of event that tells of a payment.
const EventTransactionUpdated EventType = "transaction.updated"

var requiredProperties = []string{"transaction.id", "transaction.status", "transaction.amount_in_cents"}

// Event is a verified webhook. For any type but [EventTransactionUpdated], only Type is set.
type Event struct {
	Type          EventType
	TransactionID TransactionID
	Status        Status
	// Reference is not signed: a genuine event still verifies after it is changed. It says only what to query.
	Reference string

	_ extensible
}

// ParseEvent verifies and reads a webhook's body. It fails with [wire.ErrMalformed], [wire.ErrSignature] or, for one
// from the other environment, [wire.ErrAccount]; or with a [*wire.FieldError] if the account has no events secret.
//
// An event's age is not checked, since Wompi retries a day later. Acknowledge it with status 200 and no other.
func (a Account) ParseEvent(body []byte) (*Event, error) {
	if err := a.checkEventsSecret(); err != nil {
		return nil, err
	}
	message, err := readEvent(body)
	if err != nil || message.Event == "" || message.Timestamp == "" {
		return nil, errNotAnEvent
	}
	expected := digest(message.signedValues() + a.EventsSecret)
	if subtle.ConstantTimeCompare([]byte(expected), []byte(strings.ToLower(message.Signature.Checksum))) != 1 {
		return nil, wire.ErrSignature
	}
	if message.Environment == "prod" && !a.Live || message.Environment == "test" && a.Live {
		return nil, fmt.Errorf("%w: the event is from the %s environment", wire.ErrAccount, message.Environment)
	}
	if message.Event != EventTransactionUpdated {
		return &Event{Type: message.Event}, nil
	}
	// The list is itself unsigned, so a forger could point it at a copy of the signed text.
	for _, path := range requiredProperties {
		if !slices.Contains(message.Signature.Properties, path) {
			return nil, fmt.Errorf("%w: it does not cover %s", wire.ErrSignature, path)
		}
	}
	event := &Event{
		Type: message.Event, TransactionID: TransactionID(property(message.Data, "transaction.id")),
		Status: Status(property(message.Data, "transaction.status")), Reference: property(message.Data, "transaction.reference"),
	}
	if checkID(event.TransactionID) != nil {
		return nil, fmt.Errorf("%w: the event has no transaction id", wire.ErrMalformed)
	}
	return event, nil
}

// ReturnedTransaction is the transaction id in the query of a buyer's return, or empty. Anyone can write it.
func ReturnedTransaction(query url.Values) TransactionID {
	// Wompi appends its id to whatever query the redirect URL had.
	ids := query["id"]
	if len(ids) == 0 || checkID(TransactionID(ids[len(ids)-1])) != nil {
		return ""
	}
	return TransactionID(ids[len(ids)-1])
}
