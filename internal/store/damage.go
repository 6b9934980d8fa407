package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// DamageError says that one stored payment cannot be read or worked on. No other is affected.
type DamageError struct {
	Payment payment.ID
	Cause   string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("the payment %s is damaged: %s", e.Payment, e.Cause)
}

// ReportDamage asks for a payment to be flagged. A report that is dropped comes again with the next failure.
func (s *Store) ReportDamage(damage *DamageError) {
	select {
	case s.damage <- damage:
	default:
	}
}

// DamageReports has what was reported in this process.
func (s *Store) DamageReports() <-chan *DamageError { return s.damage }

// Outline makes a stand-in for a payment from its columns alone.
func (s *Store) Outline(ctx context.Context, id payment.ID) (*Record, error) {
	p := &payment.Payment{ID: id, CreatedAt: ids.TimeOf(id)}
	r := &Record{Payment: p, Unreadable: true, id: id}
	var currency money.Currency
	var amount, paid, refunded int64
	var paidAt sql.NullInt64
	err := s.queryRow(ctx, `SELECT revision, damaged, token, account, reference, coalesce(subscription, ''), status, currency, amount, amount_paid,
		amount_refunded, paid_at FROM payments WHERE id = $1`, []any{text(id)},
		&r.revision, &r.damaged, &p.Token, &p.Account, &p.Reference, &p.Subscription, &p.Status, &currency, &amount, &paid, &refunded, &paidAt)
	p.Amount = money.New(amount, currency)
	p.Paid = money.New(paid, currency)
	p.Refunded = money.New(refunded, currency)
	if paidAt.Valid {
		p.PaidAt = fromMicros(paidAt.Int64)
	}
	p.ShowDamaged()
	return r, err
}

// WasDamaged reports whether the payment was already flagged so when it was read.
func (r *Record) WasDamaged() bool { return r.damaged }

// SetAside makes a change also flag a payment as damaged, and put off its work, without touching its document.
// The change conflicts if the payment has been written since it was read.
func (c *Change) SetAside(r *Record, until time.Time) {
	c.guard(`UPDATE payments SET damaged = 1, needs_review = 1, due_at = $1, queue_place = NULL, revision = revision + 1 WHERE id = $2 AND revision = $3`,
		until.UnixMicro(), string(r.ID), r.revision)
}

// PaymentOrOutline is for showing a payment, whatever the state of its document.
func (s *Store) PaymentOrOutline(ctx context.Context, id payment.ID) (*Record, error) {
	record, err := s.Payment(ctx, id)
	if _, damaged := errors.AsType[*DamageError](err); damaged {
		return s.Outline(ctx, id)
	}
	return record, err
}
