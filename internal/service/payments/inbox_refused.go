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
func (s *engine) keepRefused(ctx context.Context, stored *store.Notification, source netip.Addr, refusal error) {
	cause, ok := errors.AsType[*payment.Error](refusal)
	if !ok || cause.Kind != payment.KindForbidden || len(stored.Body)+len(stored.Query) > maxRefusedSize ||
		!s.refusals.bySource.Allow(source, stored.ReceivedAt) || !s.refusals.inAll.AllowN(stored.ReceivedAt, 1) {
		return
	}
	stored.Outcome = store.Refused
	stored.Cause = cause.Code
	if err := s.env.Store.Commit(&store.Change{Message: stored}, stored.ReceivedAt); err != nil {
		s.env.Log.ErrorContext(ctx, "a refused notification was not kept", "error", err)
	}
}
