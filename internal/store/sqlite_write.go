package store

import (
	"context"
	"database/sql"
	"errors"

	sqlite3 "modernc.org/sqlite/lib"
)

// sqliteWriter keeps one connection and its prepared statements. It runs a statement per row, having no round trip to save.
type sqliteWriter struct {
	conn      *sql.Conn
	prepared  map[string]*sql.Stmt
	committed bool
}

func newSQLiteWriter(ctx context.Context, db *sql.DB) (*sqliteWriter, error) {
	// The file keeps both settings. The page size, which suits rows of a kilobyte or two, takes effect only in a new one.
	if _, err := db.ExecContext(ctx, `PRAGMA page_size = 8192; PRAGMA journal_mode = WAL`); err != nil {
		return nil, err
	}
	conn, err := db.Conn(ctx)
	return &sqliteWriter{conn: conn, prepared: map[string]*sql.Stmt{}}, err
}

// begin needs no deadline: the only wait is for another connection's lock, which busy_timeout bounds.
func (w *sqliteWriter) begin(context.Context) (writeTx, error) {
	w.committed = false
	_, err := w.exec(`BEGIN IMMEDIATE`)
	return w, err
}

func (w *sqliteWriter) exec(query string, args ...any) (affected int64, err error) {
	stmt := w.prepared[query]
	if stmt == nil {
		if stmt, err = w.conn.PrepareContext(context.Background(), numbered(query)); err != nil {
			return 0, err
		}
		w.prepared[query] = stmt
	}
	result, err := stmt.Exec(args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

func (w *sqliteWriter) guard(g group) (map[string]bool, error) {
	set := make(map[string]bool, len(g.rows))
	for _, values := range g.rows {
		affected, err := w.exec(g.table.oneRow, values...)
		if err != nil {
			return nil, explainSQLite(g.table, err)
		}
		set[values[0].(string)] = affected == 1
	}
	return set, nil
}

func (w *sqliteWriter) write(groups []group, commands []command) error {
	for _, g := range groups {
		for _, values := range g.rows {
			if _, err := w.exec(g.table.oneRow, values...); err != nil {
				return explainSQLite(g.table, err)
			}
		}
	}
	for _, s := range commands {
		if err := s.check(w.exec(s.query, s.args...)); err != nil {
			return err
		}
	}
	return nil
}

func explainSQLite(t *table, err error) error {
	code := sqliteCode(err)
	// The low byte is the class of an extended code.
	return t.explain(err, code&0xff == sqlite3.SQLITE_CONSTRAINT, code == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY || code == sqlite3.SQLITE_CONSTRAINT_UNIQUE)
}

func (w *sqliteWriter) commit() error {
	_, err := w.exec(`COMMIT`)
	w.committed = err == nil
	return err
}

func (w *sqliteWriter) end() {
	if !w.committed {
		_, _ = w.exec(`ROLLBACK`) // fails where the error has already ended the transaction
	}
}

func (w *sqliteWriter) close() (err error) {
	for _, stmt := range w.prepared {
		err = errors.Join(err, stmt.Close())
	}
	return errors.Join(err, w.conn.Close())
}
