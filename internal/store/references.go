package store

import (
	"context"
	"database/sql"

	"github.com/recaudo/recaudo/internal/payment"
)

// search is a request for the payment that an account's gateway knows by a reference.
type search struct {
	account, reference string
	// found has only its revision and document.
	found Record
	done  chan error
}

// PaymentByReference reads the payment that an account's gateway knows by a reference.
func (s *Store) PaymentByReference(ctx context.Context, account payment.AccountID, reference string) (*Record, error) {
	if s.searches == nil {
		const query = selectPayments + ` WHERE id = (SELECT payment_id FROM gateway_references WHERE reference = $1 AND account = $2)`
		return one(collect(ctx, s.engine, query, []any{text(reference), string(account)}, scanPayment))
	}
	wanted := &search{account: string(account), reference: text(reference), done: make(chan error, 1)}
	for searches := s.searches; ; {
		select {
		case searches <- wanted:
			searches = nil
		case err := <-wanted.done:
			if err != nil {
				return nil, err
			} else if wanted.found.document == nil {
				return nil, ErrNotFound
			}
			return &wanted.found, wanted.found.decode()
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-s.stop:
			return nil, ErrClosed
		}
	}
}

// searchTogether lets concurrent notifications share a round trip to PostgreSQL, which costs more than the search.
func (s *Store) searchTogether() {
	// LIMIT keeps the planner to one search by index per reference.
	const query = `SELECT position - 1, revision, document FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS wanted (reference, account, position),
		LATERAL (` + selectPayments + ` WHERE id = (SELECT payment_id FROM gateway_references
			WHERE reference = wanted.reference AND account = wanted.account) LIMIT 1) AS found`
	for batch := gather(s.searches, s.stop); batch != nil; batch = gather(s.searches, s.stop) {
		references, accounts := make([]string, len(batch)), make([]string, len(batch))
		for i, wanted := range batch {
			references[i], accounts[i] = wanted.reference, wanted.account
		}
		err := s.query(context.Background(), query, []any{references, accounts}, func(rows *sql.Rows) error {
			var i int
			var found Record
			if err := rows.Scan(&i, &found.revision, &found.document); err != nil {
				return err
			}
			batch[i].found = found
			return nil
		})
		for _, wanted := range batch {
			wanted.done <- err
		}
	}
}
