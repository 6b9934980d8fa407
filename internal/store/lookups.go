package store

import (
	"context"
	"time"
)

// A lookup is the search for the payment of a message that named only a transaction.
var insertLookups = inserting("lookups", "id account due_at:bigint", "", nil)

// Lookup reads when a message's lookup is due, and how often it has failed.
func (s *Store) Lookup(ctx context.Context, id NotificationID) (dueAt time.Time, failures int, err error) {
	var due int64
	err = s.queryRow(ctx, `SELECT due_at, failures FROM lookups WHERE id = $1`, []any{string(id)}, &due, &failures)
	return fromMicros(due), failures, err
}

// PostponeLookup counts a failure.
func (s *Store) PostponeLookup(id NotificationID, until time.Time) error {
	return s.exec(`UPDATE lookups SET due_at = $1, failures = failures + 1 WHERE id = $2`, until.UnixMicro(), string(id))
}

// EndLookup is for one that has succeeded or been given up.
func (s *Store) EndLookup(id NotificationID) error {
	return s.exec(`DELETE FROM lookups WHERE id = $1`, string(id))
}
