package store

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
)

// postgresTx sends a column of values per parameter, and all of a batch's statements in one round trip.
type postgresTx struct {
	ctx  context.Context
	conn *pgxpool.Conn
}

func beginPostgres(ctx context.Context, writer *pgxpool.Pool, log *slog.Logger) (writeTx, error) {
	conn, err := writer.Acquire(ctx)
	if err != nil {
		return nil, err
	}
	tx := postgresTx{ctx, conn}
	if err := takeTurn(ctx, conn.Conn(), log); err != nil {
		tx.end()
		return nil, err
	}
	return tx, nil
}

func (tx postgresTx) guard(g group) (map[string]bool, error) {
	rows, err := tx.conn.Query(tx.ctx, g.table.manyRows, g.columns()...)
	if err != nil {
		return nil, err
	}
	set := make(map[string]bool, len(g.rows))
	var key string
	_, err = pgx.ForEachRow(rows, []any{&key}, func() error {
		set[key] = true
		return nil
	})
	return set, explainPostgres(g.table, err)
}

func (tx postgresTx) write(groups []group, commands []command) (err error) {
	var pipeline pgx.Batch
	for _, g := range groups {
		pipeline.Queue(g.table.manyRows, g.columns()...)
	}
	for _, s := range commands {
		pipeline.Queue(s.query, s.args...)
	}
	if pipeline.Len() == 0 {
		return nil
	}
	results := tx.conn.SendBatch(tx.ctx, &pipeline)
	defer func() {
		if closed := results.Close(); err == nil {
			err = closed
		}
	}()
	for _, g := range groups {
		if _, err := results.Exec(); err != nil {
			return explainPostgres(g.table, err)
		}
	}
	for _, s := range commands {
		tag, err := results.Exec()
		if err := s.check(tag.RowsAffected(), err); err != nil {
			return err
		}
	}
	return nil
}

func explainPostgres(t *table, err error) error {
	const integrityClass, uniqueViolation = "23", "23505"
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return t.explain(err, ok && strings.HasPrefix(failure.Code, integrityClass), ok && failure.Code == uniqueViolation)
}

func (tx postgresTx) commit() error {
	tag, err := tx.conn.Exec(tx.ctx, `COMMIT`)
	if err == nil && tag.String() != "COMMIT" {
		return pgx.ErrTxCommitRollback
	}
	return err
}

func (tx postgresTx) end() {
	const idle = 'I'
	if tx.conn.Conn().PgConn().TxStatus() != idle {
		_, _ = tx.conn.Exec(tx.ctx, `ROLLBACK`) // if this fails, Release closes the connection
	}
	tx.conn.Release()
}

func (g group) columns() []any {
	columns := make([]any, len(g.table.types))
	for c, kind := range g.table.types {
		switch kind {
		case "bigint":
			columns[c] = column(g.rows, c, func(n int64) pgtype.Int8 { return pgtype.Int8{Int64: n, Valid: true} })
		case "bytea":
			columns[c] = column(g.rows, c, func(b []byte) []byte { return b })
		default:
			columns[c] = column(g.rows, c, func(s string) pgtype.Text { return pgtype.Text{String: s, Valid: true} })
		}
	}
	return columns
}

// column gives pgx an array of one type, which it encodes several times faster. An element's zero value is NULL.
func column[Value, Element any](rows [][]any, c int, element func(Value) Element) pgtype.FlatArray[Element] {
	elements := make([]Element, len(rows))
	for r, values := range rows {
		if values[c] != nil {
			elements[r] = element(values[c].(Value))
		}
	}
	return elements
}
