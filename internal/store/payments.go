package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/statement"
)

const changingColumns = "status needs_review:bigint amount_paid:bigint amount_refunded:bigint has_refunds:bigint paid_at:bigint due_at:bigint " +
	"queue_place damaged:bigint document revision:bigint"

var (
	insertPayments   = inserting("payments", "id token account reference subscription has_terms:bigint currency amount:bigint "+changingColumns, "", nil)
	updatePayments   = updating("payments", "id", changingColumns, "", "t.revision = new.revision - 1")
	insertReferences = inserting("gateway_references", "reference account payment_id", "", ErrDuplicateReference)
	insertKeysDrawn  = inserting("attempt_keys", "name account", "", ErrDuplicateReference)
)

// Record is a payment and what the store knew of it when it was read. A Record made by hand is a new payment.
type Record struct {
	*payment.Payment
	// Unreadable is set in a list for a payment whose document cannot be read. It has only what the columns say, and cannot be written.
	Unreadable bool
	id         payment.ID
	damage     damageMark
	revision   int64
	document   []byte
	dueAt      sql.NullInt64
	references []string
	terms      []string
	attempts   int
	reported   []statement.Movement
}

// write returns what to call once the write has committed, and the due time that it stores, if any.
func (r *Record) write(w *write) (saved func(), dueAt time.Time, err error) {
	if r.Unreadable {
		return nil, time.Time{}, &DamageError{r.ID, "its document cannot be read"}
	}
	document, err := json.Marshal(r.Payment)
	if err != nil {
		return nil, time.Time{}, err
	}
	damage := undamaged
	if r.Damaged {
		damage = markOf(document)
	}
	dueAt = r.DueAt()
	due := sql.NullInt64{Int64: dueAt.UnixMicro(), Valid: !dueAt.IsZero()}
	// An earlier release's rules may have given the same document another due time, which would never be cleared.
	sameDue := due.Valid == r.dueAt.Valid && (!due.Valid || due.Int64 == r.dueAt.Int64)
	if sameDue && r.damage == damage && bytes.Equal(document, r.document) {
		return nil, time.Time{}, nil
	}
	id, references := string(r.ID), r.References()
	changing := []any{
		string(r.Status), flag(len(r.Review) > 0), r.Paid.Minor(), r.Refunded.Minor(), flag(len(r.Refunds) > 0),
		nullableTime(r.PaidAt), nullableTime(dueAt), queuePlace(r.Payment), int64(damage), string(document), r.revision + 1,
	}
	if r.revision == 0 {
		fixed := []any{
			id, string(r.Token), string(r.Account), text(r.Reference), nullableText(r.Subscription), flag(r.Terms != nil),
			string(r.Amount.Currency()), r.Amount.Minor(),
		}
		w.add(insertPayments, append(fixed, changing...)...)
	} else {
		w.guard = row{updatePayments, append([]any{id}, changing...)}
	}
	for _, reference := range references {
		if !slices.Contains(r.references, reference) {
			w.add(insertReferences, text(reference), string(r.Account), id)
		}
	}
	for _, attempt := range r.Attempts[min(r.attempts, len(r.Attempts)):] {
		if attempt.Key != "" {
			w.add(insertKeysDrawn, text(attempt.Key), string(r.Account))
		}
	}
	terms := searchTerms(r.Payment)
	writeTerms(w, id, r.terms, terms)
	reported := r.ReportedMovements()
	writeReported(w, r.Payment, r.reported, reported)
	return func() {
		r.reported = reported
		r.revision, r.document, r.dueAt = r.revision+1, document, due
		r.id, r.damage = r.ID, damage
		r.references, r.terms, r.attempts = references, terms, len(r.Attempts)
	}, dueAt, nil
}

const (
	recordColumns  = `id, revision, due_at, damaged, document`
	selectPayments = `SELECT ` + recordColumns + ` FROM payments`
)

// columns are where recordColumns are read into.
func (r *Record) columns() []any { return []any{&r.id, &r.revision, &r.dueAt, &r.damage, &r.document} }

// scanPayment leaves the document to be decoded once the connection is free.
func scanPayment(rows *sql.Rows) (*Record, error) {
	r := new(Record)
	return r, rows.Scan(r.columns()...)
}

// Size is that of the stored document.
func (r *Record) Size() int { return len(r.document) }

// decode fails with a *DamageError.
func (s *Store) decode(r *Record) error {
	r.Payment = new(payment.Payment)
	err := json.Unmarshal(r.document, r.Payment)
	if err == nil && r.ID != r.id {
		err = errors.New("it does not hold the row's id")
	}
	if err != nil {
		damage := &DamageError{r.id, "its document cannot be read: " + err.Error()}
		if r.damage != documentUnknown {
			s.ReportDamage(damage)
		}
		return damage
	}
	if r.WasDamaged() {
		r.ShowDamaged()
	}
	r.references, r.terms, r.attempts = r.References(), searchTerms(r.Payment), len(r.Attempts)
	r.reported = r.ReportedMovements()
	return nil
}

func (s *Store) readPayment(ctx context.Context, condition, value string) (*Record, error) {
	record, err := one(collect(ctx, s.engine, selectPayments+` WHERE `+condition, []any{value}, scanPayment))
	if err == nil {
		err = s.decode(record)
	}
	if err != nil {
		return nil, err
	}
	return record, nil
}

// Payment reads a payment by its id.
func (s *Store) Payment(ctx context.Context, id payment.ID) (*Record, error) {
	return s.readPayment(ctx, `id = $1`, text(id))
}

// PaymentByToken reads a payment by its checkout token.
func (s *Store) PaymentByToken(ctx context.Context, token payment.Token) (*Record, error) {
	return s.readPayment(ctx, `token = $1`, text(token))
}
