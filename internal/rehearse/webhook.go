package rehearse

import (
	"context"
	"fmt"
	"slices"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
)

// checkWebhooks waits for the first try at each endpoint. An event and its deliveries are stored with the payment.
func (r *rehearsal) checkWebhooks(ctx context.Context, p view.Payment) {
	var deliveries []api.Delivery
	var isRead bool
	poll(ctx, r.patience(), func() bool {
		for _, event := range list[view.Event](ctx, r.service, "/v1/events?type=payment.paid&payment="+string(p.ID)) {
			page, err := get[api.List[api.Delivery]](ctx, r.service, "/v1/events/"+string(event.ID)+"/deliveries")
			deliveries = page.Data
			isRead = err == nil
		}
		return isRead && !slices.ContainsFunc(deliveries, func(d api.Delivery) bool { return len(d.Tries) == 0 })
	})
	switch {
	case ctx.Err() != nil:
		return
	case !isRead:
		r.note(Fault, "service.lost", r.service.URL)
		r.giveUp()
	case len(deliveries) == 0:
		r.note(Skipped, "webhook.none")
	}
	for _, delivery := range deliveries {
		r.checkDelivery(delivery)
	}
}

func (r *rehearsal) checkDelivery(d api.Delivery) {
	if len(d.Tries) == 0 {
		r.note(Fault, "webhook.untried", d.Webhook)
		return
	}
	switch last := d.Tries[len(d.Tries)-1]; {
	case last.Succeeded():
		r.note(OK, "webhook.ok", d.Webhook, last.Status, fmt.Sprint(last.Millis, " ms"))
	case last.Status == 0:
		r.note(Fault, "webhook.unreachable", d.Webhook, last.Error)
	default:
		r.note(Fault, "webhook.refused", d.Webhook, last.Status, Mark)
	}
}
