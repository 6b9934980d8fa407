package store

import (
	"errors"
	"time"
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

	rows     []row
	commands []command
}

// command is a write that is too rare to be worth batching by table.
type command struct {
	query string
	args  []any
	// guard makes the whole change fail with ErrConflict unless the statement writes a row.
	guard bool
}

func (s command) check(affected int64, err error) error {
	if err == nil && s.guard && affected == 0 {
		return ErrConflict
	}
	return err
}

func (c *Change) exec(query string, args ...any) {
	c.commands = append(c.commands, command{query: query, args: args})
}

func (c *Change) guard(query string, args ...any) {
	c.commands = append(c.commands, command{query, args, true})
}

// write is a change encoded by its caller, so that the one goroutine that writes does nothing else.
type write struct {
	// guard, if there is one, is an update without which the rest is not written.
	guard    row
	rows     []row
	commands []command
	done     chan error
}

type row struct {
	table  *table
	values []any
}

func (w *write) add(t *table, values ...any) { w.rows = append(w.rows, row{t, values}) }

func (w *write) isEmpty() bool {
	return w.guard.table == nil && len(w.rows) == 0 && len(w.commands) == 0
}

// Commit returns once the change is on disk. Concurrent changes share a transaction, but fail alone.
// It takes no context: a caller that stopped waiting would not know whether it had been written.
func (s *Store) Commit(change *Change, now time.Time) (err error) {
	w := &write{commands: change.commands, rows: append(make([]row, 0, 4), change.rows...)}
	if change.Key != nil {
		change.Key.write(w)
	}
	var saved func()
	var dueAt time.Time
	if change.Payment != nil {
		if saved, dueAt, err = change.Payment.write(w); err != nil {
			return err
		}
	}
	if change.Message != nil {
		change.Message.write(w)
	}
	if change.LookUp {
		w.add(insertLookups, string(change.Message.ID), string(change.Message.Account), now.UnixMicro())
	} else if change.Message != nil && change.Message.Payment == "" {
		change.Message.trimOthers(w)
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
	if w.isEmpty() {
		return nil
	}
	if err := s.noteTime(now); err != nil {
		return err
	}
	if err := s.submit(w); err != nil {
		return err
	}
	if saved != nil {
		saved()
	}
	s.announce(change, !dueAt.IsZero() && !dueAt.After(now))
	return nil
}

func (s *Store) announce(change *Change, paymentIsDue bool) {
	if p := change.Payment; paymentIsDue {
		s.Queues.Payments.announce(Task{string(p.ID), string(p.Account)})
	}
	if change.LookUp {
		s.Queues.Lookups.announce(Task{string(change.Message.ID), string(change.Message.Account)})
	}
	for _, delivery := range change.Deliveries {
		s.Queues.Deliveries.announce(Task{string(delivery.ID), delivery.Endpoint})
	}
}

// writeRow is for a write that is frequent enough to be worth batching by table.
func (s *Store) writeRow(t *table, values ...any) error {
	return s.submit(&write{rows: []row{{t, values}}})
}

func (s *Store) exec(query string, args ...any) error {
	var change Change
	change.exec(query, args...)
	return s.Commit(&change, time.Time{})
}

// repeat runs a statement that writes a few rows until it writes none, leaving room for other writers in between.
func (s *Store) repeat(query string, args ...any) error {
	for {
		var change Change
		change.guard(query, args...)
		if err := s.Commit(&change, time.Time{}); errors.Is(err, ErrConflict) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
