package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
)

// Migrations run in the order of their names. A released one never changes.
//
//go:embed migrations/*.sql
var migrationFiles embed.FS

const versionTable = "schema_versions"

func (e *engine) migrate(ctx context.Context) error {
	migrations, err := e.migrations()
	if err != nil {
		return err
	}
	return e.exclusively(ctx, func() error {
		if _, err := e.version(ctx, len(migrations)); err != nil {
			return err
		}
		provider, err := goose.NewProvider(e.dialect, e.maintenance, nil,
			goose.WithGoMigrations(migrations...), goose.WithTableName(versionTable), goose.WithDisableGlobalRegistry(true))
		if err != nil {
			return err
		}
		_, err = provider.Up(ctx)
		return err
	})
}

func (e *engine) migrations() (migrations []*goose.Migration, err error) {
	names, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		script, err := migrationFiles.ReadFile(name)
		if err != nil {
			return nil, err
		}
		migrations = append(migrations, goose.NewGoMigration(int64(i+1), &goose.GoFunc{RunTx: func(ctx context.Context, tx *sql.Tx) error {
			_, err := tx.ExecContext(ctx, e.schemaWords.Replace(string(script)))
			return err
		}}, nil))
	}
	return migrations, nil
}

// version reads the schema's version, zero for an empty database, and refuses one beyond the known.
func (e *engine) version(ctx context.Context, known int) (version int, err error) {
	var tables int
	if err := e.queryRow(ctx, e.tableExists, []any{versionTable}, &tables); err != nil || tables == 0 {
		return 0, err
	}
	if err := e.queryRow(ctx, `SELECT coalesce(max(version_id), 0) FROM `+versionTable, nil, &version); err != nil {
		return 0, err
	}
	if version > known {
		return 0, fmt.Errorf("it was written by a newer Recaudo (format %d; this one knows up to %d) and was left untouched; upgrade Recaudo", version, known)
	}
	return version, nil
}
