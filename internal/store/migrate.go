package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"time"
)

//go:embed migrations/*.sql
var migrationFiles embed.FS

// migrations run in the order of their names. A released one never changes.
var migrations, _ = fs.Glob(migrationFiles, "migrations/*.sql") // the pattern is valid

const (
	versionTable       = "schema_versions"
	createVersionTable = `CREATE TABLE IF NOT EXISTS ` + versionTable + ` (id {serial}, version_id BIGINT NOT NULL, is_applied BOOLEAN NOT NULL)`
	// migrationPatience is how long a start waits for other sessions before it gives up.
	migrationPatience = 30 * time.Minute
	// migrationPause lets the nodes that are serving write between two tries.
	migrationPause = 3 * time.Second
)

// migrate brings the schema up to date. Migration libraries lock for a session, which a pooler does not keep.
func (s *Store) migrate(ctx context.Context) error {
	version, err := s.version(ctx, s.reader)
	if err != nil || version == len(migrations) {
		return err
	}
	if version > 0 {
		s.log.WarnContext(ctx, "migrating the database", "from_format", version, "to_format", len(migrations))
	}
	patience, cancel := context.WithTimeout(ctx, migrationPatience)
	defer cancel()
	for {
		if err := s.tryMigration(ctx, patience); !lockTimedOut(err) {
			return err
		}
		s.log.WarnContext(ctx, "the migration is waiting for a table that another session is using, such as a backup's")
		select {
		case <-time.After(migrationPause):
		case <-patience.Done():
			return fmt.Errorf("the migration waited for a table that another session is using: %w", patience.Err())
		}
	}
}

// tryMigration commits every pending migration, or none. Patience bounds the wait for its turn, and not the work.
func (s *Store) tryMigration(ctx, patience context.Context) (err error) {
	conn, err := s.maintenance.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer func() {
		if err != nil {
			_, _ = conn.ExecContext(ctx, `ROLLBACK`) // if this fails, the connection is not used again
		}
	}()
	if err := s.beginMigration(patience, conn); err != nil {
		return fmt.Errorf("waiting to migrate: %w", err)
	}
	// Another node may have migrated meanwhile.
	version, err := s.version(ctx, conn)
	if err != nil {
		return err
	}
	script := createVersionTable + ";\n"
	for i := version; i < len(migrations); i++ {
		steps, err := migrationFiles.ReadFile(migrations[i])
		if err != nil {
			return err
		}
		script += fmt.Sprintf("%s\nINSERT INTO %s (version_id, is_applied) VALUES (%d, true);\n", steps, versionTable, i+1)
	}
	if _, err := conn.ExecContext(ctx, s.schemaWords.Replace(script)); err != nil {
		return err
	}
	_, err = conn.ExecContext(ctx, `COMMIT`)
	return err
}

// rowReader is a pool or one connection.
type rowReader interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// version reads the schema's version, zero for an empty database, and refuses one beyond the known.
func (e *engine) version(ctx context.Context, db rowReader) (version int, err error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	var tables int
	if err := db.QueryRowContext(ctx, e.tableExists, versionTable).Scan(&tables); err != nil || tables == 0 {
		return 0, err
	}
	if err := db.QueryRowContext(ctx, `SELECT coalesce(max(version_id), 0) FROM `+versionTable).Scan(&version); err != nil {
		return 0, err
	}
	if known := len(migrations); version > known {
		return 0, fmt.Errorf("it was written by a newer Recaudo (format %d; this one knows up to %d) and was left untouched; upgrade Recaudo", version, known)
	}
	return version, nil
}
