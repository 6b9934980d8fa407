package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"runtime"

	"github.com/recaudo/recaudo/internal/payment"
)

// search is a request for the payment that an account's gateway knows by a reference.
type search struct {
	// key is the reference and the account.
	key [2]string
	// found is not decoded yet.
	found Record
	done  chan error
}

// PaymentByReference reads the payment that an account's gateway knows by a reference.
func (s *Store) PaymentByReference(ctx context.Context, account payment.AccountID, reference string) (*Record, error) {
	wanted := &search{key: [2]string{text(reference), string(account)}, done: make(chan error, 1)}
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
			return &wanted.found, s.decode(&wanted.found)
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-s.stop:
			return nil, ErrClosed
		}
	}
}

// searchTogether lets concurrent notifications share a query, whose round trip or file lock costs more than a search.
func (s *Store) searchTogether() {
	for first := receive(s.searches, s.stop); first != nil; first = receive(s.searches, s.stop) {
		// The first search wakes this goroutine ahead of the requests that are about to add theirs.
		runtime.Gosched()
		batch := takeQueued([]*search{first}, s.searches)
		err := s.searchAll(batch)
		for _, wanted := range batch {
			wanted.done <- err
		}
	}
}

func (s *Store) searchAll(batch []*search) error {
	keys := make([][2]string, len(batch))
	for i, wanted := range batch {
		keys[i] = wanted.key
	}
	encoded, _ := json.Marshal(keys) // strings always encode
	return s.query(context.Background(), s.selectByReferences, []any{string(encoded)}, func(rows *sql.Rows) error {
		var i int
		var found Record
		if err := rows.Scan(append([]any{&i}, found.columns()...)...); err != nil {
			return err
		}
		batch[i].found = found
		return nil
	})
}
