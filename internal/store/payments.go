package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
)

const changingColumns = "status needs_review:bigint amount_paid:bigint amount_refunded:bigint has_refunds:bigint paid_at:bigint due_at:bigint document revision:bigint"

var (
	insertPayments   = inserting("payments", "id token account reference subscription has_terms:bigint currency amount:bigint "+changingColumns, "", nil)
	updatePayments   = updating("payments", "id", changingColumns, "", "t.revision = new.revision - 1")
	insertReferences = inserting("gateway_references", "reference account payment_id", "", ErrDuplicateReference)
	insertKeysDrawn  = inserting("attempt_keys", "name account", "", ErrDuplicateReference)
)

// Record is a payment and what the store knew of it when it was read. A Record made by hand is a new payment.
type Record struct {
	*payment.Payment
	revision   int64
	document   []byte
	dueAt      sql.NullInt64
	references []string
	terms      []string
	attempts   int
}

// write returns what to call once the write has committed, and the due time that it stores, if any.
func (r *Record) write(w *write) (saved func(), dueAt time.Time, err error) {
	document, err := json.Marshal(r.Payment)
	if err != nil {
		return nil, time.Time{}, err
	}
	dueAt = r.DueAt()
	due := sql.NullInt64{Int64: dueAt.UnixMicro(), Valid: !dueAt.IsZero()}
	// An earlier release's rules may have given the same document another due time, which would never be cleared.
	sameDue := due.Valid == r.dueAt.Valid && (!due.Valid || due.Int64 == r.dueAt.Int64)
	if sameDue && bytes.Equal(document, r.document) {
		return nil, time.Time{}, nil
	}
	id, references := string(r.ID), r.References()
	changing := []any{
		string(r.Status), flag(len(r.Review) > 0), r.Paid.Minor(), r.Refunded.Minor(), flag(len(r.Refunds) > 0),
		nullableTime(r.PaidAt), nullableTime(dueAt), string(document), r.revision + 1,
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
	return func() {
		r.revision, r.document, r.dueAt = r.revision+1, document, due
		r.references, r.terms, r.attempts = references, terms, len(r.Attempts)
	}, dueAt, nil
}

const selectPayments = `SELECT revision, due_at, document FROM payments`

func scanPayment(rows *sql.Rows) (*Record, error) {
	r := new(Record)
	if err := rows.Scan(&r.revision, &r.dueAt, &r.document); err != nil {
		return nil, err
	}
	return r, r.decode()
}

func (r *Record) decode() error {
	r.Payment = new(payment.Payment)
	if err := json.Unmarshal(r.document, r.Payment); err != nil {
		return fmt.Errorf("reading a stored payment: %w", err)
	}
	r.references, r.terms, r.attempts = r.References(), searchTerms(r.Payment), len(r.Attempts)
	return nil
}

// Payment reads a payment by its id.
func (s *Store) Payment(ctx context.Context, id payment.ID) (*Record, error) {
	return one(collect(ctx, s.engine, selectPayments+` WHERE id = $1`, []any{text(id)}, scanPayment))
}

// PaymentByToken reads a payment by its checkout token.
func (s *Store) PaymentByToken(ctx context.Context, token payment.Token) (*Record, error) {
	return one(collect(ctx, s.engine, selectPayments+` WHERE token = $1`, []any{text(token)}, scanPayment))
}

// Page bounds a list.
type Page struct {
	// Accounts is the caller's scope; empty means all.
	Accounts []payment.AccountID
	// Cursor is the id of the last item already seen.
	Cursor string
	Limit  int
}

// PaymentFilter chooses payments. A zero member matches all.
type PaymentFilter struct {
	Page
	// Search is an id, any reference, a transaction id or an e-mail address.
	Search             string
	HasRefunds         bool
	OldestFirst        bool
	Reference          string
	Status             payment.Status
	NeedsReview        *bool
	Subscription       payment.SubscriptionID
	StartsSubscription bool
	// From is inclusive and Until exclusive; both bound the time of creation.
	From, Until time.Time
}

// Payments lists payments, by default newest first.
func (s *Store) Payments(ctx context.Context, filter PaymentFilter) ([]*Record, error) {
	var c conditions
	// SQLite keeps no statistics here, so a broad condition is kept from using its index when there is a narrow one.
	broad := ""
	if filter.Search != "" || filter.Reference != "" || filter.Subscription != "" || filter.StartsSubscription || filter.HasRefunds ||
		filter.NeedsReview != nil && *filter.NeedsReview {
		broad = " || ''"
	}
	addList(&c, "account"+broad+" IN", filter.Accounts)
	addText(&c, "status"+broad+" = ?", filter.Status)
	addText(&c, "reference = ?", filter.Reference)
	addSearch(&c, filter.Search, filter.Cursor)
	order, beyond := "id DESC", "id < ?"
	if filter.OldestFirst {
		order, beyond = "id", "id > ?"
	}
	addText(&c, beyond, filter.Cursor)
	if filter.HasRefunds {
		c.add("has_refunds = 1")
	}
	addText(&c, "subscription = ?", filter.Subscription)
	if filter.StartsSubscription {
		c.add("has_terms = 1")
	}
	if filter.NeedsReview != nil {
		// A literal, so that the partial index applies.
		c.add(fmt.Sprint("needs_review = ", flag(*filter.NeedsReview)))
	}
	if !filter.From.IsZero() {
		c.add("id >= ?", ids.Floor("pay", filter.From))
	}
	if !filter.Until.IsZero() {
		c.add("id < ?", ids.Floor("pay", filter.Until))
	}
	// The ids are chosen first, so that only the page's documents are read.
	query := selectPayments + ` WHERE id IN (SELECT id FROM payments` + c.page(order, filter.Limit) + `) ORDER BY ` + order
	return collect(ctx, s.engine, query, c.args, scanPayment)
}

// EachPayment hands over all that a filter matches, whatever its Limit, reading a few at a time.
func (s *Store) EachPayment(ctx context.Context, filter PaymentFilter, use func(*Record) error) error {
	for filter.Limit = 500; ; {
		records, err := s.Payments(ctx, filter)
		if err != nil {
			return err
		}
		for _, record := range records {
			if err := use(record); err != nil {
				return err
			}
			filter.Cursor = string(record.ID)
		}
		if len(records) < filter.Limit {
			return nil
		}
	}
}
