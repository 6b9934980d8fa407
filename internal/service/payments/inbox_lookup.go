package payments

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

func needsLookup(account *gateway.Account, notice gateway.Notice) bool {
	return notice.Reference == "" && notice.Lead != "" && account.Finder != nil
}

// acceptUnnamed takes a message that names no payment. A signed one is acknowledged before the gateway is asked
// whose its transaction is, since that answer may be late.
func (s *engine) acceptUnnamed(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) error {
	stored.Outcome = store.Ignored
	if notice.Unsigned {
		s.followUnsigned(ctx, account, notice, stored)
		return nil
	}
	stored.CutTo(maxKeptSize)
	change := &store.Change{Message: stored, LookUp: needsLookup(account, notice)}
	if change.LookUp {
		stored.Outcome = store.UnknownReference
	}
	return s.env.Store.Commit(change, stored.ReceivedAt)
}

// followUnsigned only saves time, so it may fail or be skipped.
func (s *engine) followUnsigned(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) {
	if !needsLookup(account, notice) || !account.Lookups.Allow() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, briefQuery)
	defer cancel()
	if err := s.lookUp(ctx, account, notice, stored); err != nil {
		s.env.Log.InfoContext(ctx, "an unsigned message led nowhere", "account", account.ID, "error", err)
	}
}

func (s *engine) lookUp(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) (err error) {
	askCtx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	if notice.Reference, err = account.Finder.Reference(askCtx, notice.Lead); err != nil {
		s.accounts.NoteFailure(account.ID, err)
		return account.Explain(err)
	} else if notice.Reference == "" {
		notice.Lead = ""
	}
	return s.accept(ctx, account, notice, stored)
}

// lookUpTries span half an hour, the wait doubling from a second. After them the message stays among the unmatched,
// and routine queries find the payment.
const lookUpTries = 12

// LookUp makes the next try to find the payment of a stored message that named only a transaction.
func (s Inbox) LookUp(ctx context.Context, id store.NotificationID) error {
	dueAt, failures, err := s.env.Store.Lookup(ctx, id)
	if err != nil || dueAt.After(s.env.Now()) {
		return core.UnlessNotFound(err)
	}
	if err = s.replayUnmatched(ctx, id); err == nil {
		return s.env.Store.EndLookup(id)
	} else if ctx.Err() != nil {
		return ctx.Err()
	}
	s.env.Log.WarnContext(ctx, "a message's payment was not found", "notification", id, "try", failures+1, "error", err)
	if failures+1 >= lookUpTries {
		return s.env.Store.EndLookup(id)
	}
	return s.env.Store.PostponeLookup(id, s.env.Now().Add(time.Second<<failures))
}

func (s *engine) replayUnmatched(ctx context.Context, id store.NotificationID) error {
	stored, err := s.env.Store.Notification(ctx, id)
	if err != nil || stored.Payment != "" {
		return core.UnlessNotFound(err)
	}
	account, err := s.accounts.Get(ctx, stored.Account)
	if err != nil {
		return err
	}
	return s.replay(ctx, account, &stored)
}
