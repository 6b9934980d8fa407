package gateway

import (
	"net/url"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

var longNumber = regexp.MustCompile(`[0-9]{13,}`)

// BreakLongNumbers puts a separator into anything that a gateway could take for a card number.
func BreakLongNumbers(text, separator string) string {
	return longNumber.ReplaceAllStringFunc(text, func(digits string) string {
		var groups []string
		for ; len(digits) > 6; digits = digits[6:] {
			groups = append(groups, digits[:6])
		}
		return strings.Join(append(groups, digits), separator)
	})
}

// FormAction is the next action that posts a form.
func FormAction(address string, fields url.Values) *payment.Action {
	action := &payment.Action{Type: payment.ActionForm, URL: address, Fields: make(map[string]string, len(fields))}
	for name := range fields {
		action.Fields[name] = fields.Get(name)
	}
	return action
}

// Details takes names and values in turn, and keeps those that have a value.
func Details(pairs ...string) payment.Details {
	const maxDetail = 200
	details := payment.Details{}
	for i := 0; i < len(pairs); i += 2 {
		if value := pairs[i+1]; value != "" {
			details[pairs[i]] = strings.ToValidUTF8(value[:min(len(value), maxDetail)], "")
		}
	}
	return details
}

// Masked keeps a card's last four digits, whatever the gateway left visible.
func Masked(number string) string {
	if len(number) < 4 {
		return ""
	}
	return "****" + number[len(number)-4:]
}

// WholePesos rounds an amount of Colombian pesos to the nearest, for a gateway that takes no cents.
func WholePesos(amount money.Amount) money.Amount {
	const peso = 100
	return money.New((amount.Minor()+peso/2)/peso*peso, amount.Currency())
}

// Beyond is how much more one amount is than another; none if it is not more, or is in another currency.
func Beyond(amount, limit money.Amount) money.Amount {
	extra, err := amount.Sub(limit)
	if err != nil || extra.Minor() <= 0 {
		return money.Amount{}
	}
	return extra
}
