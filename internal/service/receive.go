package service

import (
	"context"
	"errors"
	"net/netip"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/wire"
)

// maxMessages bounds what a buyer can store by replaying the signature of their own return.
const maxMessages = 1000

// Receive takes a gateway's notification. It returns once an authentic message and its effects are on disk.
func (s *Service) Receive(ctx context.Context, id payment.AccountID, message gateway.Message, source netip.Addr) (store.Outcome, error) {
	account, err := s.Account(ctx, id)
	if err != nil {
		return "", err
	}
	now := s.Now()
	stored := &store.Notification{
		ID: ids.New[store.NotificationID]("ntf", now), Account: id, Source: source.String(), ReceivedAt: now, Query: message.Query, Body: message.Body,
	}
	notice, err := verify(account, message, source)
	if err != nil {
		return "", err
	}
	err = s.accept(ctx, account, notice, stored)
	return stored.Outcome, err
}

func verify(account *gateway.Account, message gateway.Message, source netip.Addr) (gateway.Notice, error) {
	notice, err := account.Page.ReadNotification(message)
	switch {
	case errors.Is(err, wire.ErrMalformed):
		return notice, &payment.Error{Kind: payment.KindMalformed, Code: "malformed", Message: err.Error()}
	case errors.Is(err, wire.ErrSignature):
		return notice, payment.Forbidden("wrong_signature", "%v", err)
	case errors.Is(err, wire.ErrAccount):
		return notice, payment.Forbidden("wrong_account", "%v", err)
	case err == nil && !account.Accepts(source):
		return notice, payment.Forbidden("wrong_source", "%s is not one of the gateway's addresses", source)
	}
	return notice, err
}

func (s *Service) accept(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) error {
	stored.Reference = notice.Reference
	record, err := s.paymentNamed(ctx, account, notice.Reference)
	if errors.Is(err, store.ErrNotFound) {
		stored.Outcome = store.UnknownReference
		return s.store.Commit(&store.Change{Message: stored}, stored.ReceivedAt)
	} else if err != nil {
		return err
	}
	stored.Payment = record.ID
	return s.update(ctx, record, func(e *edit) error {
		stored.Outcome = hear(e, notice.Translate(e.Payment))
		if e.Messages < maxMessages || stored.Outcome == store.Applied {
			e.Messages++
			e.change.Message = stored
		}
		return nil
	})
}

// paymentNamed does not match a payment from before the account changed gateway or mode.
func (s *Service) paymentNamed(ctx context.Context, account *gateway.Account, reference string) (*store.Record, error) {
	record, err := s.store.PaymentByReference(ctx, account.ID, reference)
	if err == nil && !owns(account, record.Payment) {
		return nil, store.ErrNotFound
	}
	return record, err
}

// hear applies what a message proves, and notes what it only claims.
func hear(e *edit, observations []payment.Observation) store.Outcome {
	if len(observations) == 0 {
		return store.Ignored
	}
	outcome := store.Repeated
	for _, seen := range observations {
		switch {
		case !seen.Doubtful:
			if e.Observe(e.now, seen) {
				outcome = store.Applied
			}
		case !e.Knows(seen.Transaction):
			e.Doubt(seen, e.now)
			outcome = store.Unproven
		}
	}
	if outcome == store.Applied && slices.ContainsFunc(observations, func(seen payment.Observation) bool {
		return seen.Kind == payment.KindCharge && seen.State.HoldsMoney() && !e.Counts(seen.Transaction)
	}) {
		return store.AmountMismatch
	}
	return outcome
}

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
