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

// ErrNotFound is a refusal that says that the gateway knows of no such thing, so it also matches [ErrRefused]. Gateways
// say so of what they have not indexed yet too: it never proves that nothing was paid.
var ErrNotFound = errors.New("not found")

// Refusal is a gateway's answer that it did nothing. A declined payment is not a refusal.
type Refusal struct {
	// Code and Message are the gateway's own, redacted. Either may be empty.
	Code, Message string
	// Status is the HTTP status, which some gateways leave at 200.
	Status int
	// NotFound makes the refusal match [ErrNotFound].
	NotFound bool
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

// Is matches [ErrRefused], and [ErrNotFound] if NotFound is set.
func (r *Refusal) Is(target error) bool {
	return target == ErrRefused || r.NotFound && target == ErrNotFound
}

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
