// Package money holds exact amounts: an integer count of a currency's minor units, never a float. It reads them as
// shops and gateways write them, refusing what it would have to round or guess, and splits the tax out of a total.
package money

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// maxMinor leaves room to add thousands of amounts without overflow.
const maxMinor = 999_999_999_999_999

// ErrAmount reports text or arithmetic that does not give an exact amount.
var ErrAmount = errors.New("invalid amount")

// Amount is a sum of money. Amounts are comparable with ==; the zero value has no currency and stands for "none".
type Amount struct {
	minor    int64
	currency Currency
}

// New returns the amount of so many minor units: New(1999, USD) is 19.99 USD.
func New(minor int64, currency Currency) Amount { return Amount{minor, currency} }

// Minor is the amount in minor units.
func (a Amount) Minor() int64 { return a.minor }

// Currency is the amount's currency.
func (a Amount) Currency() Currency { return a.currency }

// Whole reports whether the amount has no cents.
func (a Amount) Whole() bool { return a.minor%pow10(a.currency.Exponent()) == 0 }

// Add returns a+b. It fails if the currencies differ or the sum is too large.
func (a Amount) Add(b Amount) (Amount, error) {
	if a.currency != b.currency {
		return Amount{}, fmt.Errorf("%w: cannot combine %s and %s", ErrCurrency, a, b)
	}
	if !inRange(a.minor) || !inRange(b.minor) || !inRange(a.minor+b.minor) {
		return Amount{}, fmt.Errorf("%w: the result is too large", ErrAmount)
	}
	return Amount{a.minor + b.minor, a.currency}, nil
}

// Sub returns a-b. It fails as Add does.
func (a Amount) Sub(b Amount) (Amount, error) { return a.Add(Amount{-b.minor, b.currency}) }

// Decimal writes major units with all of the currency's decimals and no separators: "65000.00".
func (a Amount) Decimal() string { return formatScaled(a.minor, a.currency.Exponent()) }

// String writes the amount and its currency: "65000.00 COP".
func (a Amount) String() string {
	if a.currency == "" {
		return a.Decimal()
	}
	return a.Decimal() + " " + string(a.currency)
}

// MarshalText writes the form that String does.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads the form that String writes.
func (a *Amount) UnmarshalText(text []byte) error {
	if string(text) == "0" {
		*a = Amount{}
		return nil
	}
	number, code, _ := strings.Cut(string(text), " ")
	number, negative := strings.CutPrefix(number, "-")
	parsed, err := Parse(number, Currency(code))
	if err != nil {
		return err
	}
	if negative {
		parsed.minor = -parsed.minor
	}
	*a = parsed
	return nil
}

func inRange(minor int64) bool { return -maxMinor <= minor && minor <= maxMinor }

func formatScaled(value int64, decimals int) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(value, 10), "-")
	if decimals > 0 {
		digits = strings.Repeat("0", max(0, decimals+1-len(digits))) + digits
		digits = digits[:len(digits)-decimals] + "." + digits[len(digits)-decimals:]
	}
	if negative {
		return "-" + digits
	}
	return digits
}

func pow10(exponent int) int64 {
	power := int64(1)
	for range exponent {
		power *= 10
	}
	return power
}
