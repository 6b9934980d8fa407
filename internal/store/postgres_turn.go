package store

import (
	"context"
	"errors"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// writeLock is held by one transaction at a time. Advisory locks are per database; hashing the schema keeps two
// installations in one database apart.
const writeLock = `hashtext('recaudo.write.' || current_schema())`

// tryTurn waits a second for the write lock. Its settings last for the transaction, so they also hold behind a pooler.
// A node that freezes in mid-write must not keep the others' turn, and a server set to lose commits must not lose ours.
// A plan made while a table was small would otherwise go on reading all of it.
const tryTurn = `SELECT set_config('idle_in_transaction_session_timeout', '5s', true),
	CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END,
	set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true),
	set_config('lock_timeout', '1s', true), pg_advisory_xact_lock(` + writeLock + `), set_config('lock_timeout', '8s', true)`

// endSilentHolder finds the session that has the write lock, and ends it if its node has said nothing for five seconds.
// The idle timeout above misses a node that was cut off in the middle of a message, whose session still counts as active.
const endSilentHolder = `SELECT pid, coalesce(host(client_addr), 'local'),
	CASE WHEN wait_event_type = 'Client' AND state_change < clock_timestamp() - interval '5 seconds' THEN pg_terminate_backend(pid) ELSE false END
	FROM pg_locks JOIN pg_stat_activity USING (pid)
	WHERE locktype = 'advisory' AND granted AND database = datid AND datname = current_database()
	AND objsubid = 1 AND objid::bigint = ` + writeLock + `::bigint & 4294967295`

// takeTurn begins a transaction that holds the write lock. After an error the caller must roll back.
func takeTurn(ctx context.Context, conn *pgx.Conn, log *slog.Logger) error {
	for tries := 1; ; tries++ {
		var pipeline pgx.Batch
		// Whatever the server's default, each statement must see what was committed before the turn came.
		pipeline.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
		pipeline.Queue(tryTurn)
		if err := conn.SendBatch(ctx, &pipeline).Close(); !lockTimedOut(err) {
			return err
		}
		if _, err := conn.Exec(ctx, `ROLLBACK`); err != nil {
			return err
		}
		lookAtHolder(ctx, conn, log, tries)
	}
}

func lookAtHolder(ctx context.Context, conn *pgx.Conn, log *slog.Logger, tries int) {
	var session int
	var address string
	var ended bool
	err := conn.QueryRow(ctx, endSilentHolder).Scan(&session, &address, &ended)
	switch {
	case errors.Is(err, pgx.ErrNoRows):
	case err != nil:
		log.WarnContext(ctx, "waiting for the database's write lock, whose holder cannot be looked at", "error", err)
	case ended:
		log.WarnContext(ctx, "ended the session of a node that fell silent with the database's write lock", "pid", session, "client", address)
	case tries%10 == 2:
		log.WarnContext(ctx, "waiting for the database's write lock, which another node's write or migration holds", "pid", session, "client", address)
	}
}

func lockTimedOut(err error) bool {
	const lockNotAvailable = "55P03"
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == lockNotAvailable
}
