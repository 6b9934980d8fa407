package webhooks

import (
	"context"
	"encoding/json"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// This file has what a person can have sent now.

// Resend delivers an event again, under the same id, to every webhook that takes it.
func (s *Events) Resend(ctx context.Context, caller access.Caller, id payment.EventID) (store.Event, error) {
	if err := caller.CanWrite(); err != nil {
		return store.Event{}, err
	}
	event, err := s.Get(ctx, caller, id)
	if err != nil {
		return event, err
	}
	known, err := s.endpoints.current(ctx)
	if err != nil {
		return event, err
	}
	now := s.env.Now()
	change := &store.Change{Deliveries: deliveriesTo(known.taking(event), event, now)}
	if len(change.Deliveries) == 0 {
		return event, payment.Conflict("no_webhook", "no webhook takes this event")
	}
	earlier, err := s.env.Store.Deliveries(ctx, id)
	if err != nil {
		return event, err
	}
	for _, delivery := range earlier {
		if e := known.byLane[delivery.Endpoint]; e == nil || !e.Disabled {
			change.Replace(delivery.ID)
		}
	}
	change.Activity = []store.Activity{{Subject: string(event.Payment), Action: "resend", By: caller.Name, Detail: string(event.Type), At: now}}
	return event, once.Commit(ctx, s.env, change, "events/"+string(id))
}

// Resend tries now all of an endpoint's failed and waiting deliveries that were made since a time, and counts them.
func (s *Endpoints) Resend(ctx context.Context, caller access.Caller, id store.WebhookID, since time.Time) (resent int, _ error) {
	e, err := s.findToSend(ctx, caller, id)
	if err != nil {
		return 0, err
	}
	if e.Disabled {
		return 0, payment.Conflict("webhook_disabled", "the webhook is disabled; enable it first")
	}
	// A backlog half resent would be harder to explain than a whole one.
	ctx = context.WithoutCancel(ctx)
	if resent, err = s.env.Store.Revive(ctx, e.lane(), since, s.env.Now()); err != nil {
		return resent, err
	}
	if !e.added {
		inherited, err := s.inheritFailed(ctx, e, since)
		if err != nil {
			return resent, err
		}
		resent += inherited
	}
	change := &store.Change{Activity: []store.Activity{{Subject: string(id), Action: "resend_all", By: caller.Name, Detail: strconv.Itoa(resent), At: s.env.Now()}}}
	return resent, once.Commit(ctx, s.env, change, "webhooks/"+string(id))
}

// ResendAll is Resend for each enabled endpoint in the caller's scope.
func (s *Endpoints) ResendAll(ctx context.Context, caller access.Caller) error {
	if err := caller.CanWrite(); err != nil {
		return err
	}
	known, err := s.current(ctx)
	if err != nil {
		return err
	}
	backlogs, err := s.env.Store.CountUndelivered(ctx, caller.Accounts)
	for _, e := range known.all {
		_, hasBacklog := backlogs[e.lane()]
		mayInherit := !e.added
		if err == nil && e.isWithin(caller) && !e.Disabled && (hasBacklog || mayInherit) {
			_, err = s.Resend(ctx, caller, e.ID, time.Time{})
		}
	}
	return err
}

// Test posts a webhook.test event and gives the reply. The event is not stored, and is not tried again.
func (s *Endpoints) Test(ctx context.Context, caller access.Caller, id store.WebhookID) (store.Try, error) {
	e, err := s.findToSend(ctx, caller, id)
	if err != nil {
		return store.Try{}, err
	}
	now := s.env.Now()
	test := view.TestEvent{ID: ids.New[payment.EventID]("evt", now), Type: view.EventTest, Timestamp: now}
	test.Data.Webhook = string(id)
	body, err := json.Marshal(test)
	if err != nil {
		return store.Try{}, err
	}
	r := s.poster.try(ctx, e, store.Event{ID: test.ID, Body: body}, now)
	if !r.Succeeded() {
		return r.Try, nil
	}
	var change store.Change
	change.EndpointAnswered(e.lane(), s.env.Now())
	return r.Try, s.env.Store.Commit(&change, s.env.Now())
}

func (s *Endpoints) findToSend(ctx context.Context, caller access.Caller, id store.WebhookID) (*endpoint, error) {
	if err := caller.CanWrite(); err != nil {
		return nil, err
	}
	return s.find(ctx, caller, id)
}
