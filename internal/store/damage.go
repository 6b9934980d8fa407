package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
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

// damageMark is the column damaged. Any value but these two is the checksum of a document that Recaudo has read or
// written, which tells when a person has put another in its place.
type damageMark int64

const (
	undamaged damageMark = iota
	// documentUnknown is for one that could not be read, or that has been replaced already.
	documentUnknown
)

func markOf(document []byte) damageMark {
	return documentUnknown + 1 + damageMark(crc32.ChecksumIEEE(document))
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
		&r.revision, &r.damage, &p.Token, &p.Account, &p.Reference, &p.Subscription, &p.Status, &currency, &amount, &paid, &refunded, &paidAt)
	p.Amount = money.New(amount, currency)
	p.Paid = money.New(paid, currency)
	p.Refunded = money.New(refunded, currency)
	if paidAt.Valid {
		p.PaidAt = fromMicros(paidAt.Int64)
	}
	p.Version = r.revision
	p.ShowDamaged()
	return r, err
}

// WasDamaged reports whether the payment was already flagged so when it was read.
func (r *Record) WasDamaged() bool { return r.damage != undamaged }

// WasPutBack reports whether a damaged payment's document has been replaced since it was last written.
func (r *Record) WasPutBack() bool {
	return r.WasDamaged() && !r.Unreadable && r.damage != markOf(r.document)
}

// Revision counts the row's writes, so no version that the payment has had is above it.
func (r *Record) Revision() int64 { return r.revision }

// Beside reads what the columns and other tables know of a payment. The record's next write allows for it.
func (s *Store) Beside(ctx context.Context, r *Record) (beside payment.Beside, err error) {
	var paidAt int64
	err = s.queryRow(ctx, `SELECT coalesce(paid_at, 0), amount_paid, amount_refunded FROM payments WHERE id = $1`,
		[]any{string(r.ID)}, &paidAt, &beside.Paid, &beside.Refunded)
	if err != nil {
		return beside, err
	}
	beside.PaidAt = fromMicrosOrZero(paidAt)
	// No index serves this, which is too rare to be worth one.
	beside.References, err = collect(ctx, s.engine, `SELECT reference FROM gateway_references WHERE payment_id = $1`, []any{string(r.ID)}, scanText[string])
	r.references = beside.References
	return beside, err
}

// SetAside makes a change also flag a payment as damaged, and put off its work, without touching its document.
// The change conflicts if the payment has been written since it was read.
func (c *Change) SetAside(r *Record, until time.Time) {
	mark := markOf(r.document)
	if r.Unreadable || r.WasPutBack() {
		mark = documentUnknown
	}
	c.guard(`UPDATE payments SET damaged = $4, needs_review = 1, due_at = $1, queue_place = NULL, revision = revision + 1 WHERE id = $2 AND revision = $3`,
		until.UnixMicro(), string(r.ID), r.revision, int64(mark))
}

// PaymentOrOutline is for showing a payment, whatever the state of its document.
func (s *Store) PaymentOrOutline(ctx context.Context, id payment.ID) (*Record, error) {
	record, err := s.Payment(ctx, id)
	if _, damaged := errors.AsType[*DamageError](err); damaged {
		return s.Outline(ctx, id)
	}
	return record, err
}
