package statement

import (
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// writtenDate is a date and time in its parts. Where the year comes last, day and month are as if the day came first.
type writtenDate struct {
	year, month, day, seconds int
	// zone is nil unless the text has one.
	zone *time.Location
	// mayBeSwapped is set for numbers with the year last, and hasSlashes if they are written as in the United States.
	mayBeSwapped, hasSlashes bool
}

var (
	// A weekday, the date, the time with its half of the day, and the zone.
	dateParts = regexp.MustCompile(`^(?:\pL{3,}\.?, )?(\d{1,4}|\pL{3,})\.?( de |[-/. ])(\d{1,2}|\pL{3,})(?:st|nd|rd|th)?\.?(?: del? |[-/. ]|, )(\d{4}|\d{1,2})` +
		`(?:(?:t|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?$`)
	compactDate = regexp.MustCompile(`^(20\d\d)(\d\d)(\d\d)$`)
	serialDate  = regexp.MustCompile(`^\d{5}(?:[.,]\d{1,20})?$`)
	monthNames  = []string{"jan ene", "feb", "mar", "apr abr", "may", "jun", "jul", "aug ago", "sep set", "oct", "nov", "dec dic"}
	plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")
)

// Time reads a date, with or without a time of day. One that names no zone is in the file's.
func (r *Row) Time(column string) time.Time { return r.TimeNear(column, time.Time{}) }

// TimeNear is Time for a row that tells roughly when it is by other means, which settles which number is the day.
func (r *Row) TimeNear(column string, hint time.Time) time.Time {
	const nearEnough = 3 * 24 * time.Hour
	zone := r.sheet.file.Zone
	date, _ := splitDate(r.Text(column))
	asWritten, swapped := date.in(zone), date.swap().in(zone)
	switch {
	case !hint.IsZero() && asWritten.Sub(hint).Abs() < nearEnough:
		return asWritten
	case !hint.IsZero() && swapped.Sub(hint).Abs() < nearEnough:
		return swapped
	case date.mayBeSwapped && asWritten.IsZero():
		asWritten = swapped
	case date.mayBeSwapped && !swapped.IsZero() && !swapped.Equal(asWritten) && r.putsMonthFirst(column, date):
		asWritten = swapped
	}
	if asWritten.IsZero() {
		r.Fail(BadValue, column, "is not a date, such as 2026-04-27 16:44")
	}
	return asWritten
}

func (r *Row) putsMonthFirst(column string, date writtenDate) bool {
	habits := r.sheet.survey()
	if habits.dayFirst != habits.monthFirst {
		return habits.monthFirst
	}
	// No spreadsheet that puts the month first writes dashes or decimal commas.
	if isAmbiguous := habits.dayFirst || date.hasSlashes && habits.decimalMark() != ','; isAmbiguous {
		r.Fail(AmbiguousDate, column, "may have the day or the month first, and no other cell tells; write dates as 2026-04-27, or "+useOriginal)
	}
	return false
}

func splitDate(text string) (date writtenDate, isDate bool) {
	if serialDate.MatchString(text) {
		return fromSerial(text), false // it is as much a number
	}
	text = compactDate.ReplaceAllString(strings.ToLower(plainSpaces.Replace(text)), "$1-$2-$3")
	parts := dateParts.FindStringSubmatch(text)
	if parts == nil {
		return date, false
	}
	first, second, third := parts[1], parts[3], parts[4]
	switch {
	case monthOf(first) > 0:
		date = writtenDate{year: number(third), month: monthOf(first), day: number(second)}
	case len(first) == 4:
		date = writtenDate{year: number(first), month: max(number(second), monthOf(second)), day: number(third)}
	case monthOf(second) > 0:
		date = writtenDate{year: number(third), month: monthOf(second), day: number(first)}
	default:
		date = writtenDate{year: number(third), month: number(second), day: number(first), mayBeSwapped: true, hasSlashes: parts[2] == "/"}
	}
	if date.year < 100 {
		date.year += 2000
	}
	hour, minute, sec := number(parts[5]), number(parts[6]), number(parts[7])
	if hour > 23 || minute > 59 || sec > 59 {
		return writtenDate{}, false
	}
	switch parts[8] {
	case "a":
		hour %= 12
	case "p":
		hour = hour%12 + 12
	}
	date.seconds = hour*3600 + minute*60 + sec
	date.zone = zoneOf(parts[9])
	return date, true
}

// fromSerial reads the days since 1899 in which workbooks keep dates.
func fromSerial(text string) writtenDate {
	days, _ := new(big.Rat).SetString(strings.ReplaceAll(text, ",", ".")) // it is digits
	millis := number(days.Mul(days, big.NewRat(24*3600*1000, 1)).FloatString(0))
	at := time.Date(1899, time.December, 30, 0, 0, millis/1000, 0, time.UTC)
	return writtenDate{year: at.Year(), month: int(at.Month()), day: at.Day(), seconds: at.Hour()*3600 + at.Minute()*60 + at.Second()}
}

func zoneOf(text string) *time.Location {
	if text == "" {
		return nil
	}
	if text[0] != '-' && text[0] != '+' {
		return time.UTC
	}
	digits := (strings.ReplaceAll(text[1:], ":", "") + "00")[:4]
	offset := number(digits[:2])*3600 + number(digits[2:])*60
	if text[0] == '-' {
		offset = -offset
	}
	return time.FixedZone("", offset)
}

// monthOf is zero for what is not a month's name in English or Spanish.
func monthOf(name string) int {
	return 1 + slices.IndexFunc(monthNames, func(names string) bool { return len(name) >= 3 && strings.Contains(names, name[:3]) })
}

// number is zero for what is not digits.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func (d writtenDate) swap() writtenDate {
	d.day, d.month = d.month, d.day
	return d
}

// in is zero for a date that does not exist, or is from no statement's century.
func (d writtenDate) in(zone *time.Location) time.Time {
	if d.zone != nil {
		zone = d.zone
	}
	noon := time.Date(d.year, time.Month(d.month), d.day, 12, 0, 0, 0, zone)
	if d.year < 2000 || d.year > 2099 || noon.Day() != d.day || int(noon.Month()) != d.month {
		return time.Time{}
	}
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, d.seconds, 0, zone)
}

func isDate(cell string) bool {
	date, _ := splitDate(cell)
	return date.seconds > 0 && date.year >= 2000
}
