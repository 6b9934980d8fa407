package payments

import (
	"context"
	"errors"
	"net/netip"
	"time"

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/throttle"
)

// These causes are ours, and not the message's. Such a message gets 503, and is replayed once the cause is gone.
var (
	errAccountMissing = &payment.Error{Kind: payment.KindUnavailable, Code: "account_missing", Message: "this account is not in the settings at present; try again"}
	errPaymentDamaged = &payment.Error{Kind: payment.KindUnavailable, Code: "payment_damaged"}
)

// refusals bounds the writes that strangers can cause.
type refusals struct {
	bySource throttle.ByAddress
	inAll    *rate.Limiter
}

func newRefusals() *refusals {
	return &refusals{throttle.ByAddress{Every: 200 * time.Millisecond, Burst: 50}, rate.NewLimiter(25, 100)}
}

// keepRefused stores a message that failed its proof, in case the fault is in the account's settings.
func (s *engine) keepRefused(ctx context.Context, stored *store.Notification, source netip.Addr, refusal error) {
	cause, ok := errors.AsType[*payment.Error](refusal)
	if !ok || cause.Kind == payment.KindMalformed || stored.Size() > maxKeptSize {
		return
	}
	if !s.refusals.bySource.Allow(source, stored.ReceivedAt) || !s.refusals.inAll.AllowN(stored.ReceivedAt, 1) {
		return
	}
	stored.Outcome = store.Refused
	stored.Payment = ""
	stored.Cause = cause.Code
	if err := s.env.Store.Commit(&store.Change{Message: stored}, stored.ReceivedAt); err != nil {
		s.env.Log.ErrorContext(ctx, "a refused notification was not kept", "error", err)
	}
}

// keepForMissingAccount returns nil for an account that never had a payment, whose messages are nobody's.
func (s *engine) keepForMissingAccount(ctx context.Context, stored *store.Notification, source netip.Addr) error {
	if known, err := s.env.Store.HasPayments(ctx, stored.Account); !known {
		return err
	}
	s.keepRefused(ctx, stored, source, errAccountMissing)
	s.metrics.Notification(stored.Account, store.Refused)
	return errAccountMissing
}

func (s *engine) keepForDamagedPayment(ctx context.Context, stored *store.Notification, source netip.Addr, failure error) {
	if _, damaged := damageIn(failure); damaged {
		s.keepRefused(ctx, stored, source, errPaymentDamaged)
	}
}
