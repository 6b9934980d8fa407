package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

func openSQLite(ctx context.Context, path string) (*engine, error) {
	// SQLite would create the file readable by all, and gives its journal the same mode.
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			return nil, err
		}
	}
	unlock, err := lockSQLite(ctx, path)
	if err != nil {
		return nil, err
	}
	writer := sqlitePool(path, 1, "_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=secure_delete(1)")
	e := sqliteReader(path)
	closeReader := e.close
	e.writer, e.river, e.rows = writer, riversqlite.New(writer.DB), sqliteRows{}
	e.scrub = `PRAGMA wal_checkpoint(TRUNCATE)`
	e.close = func() error { return errors.Join(closeReader(), writer.Close(), unlock()) }
	return e, nil
}

func sqliteReader(path string) *engine {
	reader := sqlitePool(path, max(2, runtime.GOMAXPROCS(0)), "_pragma=busy_timeout(5000)&_pragma=query_only(1)")
	return &engine{
		reader: reader, close: reader.Close, dialect: goose.DialectSQLite3,
		schemaWords: strings.NewReplacer("{key}", "TEXT", "{bytes}", "BLOB", "{serial}", "INTEGER PRIMARY KEY", "{clustered}", "WITHOUT ROWID"),
		tableExists: `SELECT count(*) FROM sqlite_schema WHERE name = $1`,
		exclusively: func(_ context.Context, run func() error) error { return run() },
		isDuplicate: func(err error) bool {
			return sqliteCode(err) == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY || sqliteCode(err) == sqlite3.SQLITE_CONSTRAINT_UNIQUE
		},
	}
}

func sqlitePool(path string, size int, options string) *pool {
	// Open fails only for a driver that is not registered.
	db, _ := sql.Open("sqlite", "file:"+(&url.URL{Path: filepath.ToSlash(path)}).EscapedPath()+"?"+options)
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return &pool{db, new(sync.Map)}
}

// lockSQLite holds a transaction open on a second, empty database: a lock that works on every system and dies with the process.
func lockSQLite(ctx context.Context, path string) (unlock func() error, err error) {
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return nil, err
	}
	db := sqlitePool(path+".lock", 1, "_txlock=exclusive&_pragma=busy_timeout(1000)&_pragma=journal_mode(OFF)")
	held, err := db.BeginTx(context.WithoutCancel(ctx), nil)
	if sqliteCode(err) == sqlite3.SQLITE_BUSY {
		err = fmt.Errorf("another recaudo process is serving %s; to run several, use PostgreSQL", path)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return func() error { return errors.Join(held.Rollback(), db.Close()) }, nil
}

func sqliteCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code()
	}
	return 0
}

// sqliteRows runs one prepared statement per row: there is no round trip to save.
type sqliteRows struct{}

func (sqliteRows) statements(t *table) []string { return []string{t.oneRow} }

func (sqliteRows) insert(tx *tx, t *table, rows [][]any) error {
	for _, row := range rows {
		if _, err := tx.exec(t.oneRow, row...); err != nil {
			return err
		}
	}
	return nil
}

func (sqliteRows) update(tx *tx, t *table, rows [][]any) (map[string]bool, error) {
	updated := make(map[string]bool, len(rows))
	for _, row := range rows {
		affected, err := tx.exec(t.oneRow, row...)
		if err != nil {
			return nil, err
		}
		updated[row[0].(string)] = affected == 1
	}
	return updated, nil
}
