package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"

	"github.com/jackc/pgx/v5/pgconn"
)

// reconnecting repeats a call that changes nothing for as long as it meets connections that the server had closed, of
// which a pool holds at most pooled. pgx checks only those idle for a second, and a server can restart in less.
func reconnecting[T any](ctx context.Context, pooled int, call func() (T, error)) (T, error) {
	for ; ; pooled-- {
		result, err := call()
		if err == nil || pooled == 0 || ctx.Err() != nil || !connectionLost(err) {
			return result, err
		}
	}
}

func connectionLost(err error) bool {
	if _, unreachable := errors.AsType[*pgconn.ConnectError](err); unreachable {
		return false
	}
	failure, answered := errors.AsType[*pgconn.PgError](err)
	return !answered || cmp.Or(failure.SeverityUnlocalized, failure.Severity) == "FATAL"
}

func (p *pool) queryPostgres(ctx context.Context, query string, args []any) (*sql.Rows, error) {
	rows, err := reconnecting(ctx, postgresReaders, func() (*sql.Rows, error) { return p.QueryContext(ctx, query, args...) })
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		// After a failover the other connections are silent too, and each would take as long to find out.
		p.SetMaxIdleConns(0)
		p.SetMaxIdleConns(postgresReaders)
	}
	return rows, err
}
