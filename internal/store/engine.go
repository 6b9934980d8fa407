package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
)

// engine is all that differs between SQLite and PostgreSQL.
type engine struct {
	reader, writer *pool
	river          riverdriver.Driver[*sql.Tx]
	dialect        goose.Dialect
	// schemaWords spells out the words in braces in migrations.
	schemaWords *strings.Replacer
	// tableExists counts the tables named $1.
	tableExists string
	// shared is set where other processes may be serving the same database.
	shared bool
	// takeTurn is run first in each write transaction, if the engine does not serialize writers itself.
	takeTurn string
	// scrub removes erased text from the journal, if the engine keeps one beside the database.
	scrub string
	// exclusively runs a function while no other process does.
	exclusively func(context.Context, func() error) error
	rows        rowWriter
	isDuplicate func(error) bool
	close       func() error
}

// rowWriter writes many rows in the way that is fastest on an engine.
type rowWriter interface {
	// statements are those that insert and update will run, to be prepared before a transaction.
	statements(t *table) []string
	insert(tx *tx, t *table, rows [][]any) error
	// update sets rows by their first column, where the last column has risen by one, and returns the keys it set.
	update(tx *tx, t *table, rows [][]any) (map[string]bool, error)
}

// pool is a set of connections and, for SQLite, the statements prepared on them; pgx keeps its own.
type pool struct {
	*sql.DB
	prepared *sync.Map
}

func (p *pool) statement(query string) (*sql.Stmt, error) {
	if p.prepared == nil {
		return nil, nil
	}
	if stmt, ok := p.prepared.Load(query); ok {
		return stmt.(*sql.Stmt), nil
	}
	stmt, err := p.Prepare(strings.ReplaceAll(query, "$", "?"))
	if err != nil {
		return nil, err
	}
	if earlier, raced := p.prepared.LoadOrStore(query, stmt); raced {
		return earlier.(*sql.Stmt), stmt.Close()
	}
	return stmt, nil
}

// readTimeout keeps a database that has stopped answering from holding a gateway past its own limit.
const readTimeout = 10 * time.Second

func (e *engine) query(ctx context.Context, query string, args []any, each func(*sql.Rows) error) error {
	stmt, err := e.reader.statement(query)
	if err != nil {
		return err
	}
	var rows *sql.Rows
	if stmt != nil {
		// A local read is over sooner than a watcher for its cancellation could be started.
		rows, err = stmt.QueryContext(context.WithoutCancel(ctx), args...)
	} else {
		ctx, cancel := context.WithTimeout(ctx, readTimeout)
		defer cancel()
		rows, err = e.reader.QueryContext(ctx, query, args...)
	}
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (e *engine) queryRow(ctx context.Context, query string, args []any, into ...any) error {
	_, err := one(collect(ctx, e, query, args, func(rows *sql.Rows) (struct{}, error) { return struct{}{}, rows.Scan(into...) }))
	return err
}

func collect[T any](ctx context.Context, e *engine, query string, args []any, scan func(*sql.Rows) (T, error)) (list []T, err error) {
	err = e.query(ctx, query, args, func(rows *sql.Rows) error {
		item, err := scan(rows)
		list = append(list, item)
		return err
	})
	return list, err
}

func one[T any](list []T, err error) (first T, _ error) {
	if err != nil {
		return first, err
	}
	if len(list) == 0 {
		return first, ErrNotFound
	}
	return list[0], nil
}

// tx is a write transaction.
type tx struct {
	*sql.Tx
	ctx   context.Context
	pool  *pool
	bound map[string]*sql.Stmt
}

func (t *tx) exec(query string, args ...any) (affected int64, err error) {
	var result sql.Result
	if t.pool.prepared == nil {
		result, err = t.ExecContext(t.ctx, query, args...)
	} else {
		if t.bound[query] == nil {
			stmt, ok := t.pool.prepared.Load(query)
			if !ok {
				// Preparing now would wait for the one connection, which this transaction holds.
				return 0, errors.New("statement was not prepared before the transaction")
			}
			t.bound[query] = t.Stmt(stmt.(*sql.Stmt))
		}
		result, err = t.bound[query].Exec(args...)
	}
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}
