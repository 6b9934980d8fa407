package store

import (
	"errors"
	"time"

	"github.com/riverqueue/river"
)

// Change is what one use case writes. It commits whole or not at all.
type Change struct {
	// Payment is inserted if new, and otherwise updated unless someone else got there first.
	Payment    *Record
	Message    *Notification
	Events     []Event
	Deliveries []Delivery
	Activity   []Activity
	Key        *IdempotencyKey
	// LookUp queues a search for Message's payment.
	LookUp bool

	statements []statement
}

// statement is a write that is too rare to be worth batching by table.
type statement struct {
	query string
	args  []any
	// guard makes the whole change fail with ErrConflict unless the statement writes a row.
	guard bool
}

func (c *Change) exec(query string, args ...any) {
	c.statements = append(c.statements, statement{query: query, args: args})
}

func (c *Change) guard(query string, args ...any) {
	c.statements = append(c.statements, statement{query, args, true})
}

// write is a change encoded by its caller, so that the one goroutine that writes does nothing else.
type write struct {
	// update is the row that guards the rest, if any.
	update     []any
	inserts    []insert
	statements []statement
	jobs       []river.InsertManyParams
	due        bool
	done       chan error
}

type insert struct {
	table *table
	row   []any
}

func (w *write) insert(t *table, row ...any) { w.inserts = append(w.inserts, insert{t, row}) }

// Commit returns once the change is on disk. Concurrent changes share a transaction, but fail alone.
// It takes no context: a caller that stopped waiting would not know whether it had been written.
func (s *Store) Commit(change *Change, now time.Time) error {
	w := &write{statements: change.statements, done: make(chan error, 1)}
	if change.Key != nil {
		change.Key.write(w)
	}
	var saved func()
	if change.Payment != nil {
		var err error
		if saved, err = change.Payment.write(w, now); err != nil {
			return err
		}
	}
	if change.Message != nil {
		change.Message.write(w)
	}
	if change.LookUp {
		w.jobs = append(w.jobs, LookUpJob{change.Message.ID}.params())
	}
	for _, event := range change.Events {
		event.write(w)
	}
	for _, delivery := range change.Deliveries {
		delivery.write(w)
	}
	for _, activity := range change.Activity {
		activity.write(w)
	}
	if err := s.submit(w); err != nil {
		return err
	}
	if saved != nil {
		saved()
	}
	return nil
}

func (s *Store) exec(query string, args ...any) error {
	var change Change
	change.exec(query, args...)
	return s.Commit(&change, time.Time{})
}

func (s *Store) execGuarded(query string, args ...any) error {
	var change Change
	change.guard(query, args...)
	return s.Commit(&change, time.Time{})
}

// repeat runs a statement that writes a few rows until it writes none, leaving room for other writers in between.
func (s *Store) repeat(query string, args ...any) error {
	for {
		if err := s.execGuarded(query, args...); errors.Is(err, ErrConflict) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
