package console

import (
	"strings"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/page"
)

type notificationsPage struct {
	Refused  bool
	Messages []message
	Next     string
}

func (c *console) notifications(v *visit) (page.Response, error) {
	query := payments.NotificationQuery{Listing: v.listing(), Outcome: store.UnknownReference, CutTo: maxRawShown}
	if v.Value("outcome") == string(store.Refused) {
		query.Outcome = store.Refused
	}
	found, err := c.Inbox.List(v.r.Context(), v.Caller, query)
	return v.show("notifications.html", notificationsPage{query.Outcome == store.Refused, view.Each(found.Items, readable), found.Next}), err
}

func (c *console) replay(v *visit) (page.Response, error) {
	stored, err := c.Inbox.Replay(v.r.Context(), v.Caller, store.NotificationID(v.r.PathValue("id")))
	switch {
	case err != nil:
		return c.notifications(c.refuse(v, err))
	case stored.Payment == "":
		return v.redirect("/notifications", "still_unmatched")
	}
	return v.redirect("/payments/"+string(stored.Payment), "replay")
}

type message struct {
	store.Notification
	Raw string
}

func readable(n store.Notification) message {
	return message{n, strings.TrimSpace(string(charset.ToUTF8(n.Query)) + "\n" + string(charset.ToUTF8(n.Body)))}
}
