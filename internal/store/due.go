package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// DuePayment is a payment whose time for attention has come.
type DuePayment struct {
	ID      payment.ID
	Account payment.AccountID
}

// DuePayments lists those that no node is tending, longest due first, leaving out some accounts.
func (s *Store) DuePayments(ctx context.Context, now time.Time, except []payment.AccountID, limit int) ([]DuePayment, error) {
	var c conditions
	c.add("due_at <= ? AND leased_until <= ?", now.UnixMicro(), now.UnixMicro())
	addList(&c, "account NOT IN", except)
	query := `SELECT id, account FROM payments` + c.page("due_at", limit)
	return collect(ctx, s.engine, query, c.args, func(rows *sql.Rows) (due DuePayment, err error) {
		return due, rows.Scan(&due.ID, &due.Account)
	})
}

// Lease keeps other nodes from tending a due payment until release is called or the lease runs out.
// It fails with ErrConflict if another node has it.
func (s *Store) Lease(id payment.ID, now, until time.Time) (release func() error, err error) {
	if !s.shared {
		return func() error { return nil }, nil
	}
	err = s.execGuarded(`UPDATE payments SET leased_until = $1 WHERE id = $2 AND leased_until <= $3 AND due_at <= $3`,
		until.UnixMicro(), string(id), now.UnixMicro())
	return func() error {
		return s.exec(`UPDATE payments SET leased_until = 0 WHERE id = $1 AND leased_until = $2`, string(id), until.UnixMicro())
	}, err
}
