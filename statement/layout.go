package statement

import (
	"cmp"
	"iter"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Layout is one report's form. Programs take one from a gateway's package or from [Plain], and call Read.
type Layout struct {
	// ID is stable, Title is such as "PayU's statement", and Source says where to get it.
	ID, Title, Source string
	// Required and Optional name its columns, whose order, case and accents do not matter. Other names follow a bar: "date|fecha".
	Required, Optional []string
	// Lookalikes are the gateway's other reports, which people may bring in its place.
	Lookalikes []Lookalike
	// Currency and Zone stand in for those that a file lacks.
	Currency money.Currency
	Zone     *time.Location
	// DatedByRelease is set where a sale appears only when its money is released, and under that date.
	DatedByRelease bool
	// Parse turns rows into movements. It need not look for a row's fault, which ends the rows.
	Parse func(rows iter.Seq[*Row], emit func(Movement))
	// Covers corrects the period, which is otherwise from the day of the first sale to the last movement. It may be nil.
	Covers func(name string, seen Period) Period

	_ extensible
}

// Lookalike is a report that cannot be imported, and the columns that give it away.
type Lookalike struct {
	Title   string
	Columns []string
}

// Read hands over a file's movements. After an error, those already handed over must be dropped.
func (l Layout) Read(file File, each func(Movement) error) (Period, error) {
	_, header, err := identify(file, []Layout{l})
	if err != nil {
		return Period{}, err
	}
	file.Currency = cmp.Or(file.Currency, l.Currency)
	file.Zone = cmp.Or(file.Zone, l.Zone, time.UTC)
	s := &sheet{file: file, header: header}
	var seen Period
	l.Parse(s.rows, func(m Movement) {
		if s.err != nil {
			return
		}
		seen.include(m)
		s.err = each(m.tidied())
	})
	switch {
	case s.err != nil || seen.From.IsZero():
		return Period{}, s.err
	case l.Covers != nil:
		return l.Covers(file.Name, seen), nil
	}
	return seen, nil
}

// include starts a period at midnight, since reports are asked for by days. The last day may not be over.
func (p *Period) include(m Movement) {
	if m.Kind == Sale && (p.From.IsZero() || m.At.Before(p.From)) {
		p.From = midnightOf(m.At)
	}
	if m.At.After(p.Until) {
		p.Until = m.At
	}
}

func (m Movement) tidied() Movement {
	if m.Kind == Adjustment {
		gross := m.Amounts.Of(Gross)
		m.Amounts.Subtract(Gross, gross)
		m.Amounts.Subtract(Other, gross)
	}
	return m
}
