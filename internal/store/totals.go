package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// DayTotal is what the payments first paid on one day have brought in, less their refunds.
type DayTotal struct {
	// Day counts from the first.
	Day      int
	Net      money.Amount
	Payments int
}

// Collected totals by day and currency, from a midnight on.
func (s *Store) Collected(ctx context.Context, accounts []payment.AccountID, from time.Time) ([]DayTotal, error) {
	var c conditions
	c.add("paid_at >= ?", from.UnixMicro())
	addList(&c, "account || '' IN", accounts)
	query := `SELECT (paid_at - $1) / 86400000000, currency, CAST(sum(amount_paid - amount_refunded) AS BIGINT), count(*) FROM payments` +
		c.where() + ` GROUP BY 1, 2`
	return collect(ctx, s.engine, query, c.args, func(rows *sql.Rows) (total DayTotal, err error) {
		var currency money.Currency
		var net int64
		err = rows.Scan(&total.Day, &currency, &net, &total.Payments)
		total.Net = money.New(net, currency)
		return total, err
	})
}
