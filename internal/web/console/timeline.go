package console

import (
	"cmp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

const (
	maxEntries = 100
	// maxRawShown is of each message. The API has all that was kept.
	maxRawShown = 8 << 10
)

// entry is a line of the timeline. One of its pointers is set.
type entry struct {
	At         time.Time
	Attempt    *view.Attempt
	Refund     *view.Refund
	Message    *message
	Activity   *store.Activity
	Event      *store.Event
	Deliveries []webhooks.Delivery
}

func (c *console) timeline(v *visit, p *payment.Payment) (entries []entry, _ error) {
	ctx, listing, shown := v.r.Context(), core.Listing{Limit: maxEntries}, c.Orders.View(v.r.Context(), p)
	messages, messagesErr := c.Inbox.List(ctx, v.Caller, payments.NotificationQuery{Listing: listing, Payment: p.ID, CutTo: maxRawShown})
	for _, n := range messages.Items {
		entries = append(entries, entry{At: n.ReceivedAt, Message: new(readable(n))})
	}
	activity, activityErr := c.Orders.Activity(ctx, v.Caller, p.ID)
	for _, a := range activity {
		entries = append(entries, entry{At: a.At, Activity: &a})
	}
	for _, attempt := range shown.Attempts {
		entries = append(entries, entry{At: attempt.CreatedAt, Attempt: &attempt})
	}
	for _, refund := range shown.Refunds {
		entries = append(entries, entry{At: refund.CreatedAt, Refund: &refund})
	}
	events, err := c.Events.List(ctx, v.Caller, webhooks.EventQuery{Listing: listing, Payment: p.ID, WithoutBodies: true})
	for _, event := range events.Items {
		deliveries, deliveriesErr := c.Events.Deliveries(ctx, v.Caller, event.ID)
		entries, err = append(entries, entry{At: event.CreatedAt, Event: &event, Deliveries: deliveries}), cmp.Or(err, deliveriesErr)
	}
	// Stable, so that of things that happened in one commit the cause comes first.
	slices.SortStableFunc(entries, func(a, b entry) int { return a.At.Compare(b.At) })
	return entries, cmp.Or(messagesErr, activityErr, err)
}
