package store

import (
	"context"
	"slices"
	"time"
)

// writeTimeout is well inside the 22 to 35 seconds that gateways wait for an answer.
const writeTimeout = 10 * time.Second

// writeTx is a write transaction, in which an engine runs many rows in its fastest way.
type writeTx interface {
	// guard runs conditional updates, and returns the keys of the rows that they set.
	guard(group) (map[string]bool, error)
	write([]group, []command) error
	commit() error
	// end rolls back unless the transaction committed.
	end()
}

// group is the rows of a batch that go through one statement.
type group struct {
	table *table
	rows  [][]any
}

func regroup(groups []group, r row) []group {
	i := slices.IndexFunc(groups, func(g group) bool { return g.table == r.table })
	if i < 0 {
		return append(groups, group{r.table, [][]any{r.values}})
	}
	groups[i].rows = append(groups[i].rows, r.values)
	return groups
}

func (s *Store) submit(w *write) error {
	w.done = make(chan error, 1)
	select {
	case s.writes <- w:
	case <-s.stop:
		return ErrClosed
	}
	select {
	case err := <-w.done:
		return err
	case <-s.stopped:
	}
	select {
	case err := <-w.done:
		return err
	default:
		return ErrClosed
	}
}

func (s *Store) writeBatches() {
	defer close(s.stopped)
	var batch []*write
	for first := receive(s.writes, s.stop); first != nil; first = receive(s.writes, s.stop) {
		busy := len(batch) >= busyBatch
		if batch = takeQueued([]*write{first}, s.writes); busy {
			batch = topUp(batch, s.writes)
		}
		ctx, cancel := context.WithTimeout(context.Background(), writeTimeout)
		s.writeBatch(ctx, batch)
		cancel()
	}
}

func (s *Store) writeBatch(ctx context.Context, batch []*write) {
	stale, separable, err := s.transact(ctx, batch)
	if separable && len(batch) > 1 {
		s.writeBatch(ctx, batch[:len(batch)/2])
		s.writeBatch(ctx, batch[len(batch)/2:])
		return
	}
	s.failing.Store(err != nil)
	for _, w := range batch {
		if err == nil && stale[w] {
			w.done <- ErrConflict
		} else {
			w.done <- err
		}
	}
}

// transact says whether a failure may belong to one write alone. A failed commit never does: it may have taken effect.
func (s *Store) transact(ctx context.Context, batch []*write) (stale map[*write]bool, separable bool, err error) {
	tx, err := s.begin(ctx)
	if err != nil {
		return nil, false, err
	}
	defer tx.end()
	if stale, err = runGuards(tx, batch); err != nil {
		return nil, true, err
	}
	var groups []group
	var commands []command
	for _, w := range batch {
		if stale[w] {
			continue
		}
		for _, r := range w.rows {
			groups = regroup(groups, r)
		}
		commands = append(commands, w.commands...)
	}
	if err := tx.write(groups, commands); err != nil {
		return nil, true, err
	}
	return stale, false, tx.commit()
}

// runGuards finds the writes whose guard set no row. Of two with the same guard, the second is one of them.
func runGuards(tx writeTx, batch []*write) (stale map[*write]bool, err error) {
	type guarded struct {
		table *table
		key   string
	}
	stale = map[*write]bool{}
	first := make(map[guarded]*write, len(batch))
	var groups []group
	for _, w := range batch {
		if w.guard.table == nil {
			continue
		}
		if key := (guarded{w.guard.table, w.guard.values[0].(string)}); first[key] == nil {
			first[key], groups = w, regroup(groups, w.guard)
		} else {
			stale[w] = true
		}
	}
	for _, g := range groups {
		set, err := tx.guard(g)
		if err != nil {
			return nil, err
		}
		for _, values := range g.rows {
			if key := values[0].(string); !set[key] {
				stale[first[guarded{g.table, key}]] = true
			}
		}
	}
	return stale, nil
}
