package api

import (
	"context"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

func (a *api) registerDeliveries() {
	handle(a, route{"listDeliveries", http.MethodGet, "/v1/events/{id}/deliveries", "List an event's webhooks, with every try", 0}, a.listEventDeliveries)
	handle(a, route{"listAllDeliveries", http.MethodGet, "/v1/deliveries", "List the deliveries of all events, newest first", 0}, a.listAllDeliveries)
}

// Delivery is the sending of an event to one webhook.
type Delivery struct {
	ID        store.DeliveryID    `json:"id"`
	Event     payment.EventID     `json:"event"`
	Payment   payment.ID          `json:"payment"`
	Account   payment.AccountID   `json:"account"`
	Webhook   string              `json:"webhook" doc:"Its name"`
	WebhookID store.WebhookID     `json:"webhook_id,omitempty" doc:"Absent once the webhook has left the settings"`
	Status    store.DeliveryState `json:"status" doc:"pending, delivered or failed"`
	Tries     []store.Try         `json:"tries"`
	NextTryAt time.Time           `json:"next_try_at,omitzero" required:"false" doc:"While it is pending"`
	CreatedAt time.Time           `json:"created_at"`
}

func delivery(d webhooks.Delivery) Delivery {
	return Delivery{
		ID: d.ID, Event: d.Event, Payment: d.Payment, Account: d.Account, Webhook: d.Endpoint, WebhookID: d.Webhook,
		Status: d.State, Tries: d.Tries, NextTryAt: d.DueAt, CreatedAt: d.CreatedAt,
	}
}

func (a *api) listEventDeliveries(ctx context.Context, caller access.Caller, in *eventPath) (List[Delivery], error) {
	deliveries, err := a.Events.Deliveries(ctx, caller, in.ID)
	return unpaged(deliveries, delivery), err
}

type deliveriesQuery struct {
	Paging
	State   store.DeliveryState `query:"state" enum:"pending,delivered,failed" doc:"failed leaves out those whose event was sent again"`
	Webhook string              `query:"webhook" doc:"Its id or its name"`
}

func (a *api) listAllDeliveries(ctx context.Context, caller access.Caller, in *deliveriesQuery) (List[Delivery], error) {
	page, err := a.Endpoints.Deliveries(ctx, caller, webhooks.DeliveryQuery{Listing: in.listing(), State: in.State, Webhook: in.Webhook})
	return list(page, delivery), err
}
