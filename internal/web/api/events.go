package api

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"reflect"
	"slices"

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

// storedEvent keeps one damaged body from stopping the feed.
func storedEvent(event store.Event) Event {
	if json.Valid(event.Body) {
		return Event{event.Body}
	}
	outline, _ := json.Marshal(webhooks.ReadEvent(event)) // it holds nothing that fails to encode
	return Event{outline}
}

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
