package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/riverqueue/river"
)

// ErrNotCreated means that no service has used the database yet.
var ErrNotCreated = errors.New(`the database has no data yet; "recaudo serve" creates it`)

// OpenReader opens a database for reading only, beside a running service. It changes nothing.
func OpenReader(ctx context.Context, database string) (*Store, error) {
	s := &Store{stop: make(chan struct{}), stopped: make(chan struct{})}
	close(s.stopped)
	if IsPostgres(database) {
		config, err := postgresConfig(database)
		if err != nil {
			return nil, err
		}
		s.engine = postgresReader(config.ConnConfig)
	} else if _, err := os.Stat(database); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", database, ErrNotCreated)
	} else {
		s.engine = sqliteReader(database)
	}
	if err := s.checkCurrent(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("database: %w", err), s.Close())
	}
	return s, nil
}

func (e *engine) checkCurrent(ctx context.Context) error {
	migrations, err := e.migrations()
	if err != nil {
		return err
	}
	version, err := e.version(ctx, len(migrations))
	switch {
	case err != nil:
		return err
	case version == 0:
		return ErrNotCreated
	case version < len(migrations):
		return errors.New(`it is from an older Recaudo; "recaudo serve" migrates it`)
	}
	return nil
}

// Backup writes a consistent copy of a SQLite database, which may be in use and of any version, to a new file.
func Backup(ctx context.Context, database, path string) (err error) {
	if IsPostgres(database) {
		return errors.New("backup copies SQLite databases; for PostgreSQL use pg_dump")
	}
	if _, err := os.Stat(database); err != nil {
		return fmt.Errorf("%s: %w", database, ErrNotCreated)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s already exists, and was left as it is", path)
	} else if err != nil {
		return err
	}
	source := sqlitePool(database, 1, "mode=ro&_pragma=busy_timeout(5000)")
	_, err = source.ExecContext(ctx, `VACUUM INTO ?`, path)
	if err = errors.Join(err, file.Sync(), file.Close(), source.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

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
	tx, err := target.writer.BeginTx(ctx, nil)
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
	tables, err := collect(ctx, source.engine, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'river%'
		AND name NOT LIKE 'sqlite%' AND name <> '`+versionTable+`'`, nil, scanText)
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
	if _, err := tx.ExecContext(ctx, `SELECT setval(pg_get_serial_sequence('events', 'seq'), max(seq)) FROM events`); err != nil {
		return err
	}
	jobs, err := source.openJobs(ctx)
	if err == nil && len(jobs) > 0 {
		_, err = target.jobs.InsertManyFastTx(ctx, tx, jobs)
	}
	return err
}

// openJobs are those that our own tables say should exist.
func (s *Store) openJobs(ctx context.Context) (jobs []river.InsertManyParams, err error) {
	pending, err := collect(ctx, s.engine, selectDeliveries+` WHERE state = 'pending'`, nil, scanDelivery)
	for _, delivery := range pending {
		jobs = append(jobs, delivery.job())
	}
	return jobs, err
}

func copyTable(ctx context.Context, source *Store, tx *sql.Tx, name string) error {
	const rowsPerInsert = 200
	var used bool
	if err := tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+name+`)`).Scan(&used); err != nil || used {
		return cmp.Or(err, fmt.Errorf("the PostgreSQL database already has %s, and was left as it is", name))
	}
	columns, err := collect(ctx, source.engine, `SELECT name FROM pragma_table_info($1)`, []any{name}, scanText)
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
		if values.add("(?"+strings.Repeat(", ?", len(row)-1)+")", row...); len(values.clauses) < rowsPerInsert {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

func scanText(rows *sql.Rows) (text string, err error) {
	err = rows.Scan(&text)
	return text, err
}
