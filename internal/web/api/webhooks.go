package api

import (
	"context"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

func (a *api) registerWebhooks() {
	handle(a, route{"addWebhook", http.MethodPost, "/v1/webhooks", "Add a webhook endpoint", http.StatusCreated}, a.addWebhook)
	handle(a, route{"listWebhooks", http.MethodGet, "/v1/webhooks", "List the webhook endpoints within the key's accounts", 0}, a.listWebhooks)
	handle(a, route{"getWebhook", http.MethodGet, "/v1/webhooks/{id}", "Read a webhook endpoint", 0}, a.getWebhook)
	handle(a, route{"editWebhook", http.MethodPatch, "/v1/webhooks/{id}", "Change, disable or enable an added endpoint", 0}, a.editWebhook)
	handle(a, route{"deleteWebhook", http.MethodDelete, "/v1/webhooks/{id}", "Delete an added endpoint", http.StatusOK}, a.deleteWebhook)
	handle(a, route{"testWebhook", http.MethodPost, "/v1/webhooks/{id}/test", "Send a webhook.test event, and get the reply", 0}, a.testWebhook)
	handle(a, route{"rotateWebhook", http.MethodPost, "/v1/webhooks/{id}/rotate", "Draw a new secret; the old one also signs for a day", 0}, a.rotateWebhook)
	handle(a, route{"resendWebhook", http.MethodPost, "/v1/webhooks/{id}/resend", "Try all its failed and waiting deliveries now", 0}, a.resendWebhook)
}

// Webhook is an endpoint to which events are posted.
type Webhook struct {
	ID           store.WebhookID     `json:"id"`
	Name         string              `json:"name"`
	URL          string              `json:"url" doc:"Only the scheme and host for a key that could not have set it"`
	Accounts     []payment.AccountID `json:"accounts,omitempty" doc:"Absent for all"`
	Events       []payment.EventType `json:"events,omitempty" doc:"Absent for all"`
	Managed      bool                `json:"managed" doc:"Added through the API or the console, and not in the settings file"`
	Disabled     bool                `json:"disabled" doc:"It gets no new events, and its backlog waits"`
	FailingSince time.Time           `json:"failing_since,omitzero" required:"false" doc:"The first failure since its last success"`
	Pending      int                 `json:"pending_deliveries"`
	Failed       int                 `json:"failed_deliveries"`
	Secret       string              `json:"secret,omitempty" doc:"Only in the first answer that adds it or rotates it"`
	Resent       *int                `json:"resent,omitempty" doc:"How many deliveries a resend made due"`
	CreatedAt    time.Time           `json:"created_at,omitzero" required:"false" doc:"Of an added one"`
}

func webhook(w webhooks.Webhook) Webhook {
	return Webhook{
		ID: w.ID, Name: w.Name, URL: w.URL, Accounts: w.Accounts, Events: w.Events, Managed: w.Added, Disabled: w.Disabled,
		FailingSince: w.FailingSince, Pending: w.Waiting, Failed: w.Failed, Secret: w.Secret, CreatedAt: w.CreatedAt,
	}
}

// WebhookRequest adds an endpoint.
type WebhookRequest struct {
	URL      string              `json:"url" doc:"https at a public address, or else inside the setting webhook_networks"`
	Name     string              `json:"name,omitempty" doc:"By default the URL's scheme and host"`
	Accounts []payment.AccountID `json:"accounts,omitempty" doc:"By default, or as [\"*\"], all those of the key"`
	Events   []payment.EventType `json:"events,omitempty" doc:"By default, or as [\"*\"], all types"`
}

func (a *api) addWebhook(ctx context.Context, caller access.Caller, in *struct{ Body WebhookRequest }) (Webhook, error) {
	added, err := a.Endpoints.Add(ctx, caller, webhooks.Form{URL: &in.Body.URL, Name: &in.Body.Name, Accounts: in.Body.Accounts, Events: in.Body.Events})
	return webhook(added), err
}

func (a *api) listWebhooks(ctx context.Context, caller access.Caller, in *Paging) (List[Webhook], error) {
	page, err := a.Endpoints.List(ctx, caller, in.listing())
	return list(page, webhook), err
}

// WebhookPath is embedded in the input of every operation on one endpoint.
type WebhookPath struct {
	ID store.WebhookID `path:"id"`
}

func (a *api) getWebhook(ctx context.Context, caller access.Caller, in *WebhookPath) (Webhook, error) {
	found, err := a.Endpoints.Get(ctx, caller, in.ID)
	return webhook(found), err
}

// WebhookEditRequest changes the members that it has.
type WebhookEditRequest struct {
	URL      *string             `json:"url,omitempty"`
	Name     *string             `json:"name,omitempty"`
	Accounts []payment.AccountID `json:"accounts,omitempty" doc:"[\"*\"] means all those of the key"`
	Events   []payment.EventType `json:"events,omitempty" doc:"[\"*\"] means all types"`
	Disabled *bool               `json:"disabled,omitempty"`
}

type editWebhookInput struct {
	WebhookPath
	Body WebhookEditRequest
}

func (a *api) editWebhook(ctx context.Context, caller access.Caller, in *editWebhookInput) (Webhook, error) {
	edited, err := a.Endpoints.Edit(ctx, caller, in.ID, webhooks.Form(in.Body))
	return webhook(edited), err
}

func (a *api) deleteWebhook(ctx context.Context, caller access.Caller, in *WebhookPath) (Webhook, error) {
	deleted, err := a.Endpoints.Delete(ctx, caller, in.ID)
	return webhook(deleted), err
}

func (a *api) rotateWebhook(ctx context.Context, caller access.Caller, in *WebhookPath) (Webhook, error) {
	rotated, err := a.Endpoints.Rotate(ctx, caller, in.ID)
	return webhook(rotated), err
}

// WebhookTest is the endpoint's reply to a test event.
type WebhookTest struct {
	Delivered bool `json:"delivered" doc:"It answered 2xx"`
	store.Try
}

func (a *api) testWebhook(ctx context.Context, caller access.Caller, in *WebhookPath) (WebhookTest, error) {
	try, err := a.Endpoints.Test(ctx, caller, in.ID)
	return WebhookTest{try.Succeeded(), try}, err
}

// ResendRequest narrows a resend.
type ResendRequest struct {
	Since string `json:"since,omitempty" doc:"A time with its zone, or a UTC date. Earlier deliveries are left as they are"`
}

type resendWebhookInput struct {
	WebhookPath
	Body ResendRequest `required:"false"`
}

func (a *api) resendWebhook(ctx context.Context, caller access.Caller, in *resendWebhookInput) (Webhook, error) {
	since, err := readTime("since", gateway.Trim(in.Body.Since))
	if err != nil {
		return Webhook{}, err
	}
	resent, err := a.Endpoints.Resend(ctx, caller, in.ID, since)
	if err != nil {
		return Webhook{}, err
	}
	shown, err := a.getWebhook(ctx, caller, &in.WebhookPath)
	shown.Resent = &resent
	return shown, err
}
