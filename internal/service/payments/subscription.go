package payments

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// Subscription reads a subscription's first payment, which holds its terms.
func (s Orders) Subscription(ctx context.Context, caller access.Caller, id payment.SubscriptionID) (*store.Record, error) {
	first, err := s.paymentInScope(ctx, caller, id.First())
	if core.IsKind(err, payment.KindNotFound) || err == nil && (first.Terms == nil || first.Subscription != id) {
		return nil, payment.NotFound("subscription")
	}
	return first, err
}

// Subscriptions lists subscriptions' first payments, newest first.
func (s Orders) Subscriptions(ctx context.Context, caller access.Caller, l core.Listing, reference string) (core.Page[*store.Record], error) {
	if strings.HasPrefix(l.Cursor, "sub") {
		l.Cursor = string(payment.SubscriptionID(l.Cursor).First())
	}
	page, err := caller.Page(l)
	if err != nil {
		return core.Page[*store.Record]{}, err
	}
	records, err := s.env.Store.Payments(ctx, store.PaymentFilter{Page: page, Reference: reference, StartsSubscription: true})
	found := core.PagedBySize(records, l, func(r *store.Record) payment.SubscriptionID { return r.Subscription })
	// Its terms cannot be shown. Its first payment is listed among the payments, and flagged.
	found.Items = slices.DeleteFunc(found.Items, func(r *store.Record) bool { return r.Unreadable })
	return found, err
}

// CancelSubscription stops further charges. If the gateway cannot be told now, it is told later.
func (s Orders) CancelSubscription(ctx context.Context, caller access.Caller, id payment.SubscriptionID) (*store.Record, error) {
	if _, err := s.Subscription(ctx, caller, id); err != nil {
		return nil, err
	}
	first, account, err := s.paymentAndAccount(ctx, caller, id.First(), gateway.CanSubscribe)
	if err != nil {
		return nil, err
	}
	err = s.updateAlways(ctx, first, func(e *edit) {
		e.subject = "subscriptions/" + string(id)
		e.CancelSubscription(e.now)
	})
	if err != nil {
		return nil, err
	}
	return first, s.stopIfDue(ctx, first, account)
}

// stopIfDue needs no sending mark: stopping twice does no harm.
func (s *engine) stopIfDue(ctx context.Context, first *store.Record, account *gateway.Account) error {
	if !first.IsDue(payment.TaskStop, s.env.Now()) {
		return nil
	}
	var stopped []string
	for _, token := range first.RunningTokens() {
		err := account.Need(gateway.CanSubscribe)
		if err == nil {
			err = account.Subscriber.StopSubscription(ctx, first.Subscription, token)
		}
		if err != nil {
			s.env.Log.WarnContext(ctx, "a subscription was not stopped yet", "subscription", first.Subscription, "error", err)
			continue
		}
		stopped = append(stopped, token)
	}
	return s.updateAlways(ctx, first, func(e *edit) { e.RecordStopped(stopped, e.now) })
}

// fileRecurrences applies what a query of a subscription's first payment told of its later charges.
func (s *engine) fileRecurrences(ctx context.Context, first *payment.Payment, answer []payment.Observation) error {
	for _, seen := range answer {
		if !seen.Recurring || seen.Foreign {
			continue
		}
		seen.Recurring = false
		seen.Reference = ""
		charge := cmp.Or(seen.Parent, seen.ID)
		record, err := s.env.Store.PaymentByReference(ctx, first.Account, string(charge))
		if errors.Is(err, store.ErrNotFound) && seen.Kind == payment.KindCharge {
			record = &store.Record{Payment: first.Recurrence(ids.New[payment.ID]("pay", s.env.Now()), newToken(), charge, s.env.Now())}
			err = nil
		}
		if err == nil {
			err = s.updateAlways(once.Aside(ctx), record, func(e *edit) { e.Observe(e.now, seen) })
		}
		if err := unlessDamaged(core.UnlessNotFound(err)); err != nil {
			return err
		}
	}
	return nil
}
