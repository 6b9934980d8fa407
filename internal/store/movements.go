package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Every file keeps all its movements, so that any can be undone. Of those with one fingerprint, only the first source's
// counts. A payment's id sorts before a statement's, so what the gateway's API said comes before any file.

// Movement is a stored one.
type Movement struct {
	statement.Movement
	// Source is a statement's id, or the payment's.
	Source      string
	Fingerprint Fingerprint
	// Payment is empty for a movement that is none of ours.
	Payment payment.ID
}

// Fingerprint is the same for a movement in any file, however it was saved.
type Fingerprint int64

// FingerprintOf leaves out the time of day, which spreadsheets cut. A sale's transaction is enough even without the day.
func FingerprintOf(account payment.AccountID, m statement.Movement, zone *time.Location) Fingerprint {
	amount, day := m.Amounts.Of(statement.Gross), statement.DayOf(m.At.In(zone))
	if amount.Minor() == 0 {
		amount = m.Amounts.Net()
	}
	if m.Kind == statement.Sale && m.Transaction != "" {
		day = ""
	}
	return fingerprint(string(account), string(m.Kind), strings.ToLower(cmp.Or(m.Transaction, m.Reference)), string(day), amount.String())
}

// Repeat is the fingerprint of a file's later movement that looks the same, such as a second equal refund.
func (f Fingerprint) Repeat(earlier int) Fingerprint {
	if earlier == 0 {
		return f
	}
	return fingerprint(fmt.Sprint(f, earlier))
}

// fingerprint has 64 bits: among ten million movements, two share one with a chance of three in a million.
func fingerprint(parts ...string) Fingerprint {
	digest := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return Fingerprint(binary.BigEndian.Uint64(digest[:]))
}

var (
	conceptColumns  = splitWords[string](joinWords(statement.Concepts()))
	insertMovements = inserting("movements", "source line:bigint fingerprint:bigint account payment_id kind at:bigint transaction_id reference method paid_out_on currency "+
		strings.Join(conceptColumns, ":bigint ")+":bigint", "", nil)
	selectMovements = `SELECT source, line, fingerprint, coalesce(payment_id, ''), kind, at, transaction_id, reference, method, paid_out_on, currency, ` +
		strings.Join(conceptColumns, ", ") + ` FROM movements m`
)

const (
	visibleSources = `(SELECT id FROM statements WHERE ` + isVisible + `)`
	// isCounted is a condition on the movement m.
	isCounted = `(m.source = m.payment_id OR m.source IN ` + visibleSources + `) AND NOT EXISTS (SELECT 1 FROM movements earlier
		WHERE earlier.fingerprint = m.fingerprint AND earlier.source < m.source
		AND (earlier.source = earlier.payment_id OR earlier.source IN ` + visibleSources + `))`
)

func (m Movement) values(account payment.AccountID) []any {
	values := []any{
		m.Source, int64(m.Line), int64(m.Fingerprint), string(account), nullableText(m.Payment), string(m.Kind), m.At.UnixMicro(),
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
		m := Movement{reported, string(p.ID), FingerprintOf(p.Account, reported, time.UTC), p.ID}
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
	into := append(first, &currency)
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
	m.Amounts, err = scanAmounts(rows, &m.Source, &m.Line, &m.Fingerprint, &m.Payment, &m.Kind, &at, &m.Transaction, &m.Reference, &m.Method, &m.PaidOutOn)
	m.At = fromMicros(at)
	return m, err
}

// CountKnownMovements counts those of a statement that another file has already brought.
func (s *Store) CountKnownMovements(ctx context.Context, id StatementID) (known int, err error) {
	err = s.queryRow(ctx, `SELECT count(*) FROM movements m WHERE source = $1 AND EXISTS
		(SELECT 1 FROM movements other WHERE other.fingerprint = m.fingerprint AND other.source IN `+visibleSources+`)`, []any{string(id)}, &known)
	return known, err
}
