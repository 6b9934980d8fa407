package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// MovementTotal sums the movements that count and are alike in all its other members.
type MovementTotal struct {
	Kind   statement.Kind
	Method string
	// Day counts from the period's first, and is -1 for all that came before it.
	Day       int
	PaidOutOn statement.Day
	// IsOutside is set for those of no payment.
	IsOutside bool
	Movements int
	Amounts   statement.Amounts
}

// MovementTotals sums an account's movements up to the end of a period, which begins at a midnight.
func (s *Store) MovementTotals(ctx context.Context, account payment.AccountID, period statement.Period) ([]MovementTotal, error) {
	query := `SELECT kind, CASE WHEN at < $2 THEN '' ELSE method END, CASE WHEN at < $2 THEN -1 ELSE (at - $2) / 86400000000 END, paid_out_on,
		CASE WHEN payment_id IS NULL THEN 1 ELSE 0 END, count(*), currency, CAST(sum(` + strings.Join(conceptColumns, ") AS BIGINT), CAST(sum(") + `) AS BIGINT)
		FROM movements m WHERE account = $1 AND at < $3 AND ` + isCounted + ` GROUP BY 1, 2, 3, 4, 5, currency`
	args := []any{text(account), period.From.UnixMicro(), period.Until.UnixMicro()}
	return collect(ctx, s.engine, query, args, func(rows *sql.Rows) (t MovementTotal, err error) {
		t.Amounts, err = scanAmounts(rows, &t.Kind, &t.Method, &t.Day, &t.PaidOutOn, &t.IsOutside, &t.Movements)
		return t, err
	})
}

// UnsettledTotal is what some payments have brought in, less their refunds.
type UnsettledTotal struct {
	Payments int
	Amount   money.Amount
}

// Unsettled sums, by currency, the payments of a period whose fees nothing has told yet.
func (s *Store) Unsettled(ctx context.Context, account payment.AccountID, paid statement.Period) ([]UnsettledTotal, error) {
	const query = `SELECT count(*), CAST(sum(amount_paid - amount_refunded) AS BIGINT), currency FROM payments p
		WHERE paid_at >= $2 AND paid_at < $3 AND account || '' = $1 AND amount_paid > amount_refunded AND ` + lacksSale + `
		AND NOT EXISTS (SELECT 1 FROM movements WHERE source = p.id) GROUP BY currency ORDER BY currency`
	args := []any{text(account), paid.From.UnixMicro(), paid.Until.UnixMicro()}
	return collect(ctx, s.engine, query, args, func(rows *sql.Rows) (t UnsettledTotal, err error) {
		var minor int64
		var currency money.Currency
		err = rows.Scan(&t.Payments, &minor, &currency)
		t.Amount = money.New(minor, currency)
		return t, err
	})
}

// EachMovement hands over an account's movements of a period that count, oldest first, reading a few at a time.
func (s *Store) EachMovement(ctx context.Context, account payment.AccountID, period statement.Period, use func(Movement) error) error {
	query := selectMovements + ` WHERE account = $1 AND at >= $2 AND (at, source, line) > ($2, $3, $4) AND at < $5 AND ` + isCounted +
		` ORDER BY at, source, line LIMIT 2000`
	last := Movement{Movement: statement.Movement{At: period.From}}
	for {
		batch, err := collect(ctx, s.engine, query, []any{text(account), last.At.UnixMicro(), last.Source, last.Line, period.Until.UnixMicro()}, scanMovement)
		if err != nil || len(batch) == 0 {
			return err
		}
		for _, last = range batch {
			if err := use(last); err != nil {
				return err
			}
		}
	}
}

// LatestMovement is when an account's last one is, and zero if it has none.
func (s *Store) LatestMovement(ctx context.Context, account payment.AccountID) (time.Time, error) {
	var at int64
	err := s.queryRow(ctx, `SELECT coalesce(max(at), 0) FROM movements WHERE account = $1`, []any{text(account)}, &at)
	return fromMicrosOrZero(at), err
}
