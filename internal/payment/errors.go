package payment

import "fmt"

// ErrorKind is the class of a failure. The web layer maps it to an HTTP status.
type ErrorKind int

// The kinds of failure.
const (
	KindInvalid ErrorKind = iota + 1
	KindConflict
	KindNotFound
	KindForbidden
	KindMalformed
	KindGateway
	// KindUnavailable asks the caller to come back.
	KindUnavailable
	KindTooLarge
)

// Error is a failure whose message is safe to show to the shop. Any other error is logged and hidden.
type Error struct {
	Kind ErrorKind
	// Code is stable, for programs.
	Code string
	// Field is the request's member at fault, such as "buyer.phone".
	Field   string
	Message string
}

func (e *Error) Error() string {
	if e.Field == "" {
		return e.Message
	}
	return e.Field + ": " + e.Message
}

// Invalid reports bad input.
func Invalid(field, format string, args ...any) error {
	return &Error{KindInvalid, "invalid_request", field, fmt.Sprintf(format, args...)}
}

// Conflict reports a request that the current state does not allow.
func Conflict(code, format string, args ...any) error {
	return &Error{KindConflict, code, "", fmt.Sprintf(format, args...)}
}

// NotFound reports that a thing does not exist, or is outside the caller's scope.
func NotFound(thing string) error {
	return &Error{KindNotFound, "not_found", "", "no such " + thing}
}

// Forbidden reports a request that the caller may not make.
func Forbidden(code, format string, args ...any) error {
	return &Error{KindForbidden, code, "", fmt.Sprintf(format, args...)}
}
