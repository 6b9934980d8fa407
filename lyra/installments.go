package lyra

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

const (
	dayFormat = "20060102"
	// maxCount is the largest value of Lyra's format n..3.
	maxCount = 999
)

// Installments has the shop collect a payment in parts (MULTI), which share one TransID and are numbered from 1.
// These are not the cuotas that an issuer finances. Whether a given Izipay shop may use them is unconfirmed.
type Installments struct {
	// First is charged at once. Zero means an even share.
	First money.Amount
	// Count includes the first, and is at least 2. PeriodDays is the time between two.
	Count, PeriodDays int
}

// Amounts lists the instalments as Lyra works them out: what is left after the first is split evenly, and the last
// takes the remainder. It returns nil if the plan cannot split the total into positive amounts.
func (i Installments) Amounts(total money.Amount) []money.Amount {
	if i.Count < 2 || i.Count > maxCount {
		return nil
	}
	first, later := i.First, int64(i.Count-1)
	if first.Minor() == 0 {
		first = money.New(total.Minor()/int64(i.Count), total.Currency())
	}
	rest, err := total.Sub(first)
	if err != nil || first.Minor() < 1 || rest.Minor() < later {
		return nil
	}
	share := rest.Minor() / later
	amounts := slices.Repeat([]money.Amount{money.New(share, total.Currency())}, i.Count)
	amounts[0], amounts[later] = first, money.New(share+rest.Minor()%later, total.Currency())
	return amounts
}

// ScheduledAmount is one part of a schedule (MULTI_EXT), which is an option of the shop's contract. The parts go in
// order of date, within 12 months, and add up to the payment's amount.
type ScheduledAmount struct {
	// Date counts as its day in UTC.
	Date   time.Time
	Amount money.Amount
}

func (w *writer) paymentConfig(p Payment) string {
	switch {
	case p.Installments == (Installments{}) && len(p.Schedule) == 0:
		return "SINGLE"
	case p.Installments == (Installments{}):
		return w.schedule(p)
	case len(p.Schedule) > 0:
		w.fail("payment_config", "", "must come from Installments or Schedule, not both")
	}
	count := w.inRange("payment_config count", int64(p.Installments.Count), 2, maxCount)
	period := w.inRange("payment_config period", int64(p.Installments.PeriodDays), 1, 365)
	amounts := p.Installments.Amounts(p.Amount)
	if amounts == nil {
		w.fail("payment_config", "", fmt.Sprintf("must split %s into %s positive amounts of that currency", p.Amount, count))
		return ""
	}
	return fmt.Sprintf("MULTI:first=%d;count=%s;period=%s", amounts[0].Minor(), count, period)
}

func (w *writer) schedule(p Payment) string {
	var parts []string
	var sum int64
	earliest, latest := utcDay(p.Time), utcDay(p.Time).AddDate(1, 0, 0)
	for _, part := range p.Schedule {
		day := utcDay(part.Date)
		if day.Before(earliest) || day.After(latest) {
			w.fail("payment_config", day.Format(time.DateOnly), "must be in order of date, from today to 12 months ahead")
		}
		parts = append(parts, day.Format(dayFormat)+"="+w.checkedAmount("payment_config", part.Amount, 1))
		earliest, sum = day, sum+part.Amount.Minor()
	}
	if sum != p.Amount.Minor() {
		w.fail("payment_config", money.New(sum, w.currency).String(), "must add up to "+p.Amount.String())
	}
	return "MULTI_EXT:" + strings.Join(parts, ";")
}

func utcDay(t time.Time) time.Time { return t.UTC().Truncate(24 * time.Hour) }
