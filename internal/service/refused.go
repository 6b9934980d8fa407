package service

import (
	"cmp"
	"context"
	"errors"
	"net/netip"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/throttle"
)

// maxRefusedSize is several times a real message.
const maxRefusedSize = 32 << 10

// refusals bounds the writes that strangers can cause.
type refusals struct {
	bySource throttle.ByAddress
	inAll    *rate.Limiter
}

func newRefusals() *refusals {
	return &refusals{throttle.ByAddress{Every: 200 * time.Millisecond, Burst: 50}, rate.NewLimiter(25, 100)}
}

// keepRefused stores a message that failed its proof, in case the fault is in the account's settings.
func (s *Service) keepRefused(ctx context.Context, stored *store.Notification, source netip.Addr, refusal error) {
	cause, ok := errors.AsType[*payment.Error](refusal)
	if !ok || cause.Kind != payment.KindForbidden || len(stored.Body)+len(stored.Query) > maxRefusedSize ||
		!s.refusals.bySource.Allow(source, stored.ReceivedAt) || !s.refusals.inAll.AllowN(stored.ReceivedAt, 1) {
		return
	}
	stored.Outcome, stored.Cause = store.Refused, cause.Code
	if err := s.store.Commit(&store.Change{Message: stored}, stored.ReceivedAt); err != nil {
		s.log.ErrorContext(ctx, "a refused notification was not kept", "error", err)
	}
}

// Notification reads a gateway's message in the caller's scope.
func (s *Service) Notification(ctx context.Context, caller Caller, id store.NotificationID) (store.Notification, error) {
	stored, err := s.store.Notification(ctx, id)
	if err == nil && !caller.Sees(stored.Account) {
		err = store.ErrNotFound
	}
	return stored, named(err, "notification")
}

// Replay checks a refused or unmatched message again, under today's settings, and applies it if it now holds.
func (s *Service) Replay(ctx context.Context, caller Caller, id store.NotificationID) (store.Notification, error) {
	stored, err := s.Notification(ctx, caller, id)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return stored, err
	}
	if stored.Payment != "" {
		return stored, payment.Conflict("already_applied", "the notification has been applied to %s", stored.Payment)
	}
	account, err := s.Account(ctx, stored.Account)
	if err == nil {
		err = s.replay(withoutTicket(ctx), account, &stored)
	}
	if isKind(err, payment.KindForbidden) || isKind(err, payment.KindMalformed) {
		err = payment.Conflict("still_refused", "the notification is still refused: %v", err)
	}
	return stored, err
}

// ReplayAll replays an account's refused messages, oldest first, and counts those that now hold and those that do not.
func (s *Service) ReplayAll(ctx context.Context, caller Caller, id payment.AccountID) (accepted, refused int, err error) {
	if _, err := s.AccountFor(ctx, caller, id); err != nil {
		return 0, 0, err
	}
	messages, err := s.store.Notifications(ctx, store.NotificationFilter{
		Page: store.Page{Accounts: []payment.AccountID{id}, Limit: store.MaxRefused}, Outcome: store.Refused,
	})
	for _, stored := range slices.Backward(messages) {
		switch _, err := s.Replay(ctx, caller, stored.ID); {
		case err == nil:
			accepted++
		case isKind(err, payment.KindConflict) || isKind(err, payment.KindNotFound):
			refused++
		default:
			return accepted, refused, err
		}
	}
	return accepted, refused, err
}
