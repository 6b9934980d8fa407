package statement

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/recaudo/recaudo/money"
)

// maxMinor keeps the sum of any file within an int64.
const maxMinor = 1e13

var (
	currencySign = regexp.MustCompile(`(?i)COP|PEN|USD|ARS|BRL|CLP|MXN|UYU|EUR|(?:US|COL|R)?\$|S/\.?|€`)
	// The number's shapes, with the decimal mark written as a point and the thousands' as a comma.
	withoutGroups = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)$`)
	withGroups    = regexp.MustCompile(`^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$`)
	swapMarks     = strings.NewReplacer(".", ",", ",", ".")
)

// Amount reads a sum in major units, with its sign. An empty cell is zero.
func (r *Row) Amount(column string) money.Amount {
	zero := money.New(0, r.currency)
	digits, isNegative := withoutSigns(r.Text(column))
	if r.currency == "" {
		r.Fail(BadValue, column, "has no currency, and the account's is not known; add a column for it")
	}
	if digits == "" {
		return zero
	}
	withPoint, withComma := readings(digits)
	if isExactScientific(digits) {
		withPoint = strings.Replace(digits, ",", ".", 1)
	}
	if withPoint != "" && withComma != "" && withPoint != withComma {
		switch r.sheet.survey().decimalMark() {
		case '.':
			withComma = ""
		case ',':
			withPoint = ""
		default:
			r.Fail(AmbiguousNumber, column, "may have decimals or thousands, and no other cell tells; "+useOriginal)
		}
	}
	amount, err := money.ParseNumber(max(withPoint, withComma), r.currency)
	if err != nil || amount.Minor() > maxMinor {
		r.Fail(BadValue, column, "is not an exact amount in "+string(r.currency))
		return zero
	}
	if isNegative {
		return money.New(-amount.Minor(), r.currency)
	}
	return amount
}

var scientific = regexp.MustCompile(`^\d(?:[.,](\d+))?[eE]([-+]?\d{1,2})$`)

// isExactScientific reports Java's 1.0E7, or a spreadsheet's 1.1772900E+05 that goes down to the cents. Its 1.18E+05 has lost digits.
func isExactScientific(digits string) bool {
	parts := scientific.FindStringSubmatch(digits)
	return parts != nil && (!strings.HasPrefix(parts[2], "+") || len(parts[1]) >= number(parts[2])+2)
}

// withoutSigns leaves digits and marks. Accountants write a negative in brackets, and zero as a dash.
func withoutSigns(text string) (digits string, isNegative bool) {
	isBare := !strings.ContainsFunc(text, func(r rune) bool { return r != '.' && r != ',' && isNoDigit(r) })
	if isBare {
		return text, false
	}
	digits = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r) || r == '\'' || r == '’':
			return -1
		case r == '−' || r == '–':
			return '-'
		}
		return r
	}, currencySign.ReplaceAllString(text, ""))
	switch {
	case strings.HasPrefix(digits, "(") && strings.HasSuffix(digits, ")"):
		return digits[1 : len(digits)-1], true
	case strings.HasPrefix(digits, "-"):
		return digits[1:], true
	case strings.HasSuffix(digits, "-"):
		return digits[:len(digits)-1], true
	}
	return strings.TrimPrefix(digits, "+"), false
}

// readings are what digits mean if the decimal mark is a point, and if it is a comma. One that cannot be is empty.
func readings(digits string) (withPoint, withComma string) {
	if units, cents, hasPoint := strings.Cut(digits, "."); hasPoint && len(cents) == 2 && !strings.ContainsFunc(units+cents, isNoDigit) {
		return digits, "" // as gateways write it
	}
	read := func(text string) string {
		if withoutGroups.MatchString(text) || withGroups.MatchString(text) {
			return strings.ReplaceAll(text, ",", "")
		}
		return ""
	}
	return read(digits), read(swapMarks.Replace(digits))
}

func isNoDigit(r rune) bool { return r < '0' || r > '9' }
