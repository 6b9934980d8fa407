package api

import (
	"context"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
)

func (a *api) registerNotifications() {
	handle(a, route{"listNotifications", http.MethodGet, "/v1/notifications", "List gateways' messages, newest first", 0}, a.listNotifications)
	handle(a, route{"replayNotification", http.MethodPost, "/v1/notifications/{id}/replay", "Check a refused or unmatched message again", 0}, a.replayNotification)
	handle(a, route{"replayRefused", http.MethodPost, "/v1/accounts/{id}/replay-refused", "Check all of an account's refused messages again", 0}, a.replayRefused)
}

// Notification is a gateway's message and what came of it.
type Notification struct {
	ID               store.NotificationID `json:"id"`
	Account          payment.AccountID    `json:"account"`
	Payment          payment.ID           `json:"payment,omitempty"`
	GatewayReference string               `json:"gateway_reference,omitempty"`
	Outcome          store.Outcome        `json:"outcome" doc:"applied, repeated, amount_mismatch, queried, unproven, unknown_reference, ignored or refused; more may appear"`
	Cause            string               `json:"cause,omitempty"`
	SourceIP         string               `json:"source_ip" doc:"The sender's address"`
	Query            string               `json:"query,omitempty"`
	Headers          map[string]string    `json:"headers,omitempty" doc:"Those that the gateway signs"`
	Body             string               `json:"body"`
	ReceivedAt       time.Time            `json:"received_at"`
}

func notification(n store.Notification) Notification {
	return Notification{
		ID: n.ID, Account: n.Account, Payment: n.Payment, GatewayReference: n.Reference, Outcome: n.Outcome, Cause: n.Cause,
		SourceIP: n.Source, Query: string(charset.ToUTF8(n.Query)), Headers: n.Headers, Body: string(charset.ToUTF8(n.Body)), ReceivedAt: n.ReceivedAt,
	}
}

type notificationsQuery struct {
	Paging
	Payment payment.ID    `query:"payment"`
	Outcome store.Outcome `query:"outcome" doc:"Refused messages are listed only if asked for"`
}

func (a *api) listNotifications(ctx context.Context, caller access.Caller, in *notificationsQuery) (List[Notification], error) {
	page, err := a.Inbox.List(ctx, caller, payments.NotificationQuery{Listing: in.listing(), Payment: in.Payment, Outcome: in.Outcome})
	return list(page, notification), err
}

type notificationPath struct {
	ID store.NotificationID `path:"id"`
}

func (a *api) replayNotification(ctx context.Context, caller access.Caller, in *notificationPath) (Notification, error) {
	stored, err := a.Inbox.Replay(ctx, caller, in.ID)
	return notification(stored), err
}

// ReplayResult counts the messages that now hold, and those that still do not.
type ReplayResult struct {
	Accepted int `json:"accepted"`
	Refused  int `json:"refused"`
}

func (a *api) replayRefused(ctx context.Context, caller access.Caller, in *AccountPath) (ReplayResult, error) {
	accepted, refused, err := a.Inbox.ReplayAll(ctx, caller, in.ID)
	return ReplayResult{accepted, refused}, err
}
