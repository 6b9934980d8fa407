// Package store keeps payments, messages and events in SQLite or PostgreSQL.
//
// Reads run concurrently. Every write is a Change handed to Commit, which returns once it is on disk.
package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
)

// Errors that callers act on.
var (
	ErrNotFound = errors.New("not found")
	// ErrConflict means that the row changed since it was read: read it again.
	ErrConflict           = errors.New("changed concurrently")
	ErrDuplicateReference = errors.New("gateway reference already used")
	ErrDuplicateKey       = errors.New("idempotency key already used")
	// ErrConstraint means that a change would break one of the schema's rules, which no right change does.
	ErrConstraint = errors.New("a rule of the schema forbids it")
	ErrClosed     = errors.New("the store is closed")
)

// Store is an open database.
type Store struct {
	*engine
	Queues Queues
	secret []byte
	log    *slog.Logger

	writes chan *write
	// failing is set from a failed write until one succeeds.
	failing  atomic.Bool
	searches chan *search
	damage   chan *DamageError
	// timeNoted is the latest that this process has written down, in Unix microseconds.
	timeNoted atomic.Int64
	stop      chan struct{}
	stopped   chan struct{}
	closeOnce sync.Once
}

// Open is OpenLogging for a command, whose log is the default one.
func Open(ctx context.Context, database string) (*Store, error) {
	return OpenLogging(ctx, database, slog.Default())
}

// OpenLogging opens a SQLite file or a postgres:// URL for serving, creating and migrating it as needed. It says what
// it is waiting for whenever that takes a while.
func OpenLogging(ctx context.Context, database string, log *slog.Logger) (*Store, error) {
	open := openSQLite
	if IsPostgres(database) {
		open = openPostgres
	}
	answered := sayIfSlow(ctx, log, "waiting for the database to answer")
	engine, err := open(ctx, database, log)
	answered()
	if err != nil {
		return nil, fmt.Errorf("database: %w", err)
	}
	s := &Store{
		engine: engine, log: log, writes: make(chan *write, maxBatch), searches: make(chan *search, maxBatch),
		damage: make(chan *DamageError, maxBatch), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	s.Queues = Queues{s.newQueue("payments", "account"), s.newQueue("deliveries", "endpoint"), s.newQueue("lookups", "account")}
	go s.writeBatches()
	go s.searchTogether()
	if err := s.start(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("database: %w", err), s.Close())
	}
	return s, nil
}

// IsPostgres tells a PostgreSQL URL from a file name.
func IsPostgres(database string) bool {
	return strings.HasPrefix(database, "postgres://") || strings.HasPrefix(database, "postgresql://")
}

func (s *Store) start(ctx context.Context) error {
	defer sayIfSlow(ctx, s.log, "waiting for the database's schema to be checked or migrated")()
	if err := s.migrate(ctx); err != nil {
		return err
	}
	secret, err := s.mark(ctx, "secret")
	if err == nil && secret == "" {
		err = s.exec(`INSERT INTO marks (name, value) VALUES ('secret', $1) ON CONFLICT DO NOTHING`, ids.Random(52))
	}
	if err != nil {
		return err
	}
	return s.queryRow(ctx, `SELECT value FROM marks WHERE name = 'secret'`, nil, &s.secret)
}

// sayIfSlow logs a line after two seconds, and every ten from then on, until done is called.
func sayIfSlow(ctx context.Context, log *slog.Logger, line string) (done func()) {
	ctx, done = context.WithCancel(ctx)
	began := time.Now()
	go func() {
		for wait := 2 * time.Second; ; wait = 10 * time.Second {
			select {
			case <-time.After(wait):
				log.WarnContext(ctx, line, "seconds", int(time.Since(began).Seconds()))
			case <-ctx.Done():
				return
			}
		}
	}()
	return done
}

// Close finishes the writes under way and closes the database.
func (s *Store) Close() (err error) {
	s.closeOnce.Do(func() {
		close(s.stop)
		<-s.stopped
		err = s.close()
	})
	return err
}

// Secret is a random key that every node of this database shares.
func (s *Store) Secret() []byte { return s.secret }
