package service

import (
	"context"
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// EventQuery chooses events. A zero member matches all.
type EventQuery struct {
	Listing
	Payment payment.ID
	Type    payment.EventType
}

// Events lists events, oldest first.
func (s *Service) Events(ctx context.Context, caller Caller, q EventQuery) (Page[store.Event], error) {
	page, err := caller.page(q.Listing)
	if err != nil {
		return Page[store.Event]{}, err
	}
	events, err := s.store.Events(ctx, store.EventFilter{Page: page, Payment: q.Payment, Type: q.Type})
	if errors.Is(err, store.ErrNotFound) {
		err = payment.Invalid("after", "names no event")
	}
	return paged(events, q.Listing, func(e store.Event) payment.EventID { return e.ID }), err
}

// Event reads an event in the caller's scope.
func (s *Service) Event(ctx context.Context, caller Caller, id payment.EventID) (store.Event, error) {
	event, err := s.store.Event(ctx, id)
	if err == nil && !caller.Sees(event.Account) {
		err = store.ErrNotFound
	}
	return event, notFoundAs(err, "event")
}
