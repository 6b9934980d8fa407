package store

import (
	"context"
	"database/sql"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Difference is one that an import found.
type Difference struct {
	payment.Difference
	// Payment is empty for a sale that was made outside Recaudo.
	Payment   payment.ID
	Reference string
}

var insertDifferences = inserting("differences", "statement_id payment_id kind transaction_id amount:bigint currency", "ON CONFLICT DO NOTHING", nil)

// AddDifferences makes a change also note how a payment differs from a statement.
func (c *Change) AddDifferences(id StatementID, p payment.ID, differences []payment.Difference) {
	for _, d := range differences {
		c.rows = append(c.rows, row{insertDifferences, []any{string(id), string(p), string(d.Kind), text(d.Transaction), d.Amount.Minor(), string(d.Amount.Currency())}})
	}
}

const (
	// Both end in a condition on the statement's id.
	paymentDifferences = ` FROM differences d JOIN payments p ON p.id = d.payment_id WHERE d.statement_id = $1`
	outsideSales       = ` FROM movements WHERE payment_id IS NULL AND kind = 'sale' AND source = $1`
)

// Differences lists a statement's first few: those of payments, and then the sales that are none of ours.
func (s *Store) Differences(ctx context.Context, id StatementID, limit int) ([]Difference, error) {
	scan := func(rows *sql.Rows) (d Difference, err error) {
		var minor int64
		var currency money.Currency
		err = rows.Scan(&d.Kind, &d.Transaction, &d.Payment, &d.Reference, &minor, &currency)
		d.Amount = money.New(minor, currency)
		return d, err
	}
	ours, err := collect(ctx, s.engine, `SELECT d.kind, d.transaction_id, p.id, p.reference, d.amount, d.currency`+paymentDifferences+
		` ORDER BY d.payment_id, d.kind, d.transaction_id LIMIT $2`, []any{string(id), limit}, scan)
	if err != nil {
		return nil, err
	}
	outside, err := collect(ctx, s.engine, `SELECT '`+string(payment.UnknownTransaction)+`', transaction_id, '', reference, gross, currency`+outsideSales+
		` ORDER BY line LIMIT $2`, []any{string(id), limit - len(ours)}, scan)
	return append(ours, outside...), err
}

// CountDifferences counts all that Differences could list.
func (s *Store) CountDifferences(ctx context.Context, id StatementID) (ofPayments, outside int, err error) {
	err = s.queryRow(ctx, `SELECT (SELECT count(*)`+paymentDifferences+`), (SELECT count(*)`+outsideSales+`)`, []any{string(id)}, &ofPayments, &outside)
	return ofPayments, outside, err
}
