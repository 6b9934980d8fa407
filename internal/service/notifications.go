package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// NotificationQuery chooses messages. A zero member matches all.
type NotificationQuery struct {
	Listing
	Payment payment.ID
	Outcome store.Outcome
}

// Notifications lists gateways' messages, newest first.
func (s *Service) Notifications(ctx context.Context, caller Caller, q NotificationQuery) (Page[store.Notification], error) {
	page, err := caller.page(q.Listing)
	if err != nil {
		return Page[store.Notification]{}, err
	}
	messages, err := s.store.Notifications(ctx, store.NotificationFilter{Page: page, Payment: q.Payment, Outcome: q.Outcome})
	return paged(messages, q.Listing, func(n store.Notification) store.NotificationID { return n.ID }), err
}

// Notification reads a gateway's message in the caller's scope.
func (s *Service) Notification(ctx context.Context, caller Caller, id store.NotificationID) (store.Notification, error) {
	stored, err := s.store.Notification(ctx, id)
	if err == nil && !caller.Sees(stored.Account) {
		err = store.ErrNotFound
	}
	return stored, notFoundAs(err, "notification")
}
