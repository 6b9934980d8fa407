package payments

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/netip"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// Replay checks a refused or unmatched message again, under today's settings, and applies it if it now holds.
func (s Inbox) Replay(ctx context.Context, caller access.Caller, id store.NotificationID) (store.Notification, error) {
	stored, err := s.Get(ctx, caller, id)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return stored, err
	}
	if stored.Payment != "" {
		return stored, payment.Conflict("already_applied", "the notification has been applied to %s", stored.Payment)
	}
	account, err := s.accounts.Get(ctx, stored.Account)
	if err == nil {
		err = s.replay(once.Aside(ctx), account, &stored)
	}
	if core.IsKind(err, payment.KindForbidden) || core.IsKind(err, payment.KindMalformed) {
		err = payment.Conflict("still_refused", "the notification is still refused: %v", err)
	}
	return stored, err
}

// ReplayAll replays an account's refused messages, oldest first, and counts those that now hold and those that do not.
func (s Inbox) ReplayAll(ctx context.Context, caller access.Caller, id payment.AccountID) (accepted, refused int, err error) {
	if _, err := s.accounts.InScope(ctx, caller, id); err != nil {
		return 0, 0, err
	}
	filter := store.NotificationFilter{Page: store.Page{Accounts: []payment.AccountID{id}}, Outcome: store.Refused}
	err = s.env.Store.EachNotification(ctx, filter, func(stored store.Notification) error {
		switch _, err := s.Replay(ctx, caller, stored.ID); {
		case err == nil:
			accepted++
		case core.IsKind(err, payment.KindConflict) || core.IsKind(err, payment.KindNotFound) || unlessDamaged(err) == nil:
			refused++
		default:
			return err
		}
		return nil
	})
	return accepted, refused, err
}

// adopt applies the messages that named a gateway reference before any payment had it.
func (s *engine) adopt(ctx context.Context, account *gateway.Account, reference string) (failures error) {
	filter := store.NotificationFilter{Page: store.Page{Accounts: []payment.AccountID{account.ID}}, Outcome: store.UnknownReference, Reference: reference}
	err := s.env.Store.EachNotification(ctx, filter, func(stored store.Notification) error {
		failures = errors.Join(failures, s.replay(ctx, account, &stored))
		return nil
	})
	return errors.Join(err, failures)
}

// replay takes a stored message as if it had just arrived, but asks the gateway at once whose it is.
func (s *engine) replay(ctx context.Context, account *gateway.Account, stored *store.Notification) error {
	notice, err := verifyStored(account, stored)
	if err != nil {
		return err
	}
	if needsLookup(account, notice) {
		return s.lookUp(ctx, account, notice, stored)
	}
	return s.accept(ctx, account, notice, stored)
}

// verifyStored judges a message as coming from where it then came.
func verifyStored(account *gateway.Account, stored *store.Notification) (gateway.Notice, error) {
	message := gateway.Message{Query: stored.Query, Body: stored.Body, Header: http.Header{}}
	for name, value := range stored.Headers {
		message.Header.Set(name, value)
	}
	source, _ := netip.ParseAddr(stored.Source) // an unknown source is on no list
	return verify(account, message, source)
}
