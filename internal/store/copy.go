package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
)

// Copy puts all of a SQLite database into an unused PostgreSQL one, whole or not at all, and counts the payments.
// It fails while the SQLite one is being served, since what came meanwhile would be left behind.
func Copy(ctx context.Context, from, to string) (payments int64, err error) {
	if IsPostgres(from) || !IsPostgres(to) {
		return 0, errors.New("copy goes from the SQLite database of the settings to a postgres:// URL")
	}
	if _, err := os.Stat(from); err != nil {
		return 0, fmt.Errorf("%s: %w", from, ErrNotCreated)
	}
	source, err := Open(ctx, from)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	target, err := Open(ctx, to)
	if err != nil {
		return 0, err
	}
	defer target.Close()
	tx, err := target.maintenance.BeginTx(ctx, nil)
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()
	if err := copyAll(ctx, source, target, tx); err != nil {
		return 0, err
	}
	if err := tx.QueryRowContext(ctx, `SELECT count(*) FROM payments`).Scan(&payments); err != nil {
		return 0, err
	}
	return payments, tx.Commit()
}

func copyAll(ctx context.Context, source, target *Store, tx *sql.Tx) error {
	// The source says which tables there are, so that none added later can be forgotten here.
	tables, err := collect(ctx, source.engine, `SELECT name FROM sqlite_schema WHERE type = 'table'
		AND name NOT LIKE 'sqlite%' AND name <> '`+versionTable+`'`, nil, scanText[string])
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock(`+writeLock+`); DELETE FROM marks`); err != nil {
		return err
	}
	for _, name := range tables {
		if err := copyTable(ctx, source, tx, name); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `SELECT setval(pg_get_serial_sequence('events', 'seq'), max(seq)) FROM events`)
	return err
}

func copyTable(ctx context.Context, source *Store, tx *sql.Tx, name string) error {
	const rowsPerInsert = 200
	var used bool
	if err := tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+name+`)`).Scan(&used); err != nil || used {
		return cmp.Or(err, fmt.Errorf("the PostgreSQL database already has %s, and was left as it is", name))
	}
	columns, err := collect(ctx, source.engine, `SELECT name FROM pragma_table_info($1)`, []any{name}, scanText[string])
	if err != nil {
		return err
	}
	var values conditions
	flush := func() error {
		if len(values.clauses) == 0 {
			return nil
		}
		_, err := tx.ExecContext(ctx, fmt.Sprintf("INSERT INTO %s (%s) VALUES %s", name, strings.Join(columns, ", "), strings.Join(values.clauses, ", ")), values.args...)
		values = conditions{}
		return err
	}
	err = source.query(ctx, `SELECT `+strings.Join(columns, ", ")+` FROM `+name, nil, func(rows *sql.Rows) error {
		row, into := make([]any, len(columns)), make([]any, len(columns))
		for i := range row {
			into[i] = &row[i]
		}
		if err := rows.Scan(into...); err != nil {
			return err
		}
		values.add("(?"+strings.Repeat(", ?", len(row)-1)+")", row...)
		if len(values.clauses) < rowsPerInsert {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

func scanText[T ~string](rows *sql.Rows) (text T, err error) {
	err = rows.Scan(&text)
	return text, err
}
