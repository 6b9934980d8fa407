package store

import (
	"context"
	"database/sql"
	"strings"
	"sync"
	"time"
)

// engine is all that differs between SQLite and PostgreSQL.
type engine struct {
	reader *pool
	// begin is called by one goroutine, for all writes but those of maintenance: migrations, scrubbing and copying.
	begin       func(context.Context) (writeTx, error)
	maintenance *sql.DB
	// schemaWords spells out the words in braces in migrations.
	schemaWords *strings.Replacer
	// tableExists counts the tables named $1.
	tableExists string
	// selectByReferences takes a JSON array of [reference, account], and gives the index and recordColumns of each found.
	selectByReferences string
	// shared is set where other processes may be serving the same database.
	shared bool
	// scrub removes erased text from the journal, if the engine keeps one beside the database.
	scrub string
	// beginMigration begins a transaction beside which no other process writes.
	beginMigration func(context.Context, *sql.Conn) error
	close          func() error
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
	stmt, err := p.Prepare(numbered(query))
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
		rows, err = e.reader.queryPostgres(ctx, query, args)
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
