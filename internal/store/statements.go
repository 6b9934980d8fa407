package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/statement"
)

// StatementID names an imported file.
type StatementID string

// StatementState is how far an import has got. A file is too large for one commit, so its movements are written first
// and count only from the one commit that leaves Staging. An account has one unfinished import at a time.
type StatementState string

// The states. An import goes through the first three, and an undoing from the last back to Staging.
const (
	// Staging counts for nothing, and is deleted if it is left so.
	Staging StatementState = "staging"
	// Applying counts, while its payments are still being told.
	Applying StatementState = "applying"
	Imported StatementState = "imported"
	// Undoing no longer counts, while its payments are still being told.
	Undoing StatementState = "undoing"
)

const isVisible = `state IN ('applying', 'imported')`

// Statement is an imported file.
type Statement struct {
	ID      StatementID
	Account payment.AccountID
	// By is the name of an API key.
	Name, By, Layout string
	State            StatementState
	// Holder is a random word of whoever works on it. Another may take over after HeldUntil.
	Holder                  string
	HeldUntil               time.Time
	Movements, NewMovements int
	Covers                  statement.Period
}

var insertStatements = inserting("statements", "id account name imported_by layout state holder held_until:bigint", "", ErrConflict)

// AddStatement conflicts while its account has an unfinished one.
func (s *Store) AddStatement(st Statement) error {
	return s.writeRow(insertStatements, string(st.ID), string(st.Account), text(st.Name), text(st.By), st.Layout, string(st.State), st.Holder, st.HeldUntil.UnixMicro())
}

// SaveStatement makes a change also write a statement. It conflicts unless the statement is still as read, in its
// holder and state, or if it would be its account's second unfinished one.
func (c *Change) SaveStatement(read, next Statement) {
	c.guard(`UPDATE statements SET state = $1, holder = $2, held_until = $3, movements = $4, new_movements = $5, covers_from = $6, covers_until = $7
		WHERE id = $8 AND holder = $9 AND state = $10
		AND NOT EXISTS (SELECT 1 FROM statements other WHERE other.account = $11 AND other.state <> 'imported' AND other.id <> $8)`,
		string(next.State), next.Holder, next.HeldUntil.UnixMicro(), next.Movements, next.NewMovements, microsOrZero(next.Covers.From), microsOrZero(next.Covers.Until),
		string(read.ID), read.Holder, string(read.State), string(read.Account))
}

// DeleteStatement deletes one that is Staging, with its rows.
func (s *Store) DeleteStatement(st Statement) error {
	const mayDelete = ` AND EXISTS (SELECT 1 FROM statements WHERE id = $1 AND state = 'staging')`
	err := s.repeat(`DELETE FROM movements WHERE source = $1 AND line IN (SELECT line FROM movements WHERE source = $1 ORDER BY line LIMIT 1000)`+mayDelete, string(st.ID))
	if err != nil {
		return err
	}
	var change Change
	change.guard(`DELETE FROM statements WHERE id = $1 AND state = 'staging' AND holder = $2`, string(st.ID), st.Holder)
	change.exec(`DELETE FROM differences WHERE statement_id = $1`, string(st.ID))
	return s.Commit(&change, time.Time{})
}

// IsShared reports whether other processes may be working on the database.
func (s *Store) IsShared() bool { return s.shared }

const selectStatements = `SELECT id, account, name, imported_by, layout, state, holder, held_until, movements, new_movements, covers_from, covers_until FROM statements`

func scanStatement(rows *sql.Rows) (st Statement, err error) {
	var heldUntil, from, until int64
	err = rows.Scan(&st.ID, &st.Account, &st.Name, &st.By, &st.Layout, &st.State, &st.Holder, &heldUntil, &st.Movements, &st.NewMovements, &from, &until)
	st.HeldUntil = fromMicros(heldUntil)
	st.Covers = statement.Period{From: fromMicrosOrZero(from), Until: fromMicrosOrZero(until)}
	return st, err
}

// Statement reads one that counts.
func (s *Store) Statement(ctx context.Context, id StatementID) (Statement, error) {
	return one(collect(ctx, s.engine, selectStatements+` WHERE id = $1 AND `+isVisible, []any{text(id)}, scanStatement))
}

// Statements lists those that count, newest first.
func (s *Store) Statements(ctx context.Context, page Page) ([]Statement, error) {
	var c conditions
	c.add(isVisible)
	addList(&c, "account IN", page.Accounts)
	addText(&c, "id < ?", page.Cursor)
	query := selectStatements + c.page("id DESC", page.Limit)
	return collect(ctx, s.engine, query, c.args, scanStatement)
}

// UnfinishedStatements lists those that are being imported or undone, or were left so.
func (s *Store) UnfinishedStatements(ctx context.Context) ([]Statement, error) {
	return collect(ctx, s.engine, selectStatements+` WHERE state <> 'imported'`, nil, scanStatement)
}

// CoveredPeriods lists those of an account's statements, earliest first.
func (s *Store) CoveredPeriods(ctx context.Context, account payment.AccountID) ([]statement.Period, error) {
	query := selectStatements + ` WHERE account = $1 AND covers_from <> 0 AND ` + isVisible + ` ORDER BY covers_from`
	return collect(ctx, s.engine, query, []any{string(account)}, func(rows *sql.Rows) (statement.Period, error) {
		st, err := scanStatement(rows)
		return st.Covers, err
	})
}
