package store

import (
	"context"
	"errors"
	"fmt"
	"os"
)

// ErrNotCreated means that no service has used the database yet.
var ErrNotCreated = errors.New(`the database has no data yet; "recaudo serve" creates it`)

// OpenReader opens a database for reading only, beside a running service. It changes nothing.
func OpenReader(ctx context.Context, database string) (*Store, error) {
	s := &Store{searches: make(chan *search, maxBatch), stop: make(chan struct{}), stopped: make(chan struct{})}
	close(s.stopped)
	if IsPostgres(database) {
		config, err := reachPostgres(ctx, database)
		if err != nil {
			return nil, fmt.Errorf("database: %w", err)
		}
		s.engine = postgresReader(config.ConnConfig)
	} else if _, err := os.Stat(database); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", database, ErrNotCreated)
	} else {
		s.engine = sqliteReader(database)
	}
	go s.searchTogether()
	if err := s.checkCurrent(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("database: %w", err), s.Close())
	}
	return s, nil
}

// checkCreated fails only for a database that no service has used, which a wrong address would name. Any version passes.
func checkCreated(ctx context.Context, database string) error {
	s, err := OpenReader(ctx, database)
	if err == nil {
		return s.Close()
	} else if errors.Is(err, ErrNotCreated) {
		return err
	}
	return nil
}

func (e *engine) checkCurrent(ctx context.Context) error {
	version, err := e.version(ctx, e.reader)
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
