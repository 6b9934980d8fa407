package lyra

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxEmptyPeriods ends the search for a date that never comes, such as 30 February.
const maxEmptyPeriods = 3000

// ruleParts are the parts of an RFC 5545 rule that are simulated.
var ruleParts = map[string]*regexp.Regexp{
	"FREQ":       regexp.MustCompile(`^(DAILY|WEEKLY|MONTHLY|YEARLY)$`),
	"INTERVAL":   regexp.MustCompile(`^[1-9]\d{0,2}$`),
	"COUNT":      regexp.MustCompile(`^[1-9]\d{0,3}$`),
	"UNTIL":      regexp.MustCompile(`^\d{8}(T\d{6}Z?)?$`),
	"BYMONTH":    listOf(`[1-9]|1[0-2]`),
	"BYMONTHDAY": listOf(`-?(0?[1-9]|[12]\d|3[01])`),
	"BYDAY":      listOf(`(-?[1-5])?(MO|TU|WE|TH|FR|SA|SU)`),
	"BYSETPOS":   listOf(`-?[1-9]\d{0,2}`),
}

func listOf(item string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + item + `)(,(` + item + `))*$`)
}

// schedule walks through the dates of a rule.
type schedule struct {
	text         string
	parts        map[string][]string
	start, until time.Time
	period       int
	ahead        []time.Time // what remains of the last period
}

func parseRule(text string, start time.Time) (schedule, error) {
	s := schedule{text: text, start: start, parts: map[string][]string{}}
	body, prefixed := strings.CutPrefix(text, "RRULE:")
	if !prefixed {
		return s, errors.New("must start with RRULE and a colon")
	}
	for part := range strings.SplitSeq(strings.TrimSuffix(body, ";"), ";") {
		name, value, _ := strings.Cut(part, "=")
		if pattern := ruleParts[name]; pattern == nil || !pattern.MatchString(value) || s.has(name) {
			return s, fmt.Errorf("must be an RFC 5545 rule, daily or slower, with no spaces; %.40q is wrong or not simulated", part)
		}
		s.parts[name] = strings.Split(value, ",")
	}
	if !s.has("FREQ") {
		return s, errors.New("must have a FREQ")
	}
	var err error
	if s.has("UNTIL") {
		s.until, err = time.Parse(dayLayout, s.parts["UNTIL"][0][:len(dayLayout)])
	}
	if trial := s; err != nil || trial.next().IsZero() {
		return s, errors.New("must give at least one date from the effect date on")
	}
	return s, nil
}

func (s *schedule) has(part string) bool { return s.parts[part] != nil }

// number is zero for a part that is absent.
func (s *schedule) number(part string) int {
	n, _ := strconv.Atoi(strings.Join(s.parts[part], ""))
	return n
}

// allows reports whether a part is absent or lists one of the numbers.
func (s *schedule) allows(part string, numbers ...int) bool {
	return !s.has(part) || slices.ContainsFunc(s.parts[part], func(listed string) bool {
		n, _ := strconv.Atoi(listed)
		return slices.Contains(numbers, n)
	})
}

// next is zero once the dates have run out. COUNT is left to the caller.
func (s *schedule) next() time.Time {
	for empty := 0; len(s.ahead) == 0; empty++ {
		if empty == maxEmptyPeriods {
			return time.Time{}
		}
		s.ahead = s.datesOf(s.period * max(s.number("INTERVAL"), 1))
		s.period++
	}
	date := s.ahead[0]
	s.ahead = s.ahead[1:]
	if s.has("UNTIL") && date.After(s.until) {
		return time.Time{}
	}
	return date
}

// datesOf lists the dates in the nth day, week, month or year from the start.
func (s *schedule) datesOf(n int) (dates []time.Time) {
	from := s.start.AddDate(0, 0, n)
	to := from.Add(day)
	switch s.parts["FREQ"][0] {
	case "WEEKLY":
		from = s.start.AddDate(0, 0, 7*n-(int(s.start.Weekday())+6)%7)
		to = from.AddDate(0, 0, 7)
	case "MONTHLY":
		from = s.start.AddDate(0, n, 1-s.start.Day())
		to = from.AddDate(0, 1, 0)
	case "YEARLY":
		from = time.Date(s.start.Year()+n, time.January, 1, 0, 0, 0, 0, time.UTC)
		to = from.AddDate(1, 0, 0)
	}
	var matching []time.Time
	for date := from; date.Before(to); date = date.Add(day) {
		if s.matches(date) {
			matching = append(matching, date)
		}
	}
	for i, date := range matching {
		if s.allows("BYSETPOS", i+1, i-len(matching)) && !date.Before(s.start) {
			dates = append(dates, date)
		}
	}
	return dates
}

func (s *schedule) matches(date time.Time) bool {
	if !s.allows("BYMONTH", int(date.Month())) {
		return false
	}
	if s.has("BYDAY") || s.has("BYMONTHDAY") {
		left := date.AddDate(0, 1, -date.Day()).Day() - date.Day()
		weekday := strings.ToUpper(date.Weekday().String()[:2])
		names := []string{weekday, strconv.Itoa((date.Day()+6)/7) + weekday, strconv.Itoa(-left/7-1) + weekday}
		named := slices.ContainsFunc(s.parts["BYDAY"], func(listed string) bool { return slices.Contains(names, listed) })
		return s.allows("BYMONTHDAY", date.Day(), -left-1) && (named || !s.has("BYDAY"))
	}
	// What the rule leaves open comes from the start date.
	switch s.parts["FREQ"][0] {
	case "WEEKLY":
		return date.Weekday() == s.start.Weekday()
	case "MONTHLY":
		return date.Day() == s.start.Day()
	case "YEARLY":
		return date.Day() == s.start.Day() && (s.has("BYMONTH") || date.Month() == s.start.Month())
	}
	return true
}
