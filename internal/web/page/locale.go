package page

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/bojanz/currency"
	"github.com/nicksnyder/go-i18n/v2/i18n"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Locale writes words, amounts and times for one reader.
type Locale struct {
	Language  payment.Language
	country   string
	zone      *time.Location
	localizer *i18n.Localizer
}

// T translates a message, filling {{.A}} and {{.B}} with the arguments. A missing message fails the page.
func (l Locale) T(id string, args ...any) (string, error) {
	data := map[string]any{}
	for i, arg := range args {
		data[string(rune('A'+i))] = arg
	}
	return l.localizer.Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: data})
}

// Word translates a word from an open list, such as a method, and otherwise makes it readable.
func (l Locale) Word(group string, word any) string {
	text := fmt.Sprint(word)
	return cmp.Or(l.Maybe(group+"."+text), strings.ReplaceAll(text, "_", " "))
}

// Maybe translates a message that may not exist, and is then empty.
func (l Locale) Maybe(id string) string {
	text, _ := l.T(id)
	return text
}

var homes = map[money.Currency]string{
	money.ARS: "AR", money.BRL: "BR", money.CLP: "CL", money.COP: "CO", money.MXN: "MX", money.PEN: "PE", money.UYU: "UY",
}

// Money writes an amount as its country does: "$ 65.000" in Colombia, "S/ 51.24" in Peru.
func (l Locale) Money(amount money.Amount) string {
	value, err := currency.NewAmount(amount.Decimal(), string(amount.Currency()))
	if err != nil {
		return amount.String()
	}
	formatter := currency.NewFormatter(currency.NewLocale(strings.TrimSuffix(string(l.Language)+"-"+cmp.Or(homes[amount.Currency()], l.country), "-")))
	formatter.MinDigits = uint8(amount.Currency().Exponent())
	if amount.Currency() == money.COP && amount.Whole() {
		formatter.MinDigits = 0
	}
	return formatter.Format(value)
}

// Time writes a moment in the merchant's zone.
func (l Locale) Time(at time.Time) string {
	if l.Language == payment.English {
		return at.In(l.zone).Format("2 Jan 2006, 15:04")
	}
	return at.In(l.zone).Format("02/01/2006, 15:04")
}

// Date writes the day of a moment in the merchant's zone, as a form takes it.
func (l Locale) Date(at time.Time) string { return at.In(l.zone).Format(time.DateOnly) }

// Zone names the merchant's zone.
func (l Locale) Zone() string { return l.zone.String() }
