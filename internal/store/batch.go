package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/riverqueue/river"
)

const (
	maxBatch = 256
	// writeTimeout is well inside the 22 to 35 seconds that gateways wait for an answer.
	writeTimeout = 10 * time.Second
)

func (s *Store) submit(w *write) error {
	if w.update == nil && len(w.inserts) == 0 && len(w.statements) == 0 {
		return nil
	}
	select {
	case s.queue <- w:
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

// writeBatches commits whatever queued up during the last commit, so a batch never waits to fill.
func (s *Store) writeBatches() {
	defer close(s.stopped)
	for {
		var batch []*write
		select {
		case first := <-s.queue:
			batch = append(batch, first)
		case <-s.stop:
			return
		}
		for len(batch) < maxBatch && len(s.queue) > 0 {
			batch = append(batch, <-s.queue)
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
	for _, w := range batch {
		switch {
		case err != nil:
			w.done <- err
		case stale[w]:
			w.done <- ErrConflict
		default:
			w.done <- nil
			if w.due && len(s.due) == 0 {
				s.due <- struct{}{}
			}
		}
	}
}

// transact says whether a failure may belong to one write alone. A failed commit never does: it may have taken effect.
func (s *Store) transact(ctx context.Context, batch []*write) (stale map[*write]bool, separable bool, err error) {
	if err := s.prepare(batch); err != nil {
		return nil, true, err
	}
	begun, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return nil, false, err
	}
	defer func() { _ = begun.Rollback() }()
	tx := &tx{begun, ctx, s.writer, map[string]*sql.Stmt{}}
	if s.takeTurn != "" {
		if _, err := tx.exec(s.takeTurn); err != nil {
			return nil, false, err
		}
	}
	if stale, err = s.updatePayments(tx, batch); err == nil {
		err = s.writeRest(tx, slices.DeleteFunc(slices.Clone(batch), func(w *write) bool { return stale[w] }))
	}
	if err != nil {
		return nil, true, err
	}
	return stale, false, begun.Commit()
}

func (s *Store) prepare(batch []*write) error {
	var queries []string
	var tables []*table
	for _, w := range batch {
		for _, statement := range w.statements {
			queries = append(queries, statement.query)
		}
		for _, insert := range w.inserts {
			if !slices.Contains(tables, insert.table) {
				tables = append(tables, insert.table)
			}
		}
	}
	for _, t := range append(tables, updatePayments) {
		queries = append(queries, s.rows.statements(t)...)
	}
	for _, query := range queries {
		if _, err := s.writer.statement(query); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) updatePayments(tx *tx, batch []*write) (stale map[*write]bool, err error) {
	stale = map[*write]bool{}
	first := make(map[string]*write, len(batch))
	var rows [][]any
	for _, w := range batch {
		if w.update == nil {
			continue
		}
		if id := w.update[0].(string); first[id] == nil {
			first[id], rows = w, append(rows, w.update)
		} else {
			stale[w] = true
		}
	}
	if len(rows) == 0 {
		return stale, nil
	}
	updated, err := s.rows.update(tx, updatePayments, rows)
	for id, w := range first {
		if !updated[id] {
			stale[w] = true
		}
	}
	return stale, err
}

func (s *Store) writeRest(tx *tx, batch []*write) error {
	var tables []*table
	var jobs []river.InsertManyParams
	rows := map[*table][][]any{}
	for _, w := range batch {
		for _, insert := range w.inserts {
			if rows[insert.table] == nil {
				tables = append(tables, insert.table)
			}
			rows[insert.table] = append(rows[insert.table], insert.row)
		}
		jobs = append(jobs, w.jobs...)
	}
	for _, t := range tables {
		if err := s.rows.insert(tx, t, rows[t]); t.duplicate != nil && s.isDuplicate(err) {
			return t.duplicate
		} else if err != nil {
			return err
		}
	}
	for _, w := range batch {
		for _, statement := range w.statements {
			affected, err := tx.exec(statement.query, statement.args...)
			if err != nil {
				return err
			}
			if statement.guard && affected == 0 {
				return ErrConflict
			}
		}
	}
	if len(jobs) == 0 {
		return nil
	}
	if _, err := s.jobs.InsertManyFastTx(tx.ctx, tx.Tx, jobs); err != nil {
		return fmt.Errorf("inserting jobs: %w", err)
	}
	return nil
}
