package statements

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// holdLength is how long a node that has died keeps others from its statement.
	holdLength = 15 * time.Second
	// longestWait is for a turn on this node, and then again for another node's import of the same account.
	longestWait = 2 * time.Minute
)

var errBusy = &payment.Error{Kind: payment.KindUnavailable, Code: "unavailable", Message: "another import is under way; try again when it has ended"}

func (s *Statements) takeTurn(ctx context.Context) (leave func(), _ error) {
	select {
	case s.turn <- struct{}{}:
		return func() { <-s.turn }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(longestWait):
		return nil, errBusy
	}
}

// hold is the right to work on an account's one unfinished statement. Each commit proves that it is still held.
type hold struct {
	env     *core.Env
	release context.CancelFunc

	mu        sync.Mutex
	statement store.Statement
}

func (h *hold) read() store.Statement {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.statement
}

// commit also renews the hold. The edit may be nil.
func (h *hold) commit(change *store.Change, edit func(*store.Statement)) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	next := h.statement
	next.HeldUntil = h.env.Now().Add(holdLength)
	if edit != nil {
		edit(&next)
	}
	change.SaveStatement(h.statement, next)
	err := h.env.Store.Commit(change, h.env.Now())
	if err == nil {
		h.statement = next
	}
	return err
}

func (s *Statements) keepHeld(st store.Statement) *hold {
	ctx, release := context.WithCancel(context.Background())
	h := &hold{env: s.env, release: release, statement: st}
	go func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(holdLength / 4):
				_ = h.commit(new(store.Change), nil) // the work's own next commit fails too
			}
		}
	}()
	return h
}

// hold begins an import, with Staging, or an undoing. It first sees the account's unfinished statement to its end.
// The caller has the node's turn.
func (s *Statements) hold(ctx context.Context, st store.Statement, state store.StatementState) (*hold, error) {
	for began := time.Now(); time.Since(began) < longestWait && ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
		if err := s.finishAbandoned(ctx, st.Account); err != nil {
			return nil, err
		}
		held, err := s.claim(ctx, st, state)
		if err == nil {
			return s.keepHeld(held), nil
		} else if !errors.Is(err, store.ErrConflict) {
			return nil, err
		}
	}
	return nil, errBusy
}

func (s *Statements) claim(ctx context.Context, st store.Statement, state store.StatementState) (_ store.Statement, err error) {
	if state == store.Staging {
		st = s.underNewHolder(st, state)
		return st, s.env.Store.AddStatement(st)
	}
	if st, err = s.env.Store.Statement(ctx, st.ID); err != nil {
		return st, core.NotFoundAs(err, "statement")
	}
	if st.State != store.Imported {
		return st, store.ErrConflict
	}
	return s.takeOver(st, state)
}

func (s *Statements) underNewHolder(st store.Statement, state store.StatementState) store.Statement {
	st.State = state
	st.Holder = ids.Random(16)
	st.HeldUntil = s.env.Now().Add(holdLength)
	return st
}

func (s *Statements) takeOver(st store.Statement, state store.StatementState) (store.Statement, error) {
	next := s.underNewHolder(st, state)
	var change store.Change
	change.SaveStatement(st, next)
	return next, s.env.Store.Commit(&change, s.env.Now())
}

// FinishAbandoned deletes an import that was cut off before it counted, and completes one that was cut off after.
func (s *Statements) FinishAbandoned(ctx context.Context) error {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
		return s.finishAbandoned(ctx)
	default:
		return nil
	}
}

// finishAbandoned is for some accounts, or for all. One that fails keeps no other waiting.
func (s *Statements) finishAbandoned(ctx context.Context, accounts ...payment.AccountID) error {
	unfinished, err := s.env.Store.UnfinishedStatements(ctx)
	for _, st := range unfinished {
		// A hold that ends too far ahead is from before the clock was set back.
		left := st.HeldUntil.Sub(s.env.Now())
		isHeld := s.env.Store.IsShared() && left > 0 && left < holdLength+payment.ClockTolerance
		if !isHeld && core.Covers(accounts, st.Account) {
			err = errors.Join(err, core.UnlessConflict(s.takeOverAndFinish(ctx, st)))
		}
	}
	return err
}
func (s *Statements) takeOverAndFinish(ctx context.Context, st store.Statement) error {
	st, err := s.takeOver(st, st.State)
	if err != nil {
		return err
	}
	s.env.Log.InfoContext(ctx, "an import that was cut off is being finished", "statement", st.ID, "account", st.Account, "state", st.State)
	h := s.keepHeld(st)
	defer h.release()
	return s.finish(ctx, h, func(int) {})
}
