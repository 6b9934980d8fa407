package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// With secure_delete, erased buyers leave no trace in free pages. Rarer checkpoints write less, but each stalls longer.
const sqliteWriting = "_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=synchronous(FULL)&_pragma=secure_delete(1)" +
	"&_pragma=wal_autocheckpoint(2000)"

func openSQLite(ctx context.Context, path string, _ *slog.Logger) (*engine, error) {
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
	writers := sqlitePool(path, 2, sqliteWriting)
	writer, err := newSQLiteWriter(ctx, writers.DB)
	if err != nil {
		return nil, errors.Join(err, writers.Close(), unlock())
	}
	e := sqliteReader(path)
	closeReader := e.close
	e.begin, e.maintenance = writer.begin, writers.DB
	e.beginMigration = func(ctx context.Context, conn *sql.Conn) error {
		_, err := conn.ExecContext(ctx, `BEGIN IMMEDIATE`)
		return err
	}
	// It holds up the writer while it waits for readers, so it must give up long before the writer would.
	e.scrub = `PRAGMA busy_timeout = 1000; PRAGMA wal_checkpoint(TRUNCATE)`
	e.close = func() error { return errors.Join(closeReader(), writer.close(), writers.Close(), unlock()) }
	return e, nil
}

func sqliteReader(path string) *engine {
	// Each connection caches a few megabytes, so their number is bounded on a large machine too.
	reader := sqlitePool(path, min(max(2, runtime.GOMAXPROCS(0)), 8), "_pragma=busy_timeout(5000)&_pragma=query_only(1)")
	return &engine{
		reader: reader, close: reader.Close,
		schemaWords: strings.NewReplacer("{key}", "TEXT", "{bytes}", "BLOB", "{serial}", "INTEGER PRIMARY KEY", "{clustered}", "WITHOUT ROWID"),
		tableExists: `SELECT count(*) FROM sqlite_schema WHERE name = $1`,
		// CROSS JOIN fixes the order of the joins.
		selectByReferences: `SELECT wanted.key, payments.` + recordColumns + ` FROM json_each($1) AS wanted
			CROSS JOIN gateway_references AS known ON known.reference = wanted.value ->> 0 AND known.account = wanted.value ->> 1
			CROSS JOIN payments ON payments.id = known.payment_id`,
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
		err = fmt.Errorf("another recaudo process is serving %s; stop it first, or use PostgreSQL to run several", path)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return func() error { return errors.Join(held.Rollback(), db.Close()) }, nil
}

// numbered turns PostgreSQL's $1 into SQLite's ?1.
func numbered(query string) string { return strings.ReplaceAll(query, "$", "?") }

func sqliteCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code()
	}
	return 0
}
