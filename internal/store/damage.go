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

// damageState is the column damaged.
type damageState int64

const (
	undamaged damageState = iota
	setAside
	// mended has been written since, and keeps its flag until a person clears it.
	mended
)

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
		&r.revision, &r.damage, &p.Token, &p.Account, &p.Reference, &p.Subscription, &p.Status, &currency, &amount, &paid, &refunded, &paidAt)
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
func (r *Record) WasDamaged() bool { return r.damage != undamaged }

// IsSetAside reports whether the payment has not been written since it was found damaged.
func (r *Record) IsSetAside() bool { return r.damage == setAside }

// Beside reads what other tables and columns know of a payment that is set aside, for its next write to allow for.
// Its Version is left to the caller, who knows how the last event's ordinal was made.
func (s *Store) Beside(ctx context.Context, r *Record) (lost payment.Lost, lastOrdinal int64, err error) {
	var paidAt int64
	err = s.queryRow(ctx, `SELECT coalesce(paid_at, 0), (SELECT coalesce(max(ordinal), 0) FROM events WHERE payment_id = $1) FROM payments WHERE id = $1`,
		[]any{string(r.ID)}, &paidAt, &lastOrdinal)
	if err != nil {
		return lost, 0, err
	}
	lost.PaidAt = fromMicrosOrZero(paidAt)
	// No index serves this, which is too rare to be worth one.
	lost.References, err = collect(ctx, s.engine, `SELECT reference FROM gateway_references WHERE payment_id = $1`, []any{string(r.ID)}, scanText[string])
	r.references = lost.References
	return lost, lastOrdinal, err
}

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
