// Package wire holds what every gateway package shares: the errors to test with errors.Is, an HTTP call that is
// made at most once, and a reader for messages as gateways really send them.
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

// Why a call failed. An error from a call matches exactly one of them.
var (
	// ErrRefused means that the gateway answered and did nothing. The error is a [*Refusal].
	ErrRefused = errors.New("refused by the gateway")
	// ErrNotSent means that the request certainly never left, so it is safe to send again.
	ErrNotSent = errors.New("request not sent")
	// ErrUnknownOutcome means that the gateway may have acted. Query it before sending again.
	ErrUnknownOutcome = errors.New("outcome unknown")
)

// Refusal is a gateway's answer that it did nothing. A declined payment is not a refusal.
type Refusal struct {
	// Code and Message are the gateway's own, redacted. Either may be empty.
	Code, Message string
	// Status is the HTTP status, which some gateways leave at 200.
	Status int
}

func (r *Refusal) Error() string {
	text := fmt.Sprintf("%v (HTTP %d)", ErrRefused, r.Status)
	for _, part := range [...]string{r.Code, r.Message} {
		if part != "" {
			text += ": " + part
		}
	}
	return text
}

// Is matches [ErrRefused].
func (r *Refusal) Is(target error) bool { return target == ErrRefused }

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

// Is matches [ErrNotSent].
func (e *FieldError) Is(target error) bool { return target == ErrNotSent }
