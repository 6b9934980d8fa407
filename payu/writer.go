package payu

import (
	"fmt"
	"net/mail"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// formWriter collects a form's fields and the first error. It leaves out empty values.
// Sizes count bytes, which is safe whether PayU counts bytes or characters.
type formWriter struct {
	fields   url.Values
	currency money.Currency
	err      error
}

func (w *formWriter) check(ok bool, name, value, rule string) {
	if ok || w.err != nil {
		return
	}
	if wire.Redact(value) != value {
		value = ""
	}
	w.err = &wire.FieldError{Field: name, Value: value, Rule: rule}
}

func (w *formWriter) set(name, value string) {
	if value != "" {
		w.fields.Set(name, value)
	}
}

func (w *formWriter) flag(name string, on bool) {
	if on {
		w.set(name, "1")
	}
}

// text folds what a browser would rewrite on submitting the form.
func (w *formWriter) text(name, value string, size int) {
	words := strings.FieldsFunc(strings.ToValidUTF8(value, "\ufffd"), isBlank)
	value = strings.Join(words, " ")
	if len(value) > size {
		// The value was valid, so only a rune cut in half is dropped.
		value = strings.TrimSpace(strings.ToValidUTF8(value[:size], ""))
	}
	w.set(name, value)
}

// exact writes an identifier, which must reach PayU and come back unchanged.
func (w *formWriter) exact(name, value string, size int) {
	w.check(len(value) <= size, name, value, fmt.Sprintf("must be at most %d bytes", size))
	w.check(utf8.ValidString(value) && !strings.ContainsFunc(value, unicode.IsControl) && strings.TrimSpace(value) == value,
		name, value, "must be UTF-8 without control characters or spaces at its ends")
	w.set(name, value)
}

func (w *formWriter) required(name, value string, size int) {
	w.check(value != "", name, "", "is required")
	w.exact(name, value, size)
}

func (w *formWriter) reference(name, value string) {
	w.check(!strings.Contains(value, "~"), name, value, `must not contain "~"`)
	w.required(name, value, 255)
}

func (w *formWriter) language(name, value string) {
	w.check(slices.Contains([]string{"", "es", "en", "pt"}, value), name, value, "must be es, en or pt")
	w.set(name, value)
}

func (w *formWriter) checkCurrency(name string) {
	w.check(slices.Contains(currencies, w.currency), name, string(w.currency),
		"must be ARS, BRL, CLP, COP, CRC, GTQ, HNL, MXN, PEN, SVC or USD")
}

func (w *formWriter) url(name, value string) {
	// The value is not shown, since a URL may carry a token.
	w.check(value == "" || len(value) <= 255 && isWebURL(value), name, "",
		"must be an http or https URL of at most 255 bytes, without spaces or credentials")
	w.set(name, value)
}

func (w *formWriter) list(name string, items []string, size int, valid func(string) bool, rule string) {
	for _, item := range items {
		w.check(valid(item), name, item, rule)
	}
	w.exact(name, strings.Join(items, ","), size)
}

func (w *formWriter) amount(name string, amount money.Amount) {
	if amount.Minor() == 0 {
		return
	}
	whole, _, _ := strings.Cut(amount.Decimal(), ".")
	w.check(amount.Currency() == w.currency, name, amount.String(), "must be in "+string(w.currency))
	w.check(amount.Minor() > 0 && len(whole) <= 10, name, amount.String(), "must be positive, with at most 10 digits before the point")
	w.set(name, amountText(amount))
}

// amountText writes a whole amount without decimals, which some methods refuse.
func amountText(amount money.Amount) string {
	if whole, _, _ := strings.Cut(amount.Decimal(), "."); amount.Whole() {
		return whole
	}
	return amount.Decimal()
}

const (
	digits  = "0123456789"
	letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
)

func madeOf(text, alphabet string) bool { return text != "" && strings.TrimLeft(text, alphabet) == "" }

func isNumber(text string) bool { return madeOf(text, digits) }

func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }

func isMethod(name string) bool {
	return madeOf(name, letters+digits+"_-") && madeOf(name[:1], letters)
}

func isEmail(text string) bool {
	address, err := mail.ParseAddress(text)
	return err == nil && address.Address == text
}

func isWebURL(text string) bool {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, isBlank) {
		return false
	}
	parsed, err := url.Parse(text)
	return err == nil && (parsed.Scheme == "https" || parsed.Scheme == "http") && parsed.Hostname() != "" && parsed.User == nil
}

func isBaseURL(text string) bool { return isWebURL(text) && !strings.ContainsAny(text, "?#") }
