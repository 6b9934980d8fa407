package api

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

const momentExample = "must be a time with its zone, such as 2027-03-01T18:00:00-05:00"

// momentForm is RFC 3339 and the spellings of it that PHP, Python, Ruby and PostgreSQL write. Each names its zone.
var momentForm = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?)$`)

func parseMoment(text string) (at time.Time, ok bool) {
	match := momentForm.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return at, false
	}
	date, clock, seconds := match[1], match[2], cmp.Or(match[3], ":00")
	offset := cmp.Or(match[4], "+00") + ":" + cmp.Or(match[5], "00")
	at, err := time.Parse(time.RFC3339, date+"T"+clock+seconds+offset)
	return at, err == nil
}

// lostPlus is an offset whose plus sign arrived as a space, as it does in a URL unless it was escaped.
var lostPlus = regexp.MustCompile(`(:\d\d(?:[.,]\d+)? ?) (\d\d(?::?\d\d)?)$`)

// readTime reads a list's filter, which may also be a UTC date.
func readTime(field, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day, nil
	}
	if at, ok := parseMoment(lostPlus.ReplaceAllString(text, "$1+$2")); ok {
		return at, nil
	}
	return time.Time{}, payment.Invalid(field, momentExample+", or a date such as 2027-03-01")
}
