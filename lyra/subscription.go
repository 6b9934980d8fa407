package lyra

import (
	"strconv"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Subscription has the gateway charge a saved card again and again. Amount, Start and Rule.Frequency are required.
type Subscription struct {
	// ID is your own, of up to 50 letters, digits, "-" or "_", and must hold no text from the buyer. Lyra makes one if
	// it is empty, and does not check that it is unique.
	ID string
	// Amount is each charge, except that the first InitialCount are of InitialAmount.
	Amount, InitialAmount money.Amount
	InitialCount          int
	// Start counts as its day in UTC. A daily rule that starts today is charged twice the next morning.
	Start time.Time
	Rule  Rule
}

// Rule says when a subscription is charged. A monthly one falls on the day of Start or, if that is after the 28th,
// on the last day of each month.
type Rule struct {
	Frequency Frequency
	// Interval is the number of periods between two charges; zero means 1. Count ends the subscription after so
	// many charges.
	Interval, Count int
	// Until is the last day, in UTC, that can be charged. Set at most one of Count and Until.
	Until time.Time
}

// Frequency is the period of a Rule.
type Frequency string

// The frequencies.
const (
	Daily   Frequency = "DAILY"
	Weekly  Frequency = "WEEKLY"
	Monthly Frequency = "MONTHLY"
	Yearly  Frequency = "YEARLY"
)

var (
	subscriptionID = matching(`[A-Za-z0-9_-]{1,50}`, `must be at most 50 letters, digits, "-" or "_"`)
	frequency      = oneOf(Daily, Weekly, Monthly, Yearly)
)

// These fields sort after vads_site_id, so no free text may enter them: see Account.relabelled.
func (w *writer) subscription(s Subscription, now time.Time, brand Brand) {
	w.put("subscription", s.ID, subscriptionID)
	w.currency = s.Amount.Currency()
	w.amount("sub_amount", s.Amount, 1)
	w.require("sub_amount")
	w.useCurrency("sub_currency", w.currency, brand)
	w.set("sub_currency", w.currency.Numeric())
	if s.hasInitialPrice() {
		w.set("sub_init_amount", w.checkedAmount("sub_init_amount", s.InitialAmount, 1))
		w.number("sub_init_amount_number", int64(s.InitialCount), 1, maxCount)
	}
	if utcDay(s.Start).Before(utcDay(now)) {
		w.fail("sub_effect_date", s.Start.UTC().Format(time.DateOnly), "must not be in the past")
	}
	w.set("sub_effect_date", w.day("sub_effect_date", s.Start))
	w.set("sub_desc", w.rule("sub_desc", s.Rule, s.Start))
}

func (s Subscription) hasInitialPrice() bool {
	return s.InitialCount != 0 || s.InitialAmount.Minor() != 0
}

func (w *writer) day(name string, t time.Time) string {
	if year := t.UTC().Year(); year < 2000 || year > 9999 {
		w.fail(name, t.UTC().Format(time.DateOnly), "must be in the years 2000 to 9999")
	}
	return t.UTC().Format(dayFormat)
}

// rule writes an RFC 5545 recurrence rule.
func (w *writer) rule(name string, r Rule, start time.Time) string {
	text := "RRULE:FREQ=" + w.checked(name+" FREQ", string(r.Frequency), frequency)
	if r.Interval != 0 && r.Interval != 1 {
		text += ";INTERVAL=" + w.inRange(name+" INTERVAL", int64(r.Interval), 1, maxCount)
	}
	if r.Count != 0 {
		text += ";COUNT=" + w.inRange(name+" COUNT", int64(r.Count), 1, maxCount)
	}
	// A rule skips the months that lack its day, so a late day becomes the last one that the month has.
	const monthEnd = ";BYMONTHDAY=28,29,30,31;BYSETPOS=-1"
	switch _, month, day := start.UTC().Date(); {
	case r.Frequency == Monthly && day > 28:
		text += monthEnd
	case r.Frequency == Monthly:
		text += ";BYMONTHDAY=" + strconv.Itoa(day)
	case r.Frequency == Yearly && month == time.February && day > 28:
		text += ";BYMONTH=2" + monthEnd
	}
	if r.Until.IsZero() {
		return text
	}
	until := w.day(name+" UNTIL", r.Until)
	if r.Count != 0 || utcDay(r.Until).Before(utcDay(start)) {
		w.fail(name+" UNTIL", until, "must not be before the start, nor be given with a count")
	}
	return text + ";UNTIL=" + until
}
