package money

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
)

const (
	rateDecimals = 4
	fullRate     = 100_0000
)

// ErrRate reports text that is not a tax rate.
var ErrRate = errors.New("invalid tax rate")

// Rate is a tax rate from 0 to 100 per cent. The zero value is exempt.
type Rate struct{ millionths int64 }

// ParseRate reads a percentage with up to four decimals: "19", "10.5", "18%".
func ParseRate(text string) (Rate, error) {
	clean := strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(text), "%"))
	whole, fraction, _ := strings.Cut(clean, ".")
	if allDigits(whole + fraction) {
		value, err := shiftDigits(whole+fraction, rateDecimals-len(fraction))
		if err == nil && value <= fullRate {
			return Rate{value}, nil
		}
	}
	return Rate{}, fmt.Errorf("%w %.20q: write a percentage from 0 to 100, such as 19 or 10.5", ErrRate, text)
}

// String writes the percentage without trailing zeros.
func (r Rate) String() string {
	return strings.TrimSuffix(strings.TrimRight(formatScaled(r.millionths, rateDecimals), "0"), ".")
}

// IncludedTax splits a total that includes tax. The base is rounded half up and the tax is the rest, so they add up
// to the total. An exempt sale has neither tax nor base, which is how gateways are told that it is exempt.
func IncludedTax(total Amount, rate Rate) (tax, base Amount) {
	if rate.millionths == 0 {
		return Amount{0, total.currency}, Amount{0, total.currency}
	}
	divisor := big.NewInt(fullRate + rate.millionths)
	scaled := new(big.Int).Mul(big.NewInt(total.minor), big.NewInt(2*fullRate))
	baseMinor := scaled.Add(scaled, divisor).Div(scaled, divisor.Lsh(divisor, 1)).Int64()
	return Amount{total.minor - baseMinor, total.currency}, Amount{baseMinor, total.currency}
}
