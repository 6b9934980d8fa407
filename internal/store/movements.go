package store

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Movement is a stored one.
type Movement struct {
	statement.Movement
	// Source is a statement's id, or the payment's.
	Source string
	// Fingerprint and Place tell its copies in other files; see movements_copies.go.
	Fingerprint, Place Fingerprint
	// Payment is empty for a movement that is none of ours.
	Payment payment.ID
}

var (
	conceptColumns  = splitWords[string](joinWords(statement.Concepts()))
	insertMovements = inserting("movements", "source line:bigint fingerprint:bigint place:bigint account payment_id kind at:bigint transaction_id reference method paid_out_on currency "+
		strings.Join(conceptColumns, ":bigint ")+":bigint", "", nil)
	selectMovements = `SELECT source, line, fingerprint, place, coalesce(payment_id, ''), kind, at, transaction_id, reference, method, paid_out_on, currency, ` +
		strings.Join(conceptColumns, ", ") + ` FROM movements m`
)

func (m Movement) values(account payment.AccountID) []any {
	values := []any{
		m.Source, int64(m.Line), int64(m.Fingerprint), int64(m.Place), string(account), nullableText(m.Payment), string(m.Kind), m.At.UnixMicro(),
		text(m.Transaction), text(m.Reference), text(m.Method[:min(len(m.Method), 64)]), string(m.PaidOutOn), string(m.Amounts.Currency()),
	}
	for _, concept := range conceptColumns {
		values = append(values, m.Amounts.Of(statement.Concept(concept)).Minor())
	}
	return values
}

// AddMovements makes a change also write a statement's movements.
func (c *Change) AddMovements(account payment.AccountID, movements []Movement) {
	for _, m := range movements {
		c.rows = append(c.rows, row{insertMovements, m.values(account)})
	}
}

// writeReported keeps the movements that a payment has from its gateway's API in step with it.
func writeReported(w *write, p *payment.Payment, before, after []statement.Movement) {
	isSame := func(a, b statement.Movement) bool { return a.Amounts == b.Amounts && a.PaidOutOn == b.PaidOutOn }
	if slices.EqualFunc(before, after, isSame) {
		return
	}
	w.commands = append(w.commands, command{query: `DELETE FROM movements WHERE source = $1`, args: []any{string(p.ID)}})
	for line, reported := range after {
		reported.Line = line
		m := Movement{Movement: reported, Source: string(p.ID), Fingerprint: fingerprintOf(p.Account, reported, time.UTC), Payment: p.ID}
		// A sale takes the place of the same one in a file. A refund is only what the files lack, so it takes none.
		if m.Kind != statement.Sale {
			m.Fingerprint = fingerprint(m.Source, fmt.Sprint(line))
		}
		w.commands = append(w.commands, command{query: insertMovements.oneRow, args: m.values(p.Account)})
	}
}

// scanAmounts scans a row that ends in a currency and conceptColumns.
func scanAmounts(rows *sql.Rows, first ...any) (amounts statement.Amounts, err error) {
	var currency money.Currency
	minors := make([]int64, len(conceptColumns))
	into := slices.Concat(first, []any{&currency})
	for i := range minors {
		into = append(into, &minors[i])
	}
	err = rows.Scan(into...)
	for i, concept := range conceptColumns {
		amounts.Add(statement.Concept(concept), money.New(minors[i], currency))
	}
	return amounts, err
}

func scanMovement(rows *sql.Rows) (m Movement, err error) {
	var at int64
	m.Amounts, err = scanAmounts(rows, &m.Source, &m.Line, &m.Fingerprint, &m.Place, &m.Payment, &m.Kind, &at, &m.Transaction, &m.Reference, &m.Method, &m.PaidOutOn)
	m.At = fromMicros(at)
	return m, err
}
