package sim

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"
)

// The classes of error that callers can tell apart.
var (
	ErrInvalid  = errors.New("sandbox: invalid request")
	ErrNotFound = errors.New("sandbox: not found")
	ErrConflict = errors.New("sandbox: conflict")
	ErrClosed   = errors.New("sandbox: closed")
)

// FormError says why a gateway refuses a payment form.
type FormError struct {
	Code       string `json:"code,omitempty"`        // the gateway's own, if it publishes any
	Field      string `json:"field"`                 // the field at fault
	Problem    string `json:"problem"`               // the value and the rule it breaks
	SignedText string `json:"signed_text,omitempty"` // what to sign, with the key masked
}

func (e *FormError) Error() string {
	text := "sandbox: form error"
	if e.Code != "" {
		text += " " + e.Code
	}
	text += ": " + e.Field + ": " + e.Problem
	if e.SignedText != "" {
		text += fmt.Sprintf("; the text to sign is %q", e.SignedText)
	}
	return text
}

// BadField reports a value that is missing or breaks a rule.
func BadField(code, field, value, rule string) *FormError {
	problem := fmt.Sprintf("%.80q %s", value, rule)
	if value == "" {
		problem = "is missing; it " + rule
	}
	return &FormError{Code: code, Field: field, Problem: problem}
}

// BadSignature reports a signature that was not made from text.
func BadSignature(code, algorithm, text string) *FormError {
	return &FormError{
		Code:       code,
		Field:      "signature",
		Problem:    "does not match the form under " + algorithm,
		SignedText: text,
	}
}

// mask hides keys wherever they appear, since a shop can put one in any field by mistake.
func (e *FormError) mask(keys []string) {
	for _, key := range keys {
		e.Problem = strings.ReplaceAll(e.Problem, key, "[key]")
		e.SignedText = strings.ReplaceAll(e.SignedText, key, "[key]")
	}
}

// CheckEncoding refuses repeated fields and text that is not UTF-8.
func CheckEncoding(code string, form url.Values) error {
	for name, values := range form {
		switch {
		case len(values) > 1:
			return &FormError{Code: code, Field: name, Problem: "is sent more than once"}
		case !utf8.ValidString(form.Get(name)):
			return &FormError{Code: code, Field: name, Problem: "is not UTF-8"}
		}
	}
	return nil
}

// IsWebURL reports whether text is an absolute http or https URL.
func IsWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Hostname() != "" && (u.Scheme == "http" || u.Scheme == "https")
}

// StatusOf is the HTTP status that reports err.
func StatusOf(err error) int {
	_, refused := errors.AsType[*FormError](err)
	switch {
	case refused, errors.Is(err, ErrInvalid):
		return http.StatusBadRequest
	case errors.Is(err, ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, ErrConflict):
		return http.StatusConflict
	}
	return http.StatusServiceUnavailable
}
