package api

import (
	"cmp"
	"context"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

func (a *api) registerEvents() {
	handle(a, route{"listEvents", http.MethodGet, "/v1/events", "List events, oldest first", 0}, a.listEvents)
	handle(a, route{"getEvent", http.MethodGet, "/v1/events/{id}", "Read an event", 0}, a.getEvent)
	handle(a, route{"listDeliveries", http.MethodGet, "/v1/events/{id}/deliveries", "List an event's webhooks, with every try", 0}, a.listDeliveries)
	handle(a, route{"resendEvent", http.MethodPost, "/v1/events/{id}/resend", "Deliver an event again", 0}, a.resendEvent)
}

// Event is an event's JSON as it was published.
type Event struct{ body []byte }

// MarshalJSON implements json.Marshaler.
func (e Event) MarshalJSON() ([]byte, error) { return e.body, nil }

// Schema implements huma.SchemaProvider.
func (Event) Schema(registry huma.Registry) *huma.Schema {
	return registry.Schema(reflect.TypeFor[view.Event](), true, "")
}

func storedEvent(event store.Event) Event { return Event{event.Body} }

type eventsQuery struct {
	Paging
	After   string            `query:"after" doc:"The id of the last event that you handled"`
	Payment payment.ID        `query:"payment"`
	Type    payment.EventType `query:"type"`
}

func (a *api) listEvents(ctx context.Context, caller access.Caller, in *eventsQuery) (List[Event], error) {
	if in.Type != "" && !slices.Contains(payment.EventTypes(), in.Type) {
		return List[Event]{}, payment.Invalid("type", "must be one of %v", payment.EventTypes())
	}
	in.Cursor = cmp.Or(in.Cursor, in.After)
	page, err := a.Events.List(ctx, caller, webhooks.EventQuery{Listing: in.listing(), Payment: in.Payment, Type: in.Type})
	return list(page, storedEvent), err
}

type eventPath struct {
	ID payment.EventID `path:"id"`
}

func (a *api) getEvent(ctx context.Context, caller access.Caller, in *eventPath) (Event, error) {
	event, err := a.Events.Get(ctx, caller, in.ID)
	return storedEvent(event), err
}

func (a *api) resendEvent(ctx context.Context, caller access.Caller, in *eventPath) (Event, error) {
	event, err := a.Events.Resend(ctx, caller, in.ID)
	return storedEvent(event), err
}

// Delivery is the sending of an event to one webhook.
type Delivery struct {
	ID        store.DeliveryID    `json:"id"`
	Webhook   string              `json:"webhook" doc:"Its name in the settings; by default its URL"`
	Status    store.DeliveryState `json:"status" doc:"pending, delivered or failed"`
	Tries     []store.Try         `json:"tries"`
	NextTryAt time.Time           `json:"next_try_at,omitzero" required:"false" doc:"While it is pending"`
	CreatedAt time.Time           `json:"created_at"`
}

func (a *api) listDeliveries(ctx context.Context, caller access.Caller, in *eventPath) (List[Delivery], error) {
	deliveries, err := a.Events.Deliveries(ctx, caller, in.ID)
	return unpaged(deliveries, func(d store.Delivery) Delivery {
		return Delivery{d.ID, d.Endpoint, d.State, d.Tries, d.DueAt, d.CreatedAt}
	}), err
}
