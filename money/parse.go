package money

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// groupSize is how many digits stand between thousands separators.
const groupSize = 3

// Parse reads what a shop sends: digits in major units, with an optional point and decimals.
// It refuses anything that could be a thousands separator, so "65.000" COP is an error and not 65 pesos.
// Any other run of zeros after the last decimal is padding, as in "65000.0000".
func Parse(text string, currency Currency) (Amount, error) {
	if err := known(currency); err != nil {
		return Amount{}, err
	}
	whole, fraction, hasPoint := strings.Cut(strings.TrimSpace(text), ".")
	decimals := currency.Exponent()
	mayBeThousands := len(fraction) == groupSize && decimals < groupSize
	needsRounding := len(strings.TrimRight(fraction, "0")) > decimals
	switch {
	case strings.HasPrefix(whole, "-"):
		return Amount{}, amountError(text, "it is negative")
	case strings.ContainsAny(text, ",'") || strings.Contains(fraction, "."):
		return Amount{}, amountError(text, "write no thousands separators, and a point before the decimals")
	case !allDigits(whole) || hasPoint && !allDigits(fraction):
		return Amount{}, amountError(text, "write digits with an optional decimal point, such as 65000 or 51.24")
	case mayBeThousands && needsRounding:
		return Amount{}, amountError(text, fmt.Sprintf("%s has %d decimals; write no thousands separators, and round to that many", currency, decimals))
	case mayBeThousands:
		return Amount{}, amountError(text, fmt.Sprintf("%s has %d decimals; write no thousands separators", currency, decimals))
	case needsRounding:
		return Amount{}, amountError(text, fmt.Sprintf("%s has %d decimals; round to that many", currency, decimals))
	}
	return scale(text, whole, fraction, 0, currency)
}

// ParseNumber reads what a gateway sends: any spelling of a number that is not negative, such as
// ".00", "50000.000" or "1.0E7". It fails rather than round.
func ParseNumber(text string, currency Currency) (Amount, error) {
	if err := known(currency); err != nil {
		return Amount{}, err
	}
	mantissa, shift := strings.TrimSpace(text), 0
	if at := strings.IndexAny(mantissa, "eE"); at >= 0 {
		exponent, err := strconv.ParseInt(mantissa[at+1:], 10, 8)
		if err != nil {
			return Amount{}, amountError(text, "it is not a number")
		}
		mantissa, shift = mantissa[:at], int(exponent)
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	if !allDigits(whole + fraction) {
		return Amount{}, amountError(text, "it is not a number of zero or more")
	}
	return scale(text, whole, fraction, shift, currency)
}

func scale(text, whole, fraction string, shift int, currency Currency) (Amount, error) {
	minor, err := shiftDigits(whole+fraction, currency.Exponent()+shift-len(fraction))
	if err != nil {
		return Amount{}, amountError(text, err.Error())
	}
	return Amount{minor, currency}, nil
}

// shiftDigits multiplies digits by a power of ten, exactly.
func shiftDigits(digits string, places int) (int64, error) {
	if places < 0 {
		keep := max(0, len(digits)+places)
		if strings.Trim(digits[keep:], "0") != "" {
			return 0, errors.New("it has too many decimals; round it")
		}
		digits, places = digits[:keep], 0
	}
	value, err := strconv.ParseInt("0"+digits+strings.Repeat("0", places), 10, 64)
	if err != nil || value > maxMinor {
		return 0, errors.New("it is too large")
	}
	return value, nil
}

func known(currency Currency) error {
	if currency.Numeric() == "" {
		return fmt.Errorf("%w: %.12q is not an upper-case ISO 4217 code", ErrCurrency, currency)
	}
	return nil
}

func amountError(text, cause string) error {
	return fmt.Errorf("%w %.40q: %s", ErrAmount, text, cause)
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}
