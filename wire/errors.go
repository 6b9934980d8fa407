// Package wire holds what every gateway package shares: the errors to test with errors.Is, and a reader for
// messages as gateways really send them.
package wire

import (
	"errors"
	"fmt"
)

// Why a notification or return was not accepted.
var (
	// ErrMalformed means that the message cannot be read, lacks a signed field or gives one twice with different values.
	ErrMalformed = errors.New("malformed message")
	// ErrSignature means that the signature is missing or is not the account's.
	ErrSignature = errors.New("wrong signature")
	// ErrAccount means that the message is signed, but for another merchant or mode.
	ErrAccount = errors.New("message for another account")
)

// FieldError reports a value that a gateway would refuse. Nothing was sent.
type FieldError struct {
	// Field is the gateway's own name for the field.
	Field string
	// Value is empty where it is missing or must not be shown.
	Value string
	// Rule says what the field must be: "must be 6 letters or digits".
	Rule string
}

func (e *FieldError) Error() string {
	if e.Value == "" {
		return e.Field + " " + e.Rule
	}
	return fmt.Sprintf("%s %.80q %s", e.Field, e.Value, e.Rule)
}
