package payu

import (
	"fmt"
	"log/slog"
	"regexp"
	"strings"
)

// CardDetails is a card as its holder gives it. Printing or logging it shows only the last four digits, and JSON
// leaves out the number and the security code.
type CardDetails struct {
	// Number may have spaces and hyphens.
	Number       string `json:"-"`
	SecurityCode string `json:"-"`
	Holder       string
	// ExpiryYear has two or four digits.
	ExpiryYear, ExpiryMonth int
}

// Format prints the card masked, whatever the verb.
func (c CardDetails) Format(f fmt.State, _ rune) {
	last := ""
	if number := c.digits(); len(number) >= minCardDigits {
		last = number[len(number)-4:]
	}
	_, _ = fmt.Fprintf(f, "payu.CardDetails{****%s}", last)
}

// LogValue keeps the card out of structured logs.
func (c CardDetails) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(c)) }

const minCardDigits, maxCardDigits = 13, 20

func (c CardDetails) digits() string { return without(c.Number, "-") }

// without drops blanks and the given punctuation.
func without(text, punctuation string) string {
	return strings.Map(func(r rune) rune {
		if isBlank(r) || strings.ContainsRune(punctuation, r) {
			return -1
		}
		return r
	}, text)
}

func (c CardDetails) fullYear() int {
	if c.ExpiryYear > 0 && c.ExpiryYear < 100 {
		return 2000 + c.ExpiryYear
	}
	return c.ExpiryYear
}

func (c CardDetails) expiry() string { return fmt.Sprintf("%04d/%02d", c.fullYear(), c.ExpiryMonth) }

// checkCard shows no value, since a card number may be in the wrong field. PayU judges whether the card has expired.
func (w *formWriter) checkCard(c CardDetails, method string) {
	number := c.digits()
	w.check(isNumber(number) && len(number) >= minCardDigits && len(number) <= maxCardDigits,
		"creditCard.number", "", "must be 13 to 20 digits")
	// Some genuine Naranja cards fail the check.
	w.check(method == methodNaranja || passesLuhn(number), "creditCard.number", "", "has a wrong digit: it fails the Luhn check")
	w.check(c.ExpiryMonth >= 1 && c.ExpiryMonth <= 12 && c.fullYear() >= 2000 && c.fullYear() <= 2099,
		"creditCard.expirationDate", "", "must have a month from 1 to 12 and a year from 2000 to 2099")
	w.check(without(c.Holder, "") != "", "creditCard.name", "", "is required")
}

func passesLuhn(number string) bool {
	sum := 0
	for i := range len(number) {
		digit := int(number[len(number)-1-i] - '0')
		if i%2 == 1 {
			digit = digit*2%10 + digit/5
		}
		sum += digit
	}
	return sum%10 == 0
}

// brandPrefixes has local brands first, since some lie inside Visa's range.
var brandPrefixes = []struct {
	country, brand string
	prefix         *regexp.Regexp
}{
	{"CO", methodCodensa, regexp.MustCompile(`^590712`)},
	{"AR", methodNaranja, regexp.MustCompile(`^589562`)},
	{"AR", "CABAL", regexp.MustCompile(`^(589657|603522|604[23])`)},
	{"AR", "ARGENCARD", regexp.MustCompile(`^501105`)},
	{"AR", "CENCOSUD", regexp.MustCompile(`^603493`)},
	{"AR", "SHOPPING", regexp.MustCompile(`^603488`)},
	{"BR", "ELO", regexp.MustCompile(`^(40117[89]|431274|438935|451416|457393|45763[12]|504175|506699|5067[0-7]|509|627780|636297|636368)`)},
	{"BR", "HIPERCARD", regexp.MustCompile(`^(606282|3841[046]0)`)},
	{"", "VISA", regexp.MustCompile(`^4`)},
	{"", "MASTERCARD", regexp.MustCompile(`^(5[1-5]|222[1-9]|22[3-9]|2[3-6]|27[01]|2720)`)},
	{"", "AMEX", regexp.MustCompile(`^3[47]`)},
	{"", "DINERS", regexp.MustCompile(`^3(0[0-5]|095|[689])`)},
}

// CardBrand gives PayU's name for a card's brand from its leading digits, or "" if they are unknown. Local brands
// are known only in their own country, and not by all their prefixes. The digits do not tell debit from credit.
func CardBrand(country, number string) string {
	number = CardDetails{Number: number}.digits()
	for _, row := range brandPrefixes {
		if (row.country == "" || strings.EqualFold(row.country, country)) && row.prefix.MatchString(number) {
			return row.brand
		}
	}
	return ""
}
