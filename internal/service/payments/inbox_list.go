package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// NotificationQuery chooses messages. A zero member matches all.
type NotificationQuery struct {
	core.Listing
	Payment payment.ID
	Outcome store.Outcome
	// CutTo shortens each to about so many bytes, if it is set.
	CutTo int
}

// List lists gateways' messages, newest first.
func (s Inbox) List(ctx context.Context, caller access.Caller, q NotificationQuery) (core.Page[store.Notification], error) {
	page, err := caller.Page(q.Listing)
	if err != nil {
		return core.Page[store.Notification]{}, err
	}
	messages, err := s.env.Store.Notifications(ctx, store.NotificationFilter{Page: page, Payment: q.Payment, Outcome: q.Outcome, CutTo: q.CutTo})
	return core.PagedBySize(messages, q.Listing, func(n store.Notification) store.NotificationID { return n.ID }), err
}

// Get reads a gateway's message in the caller's scope.
func (s Inbox) Get(ctx context.Context, caller access.Caller, id store.NotificationID) (store.Notification, error) {
	stored, err := s.env.Store.Notification(ctx, id)
	if err == nil && !caller.Sees(stored.Account) {
		err = store.ErrNotFound
	}
	return stored, core.NotFoundAs(err, "notification")
}
