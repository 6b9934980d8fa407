package lyra

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// maxNumber is the largest value of Lyra's format n..12.
const maxNumber = 999_999_999_999

// writer collects a form's fields and the first error. Its methods take names without vads_, and skip empty values.
type writer struct {
	// prefix goes before the name in an error. A REST request has none.
	prefix   string
	fields   url.Values
	currency money.Currency
	err      error
}

func (w *writer) fail(name, value, rule string) {
	if w.err != nil {
		return
	}
	// A URL may carry a token or a password.
	if strings.Contains(value, "://") {
		value = ""
	}
	w.err = &wire.FieldError{Field: w.prefix + name, Value: showable(value), Rule: rule}
}

func (w *writer) set(name, value string) {
	// This is what makes Account.relabelled sound. With no "+" here, no part of a value can be split off to pose as a
	// status, and none can be mistaken for the shop's id.
	if prefix+name > siteIDField && strings.Contains(value, "+") {
		w.fail(name, value, `must not contain "+", which would let the form be relabelled; write %2B or %20`)
	}
	if value != "" {
		w.fields.Set(prefix+name, value)
	}
}

func (w *writer) require(name string) {
	if !w.fields.Has(prefix + name) {
		w.fail(name, "", "is required")
	}
}

func (w *writer) checked(name, value string, f format) string {
	text, rule := f(value)
	if rule != "" {
		w.fail(name, value, rule)
	}
	return text
}

func (w *writer) put(name, value string, f format) {
	if value != "" {
		w.set(name, w.checked(name, value, f))
	}
}

func (w *writer) putAll(bindings []binding) {
	for _, b := range bindings {
		w.put(b.name, *b.value, b.format)
	}
}

func (w *writer) list(name string, items []string, f format) {
	for _, item := range items {
		w.checked(name, item, f)
	}
	w.set(name, strings.Join(items, ";"))
}

func (w *writer) inRange(name string, value, least, most int64) string {
	text := strconv.FormatInt(value, 10)
	if value < least || value > most {
		w.fail(name, text, fmt.Sprintf("must be from %d to %d", least, most))
	}
	return text
}

func (w *writer) number(name string, value, least, most int64) {
	w.set(name, w.inRange(name, value, least, most))
}

func (w *writer) optionalNumber(name string, value *int, most int64) {
	if value != nil {
		w.number(name, int64(*value), 0, most)
	}
}

func (w *writer) amount(name string, amount money.Amount, least int64) {
	if amount != (money.Amount{}) {
		w.set(name, w.checkedAmount(name, amount, least))
	}
}

func (w *writer) checkedAmount(name string, amount money.Amount, least int64) string {
	if amount.Currency() != w.currency {
		w.fail(name, amount.String(), "must be in "+string(w.currency))
	}
	return w.inRange(name, amount.Minor(), least, maxNumber)
}

// useCurrency sets the currency that the following amounts must be in.
func (w *writer) useCurrency(name string, currency money.Currency, brand Brand) {
	if !brand.Supports(currency) {
		w.fail(name, string(currency), "must be one that "+brand.String()+" supports, such as PEN or USD")
	}
	w.currency = currency
}
