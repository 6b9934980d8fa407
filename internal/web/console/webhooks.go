package console

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/page"
)

type webhooksPage struct {
	Webhooks core.Page[webhooks.Webhook]
	// Failing are the deliveries that have been tried and not taken.
	Failing core.Page[webhooks.Delivery]
	Form    webhookForm
	Nonce   string
}

func (c *console) webhooks(v *visit) (page.Response, error) {
	data := webhooksPage{Form: formFor(v, webhooks.Webhook{}), Nonce: ids.Random(24)}
	var err error
	if data.Webhooks, err = c.Endpoints.List(v.r.Context(), v.Caller, core.Listing{Cursor: v.Value("after"), Limit: pageSize}); err != nil {
		return page.Response{}, err
	}
	data.Failing, err = c.failing(v, "")
	return v.show("webhooks.html", data), err
}

func (c *console) failing(v *visit, id store.WebhookID) (core.Page[webhooks.Delivery], error) {
	listing := core.Listing{Cursor: v.Value("cursor"), Limit: pageSize}
	return c.Endpoints.Deliveries(v.r.Context(), v.Caller, webhooks.DeliveryQuery{Listing: listing, Webhook: string(id), Failing: true})
}

// addWebhook shows the secret in its answer, and so cannot redirect. The nonce keeps a reload from adding another.
func (c *console) addWebhook(v *visit) (page.Response, error) {
	var added webhooks.Webhook
	// Someone who goes back and types another URL means another webhook.
	key := fmt.Sprintf("console/%x", sha256.Sum256([]byte(v.r.PostForm.Encode())))
	var refusal error
	_, repeated, err := c.Requests.Do(v.r.Context(), once.Request{
		Owner: v.Caller.Name, Scope: v.Caller, Key: key, Fingerprints: []string{v.r.URL.EscapedPath()},
		Run: func(ctx context.Context) once.Answer {
			added, refusal = c.Endpoints.Add(ctx, v.Caller, typedWebhook(v))
			return once.Answer{Status: http.StatusOK}
		},
		Rebuild: func(string) once.Answer { return once.Answer{Status: http.StatusOK} },
	})
	if repeated {
		return v.redirect("/webhooks", "webhook_already_added")
	}
	if err := cmp.Or(err, refusal); err != nil {
		return c.webhooks(c.refuse(v, err))
	}
	return c.showWebhook(v, added.ID, webhookPage{Secret: added.Secret})
}

func (c *console) resendAll(v *visit) (page.Response, error) {
	if err := c.Endpoints.ResendAll(v.r.Context(), v.Caller); err != nil {
		return c.webhooks(c.refuse(v, err))
	}
	return v.redirect("/webhooks", "resend_all")
}

type webhookPage struct {
	webhooks.Webhook
	// Secret is one just drawn, and Test the reply to a test just sent.
	Secret   string
	Test     *store.Try
	Failing  core.Page[webhooks.Delivery]
	Form     webhookForm
	Activity []store.Activity
}

func (c *console) webhook(v *visit) (page.Response, error) {
	return c.showWebhook(v, store.WebhookID(v.r.PathValue("id")), webhookPage{})
}

func (c *console) showWebhook(v *visit, id store.WebhookID, data webhookPage) (_ page.Response, err error) {
	if data.Webhook, err = c.Endpoints.Get(v.r.Context(), v.Caller, id); err != nil {
		return page.Response{}, err
	}
	if data.Failing, err = c.failing(v, id); err != nil {
		return page.Response{}, err
	}
	data.Form = formFor(v, data.Webhook)
	data.Activity, err = c.Endpoints.Activity(v.r.Context(), v.Caller, id)
	return v.show("webhook.html", data), err
}

func (c *console) changeWebhook(v *visit) (_ page.Response, err error) {
	ctx, id, action := v.r.Context(), store.WebhookID(v.r.PathValue("id")), v.r.PathValue("action")
	switch action {
	case "test":
		var reply store.Try
		if reply, err = c.Endpoints.Test(ctx, v.Caller, id); err == nil {
			return c.showWebhook(v, id, webhookPage{Test: &reply})
		}
	case "rotate":
		var rotated webhooks.Webhook
		if rotated, err = c.Endpoints.Rotate(ctx, v.Caller, id); err == nil {
			return c.showWebhook(v, id, webhookPage{Secret: rotated.Secret})
		}
	case "delete":
		if _, err = c.Endpoints.Delete(ctx, v.Caller, id); err == nil {
			return v.redirect("/webhooks", "webhook_delete")
		}
	case "resend":
		_, err = c.Endpoints.Resend(ctx, v.Caller, id, time.Time{})
	case "disable", "enable":
		_, err = c.Endpoints.Edit(ctx, v.Caller, id, webhooks.Form{Disabled: new(action == "disable")})
	case "settings":
		_, err = c.Endpoints.Edit(ctx, v.Caller, id, typedWebhook(v))
	default:
		return page.Response{}, payment.NotFound("action")
	}
	if err != nil {
		return c.webhook(c.refuse(v, err))
	}
	return v.redirect("/webhooks/"+string(id), "webhook_"+action)
}
