package console

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/page"
)

const maxEntries = 100

type paymentPage struct {
	*payment.Payment
	Charge   *payment.Transaction
	Actions  []string
	Timeline []entry
	// Waiting is set for a call that the gateway took long ago and has not finished, which a person may settle.
	Waiting bool
}

// entry is a line of the timeline. One of its pointers is set.
type entry struct {
	At         time.Time
	Attempt    *view.Attempt
	Refund     *view.Refund
	Message    *message
	Activity   *store.Activity
	Event      *store.Event
	Deliveries []store.Delivery
}

type message struct {
	store.Notification
	Raw string
}

func readable(n store.Notification) message {
	return message{n, strings.TrimSpace(string(charset.ToUTF8(n.Query)) + "\n" + string(charset.ToUTF8(n.Body)))}
}

func (c *console) payment(v *visit) (page.Response, error) {
	record, err := c.service.Payment(v.r.Context(), v.Caller, payment.ID(v.r.PathValue("id")))
	if err != nil {
		return page.Response{}, err
	}
	p := record.Payment
	v.Locale = v.At(p.Account)
	data := paymentPage{Payment: p, Charge: p.TellingCharge(), Actions: offeredActions(v, p)}
	data.Waiting = p.HasStalledCall(c.service.Now())
	data.Timeline, err = c.timeline(v, p)
	return v.show("payment.html", data), err
}

func offeredActions(v *visit, p *payment.Payment) (actions []string) {
	i := slices.IndexFunc(v.Accounts, func(a *gateway.Account) bool { return a.ID == p.Account })
	if i < 0 || v.Caller.ReadOnly {
		return nil
	}
	can := func(capability gateway.Capability) bool { return v.Accounts[i].Need(capability) == nil }
	for _, action := range []struct {
		name    string
		applies bool
	}{
		{"capture", p.Status == payment.Authorized && can(gateway.CanHold)},
		{"refund", len(p.Refundable()) > 0 && can(gateway.CanRefund)},
		{"sync", can(gateway.CanQuery)},
		{"cancel", p.Held() != nil && can(gateway.CanHold) || slices.Contains([]payment.Status{payment.Open, payment.Declined, payment.Pending}, p.Status)},
	} {
		if action.applies {
			actions = append(actions, action.name)
		}
	}
	return actions
}

func (c *console) timeline(v *visit, p *payment.Payment) (entries []entry, _ error) {
	ctx, listing, shown := v.r.Context(), service.Listing{Limit: maxEntries}, c.service.View(v.r.Context(), p)
	messages, messagesErr := c.service.Notifications(ctx, v.Caller, service.NotificationQuery{Listing: listing, Payment: p.ID})
	for _, n := range messages.Items {
		entries = append(entries, entry{At: n.ReceivedAt, Message: new(readable(n))})
	}
	activity, activityErr := c.service.Activity(ctx, v.Caller, p.ID)
	for _, a := range activity {
		entries = append(entries, entry{At: a.At, Activity: &a})
	}
	for _, attempt := range shown.Attempts {
		entries = append(entries, entry{At: attempt.CreatedAt, Attempt: &attempt})
	}
	for _, refund := range shown.Refunds {
		entries = append(entries, entry{At: refund.CreatedAt, Refund: &refund})
	}
	events, err := c.service.Events(ctx, v.Caller, service.EventQuery{Listing: listing, Payment: p.ID})
	for _, event := range events.Items {
		deliveries, deliveriesErr := c.service.Deliveries(ctx, v.Caller, event.ID)
		entries, err = append(entries, entry{At: event.CreatedAt, Event: &event, Deliveries: deliveries}), cmp.Or(err, deliveriesErr)
	}
	// Stable, so that of things that happened in one commit the cause comes first.
	slices.SortStableFunc(entries, func(a, b entry) int { return a.At.Compare(b.At) })
	return entries, cmp.Or(messagesErr, activityErr, err)
}
