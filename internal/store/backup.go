package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Backup writes a consistent copy of a SQLite database, which may be in use and of any version, to a new file.
func Backup(ctx context.Context, database, path string) (err error) {
	if IsPostgres(database) {
		return errors.New("backup copies SQLite databases; for PostgreSQL use pg_dump")
	}
	if err := checkCreated(ctx, database); err != nil {
		return err
	}
	// SQLite would read a name that begins with "file:" as a URI.
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s already exists, and was left as it is", path)
	} else if err != nil {
		return err
	}
	source := sqlitePool(database, 1, "mode=ro&_pragma=busy_timeout(5000)")
	_, err = source.ExecContext(ctx, `VACUUM INTO ?`, path)
	if err == nil {
		// Whenever the copy is served, it will have been restored.
		target := sqlitePool(path, 1, "")
		_, err = target.ExecContext(ctx, `INSERT INTO marks (name, value) VALUES (?, 'yes') ON CONFLICT DO NOTHING`, restoredMark)
		err = errors.Join(err, target.Close())
	}
	if err = errors.Join(err, file.Sync(), file.Close(), source.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
