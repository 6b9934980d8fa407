package lyra

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

const maxCaptureDelay = 365

// instalment is one debit of a form. Its zero dates mean at once.
type instalment struct {
	amount           int64
	due, authoriseAt time.Time
}

// delayed is captured after some days. If an authorisation would not last, it is sought the day before.
func delayed(amount, days int64, now time.Time) instalment {
	wait := time.Duration(min(days, maxCaptureDelay)) * day
	part := instalment{amount: amount, due: now.Add(wait)}
	if wait > authorisationLife {
		part.authoriseAt = part.due.Add(-day)
	}
	return part
}

// today is in real time, since the shop may be on the real clock or on the simulated one.
func today() time.Time { return time.Now().UTC().Truncate(day) }

// plan splits the form's amount as vads_payment_config says.
func (f form) plan(now time.Time) ([]instalment, error) {
	kind, terms, _ := strings.Cut(f.get("payment_config"), ":")
	switch kind {
	case "MULTI":
		return f.evenPlan(terms, now)
	case "MULTI_EXT":
		return f.datedPlan(terms, now)
	}
	return []instalment{delayed(f.number("amount"), f.number("capture_delay"), now)}, nil
}

func (f form) evenPlan(terms string, now time.Time) ([]instalment, error) {
	var first, count, period int64
	_, err := fmt.Sscanf(terms, "first=%d;count=%d;period=%d", &first, &count, &period)
	rest := f.number("amount") - first
	if err != nil || count < 2 || rest < count-1 {
		return nil, f.refuse("07", "payment_config", "must have two instalments or more, and leave part of the amount for each")
	}
	parts := []instalment{delayed(first, f.number("capture_delay"), now)}
	for i := range count - 1 {
		due := parts[0].due.AddDate(0, 0, int((i+1)*period))
		parts = append(parts, instalment{rest / (count - 1), due, due})
	}
	parts[count-1].amount += rest % (count - 1)
	return parts, nil
}

func (f form) datedPlan(terms string, now time.Time) ([]instalment, error) {
	var parts []instalment
	rest, earliest := f.number("amount"), today()
	for term := range strings.SplitSeq(terms, ";") {
		date, figure, _ := strings.Cut(term, "=")
		due, err := time.Parse(dayLayout, date)
		if err != nil || due.Before(earliest) || due.After(now.AddDate(1, 0, 0)) {
			return nil, f.refuse("07", "payment_config", "must have its dates in order, from today to 12 months ahead")
		}
		amount, _ := strconv.ParseInt(figure, 10, 64)
		parts = append(parts, instalment{amount, due, due})
		rest, earliest = rest-amount, due
	}
	if rest != 0 {
		return nil, f.refuse("07", "payment_config", "must have amounts that add up to vads_amount")
	}
	if parts[0].due.Sub(now) <= authorisationLife {
		parts[0].authoriseAt = time.Time{}
	}
	return parts, nil
}

// chargePlan makes all the instalments at once, unless the first is refused.
func (o *order) chargePlan(first *transaction, parts []instalment) {
	o.charge(first, parts[0])
	if len(parts) == 1 || first.status == refused {
		return
	}
	first.occurs(initial)
	for i, part := range parts[1:] {
		t := &transaction{sequence: i + 2, means: first.means, verdict: noShift, token: first.token}
		o.charge(t, part)
		t.occurs(intermediate)
		first.instalments = append(first.instalments, t)
	}
	first.instalments[len(parts)-2].occurs(final)
}

// occurrence is the vads_occurrence_type of a debit in a series.
type occurrence string

const (
	initial      occurrence = "RECURRENT_INITIAL"
	intermediate occurrence = "RECURRENT_INTERMEDIAIRE"
	final        occurrence = "RECURRENT_FINAL"
)

func (t *transaction) occurs(as occurrence) { t.extra["occurrence_type"] = string(as) }
