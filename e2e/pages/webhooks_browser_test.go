package pages

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

func TestChromiumLooksAfterAWebhookFromTheConsole(t *testing.T) {
	b, e := NewBrowser(t), NewEndpoint(t)
	w := NewWorld(t, storetest.SQLite(t), WithEndpoints)
	b.Visit(w.URL + "/console/webhooks")
	b.Fill("[name=key]", ShopKey)
	b.Click("#login")
	b.Fill("[name=url]", "http://10.0.0.7/hooks")
	b.Fill("[name=name]", "ERP <b>uno</b>")
	b.Click("#add")
	b.See("#problem")
	b.Click(`[value="payment.paid"]`)
	b.Look("console-webhooks-refused")
	b.Fill("[name=url]", e.URL+"/hooks")
	b.Click("#add")
	secret := b.Text("#secret")
	Equal(t, b.Text("h1"), "ERP <b>uno</b>")
	b.Look("console-webhook-added")
	hook := ListOf[Webhook](w.Get("/v1/webhooks")).Data[1]
	Equal(t, []any{hook.Accounts, hook.Events}, []any{[]string(nil), []string{"payment.paid"}})

	e.Answer(http.StatusBadGateway)
	w.Sell("1")
	w.Sell("2")
	Eventually(t, 2, func() int { return w.Get(hook.Path()).Webhook().Failed })
	b.Click("#test")
	Response{T: t, Body: b.Text("#reply")}.Has("HTTP 502 from the shop")
	b.Look("console-webhook-failing")
	b.Visit(w.URL + "/console/webhooks")
	b.Look("console-webhooks")
	e.Answer(http.StatusOK)
	b.Click("#resend-all")
	b.See("#done")
	Eventually(t, []string{"payment.paid 1", "payment.paid 2"}, func() []string { return e.Taken(secret) })

	b.Visit(w.URL + "/console/webhooks/" + hook.ID)
	b.Click("#ask-rotate summary")
	b.Click("#rotate")
	if rotated := b.Text("#secret"); rotated == secret || !strings.HasPrefix(rotated, "whsec_") {
		t.Errorf("the new secret is %q", rotated)
	}
	b.Click("#disable")
	b.See("#enable")
	b.Click("#ask-delete summary")
	b.Click("#delete")
	b.See("#webhooks")
	w.Get(hook.Path()).Is(http.StatusNotFound)
}

func TestChromiumReadsTheDemosMail(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	Must(t, running.Seed(t.Context()))
	Within(t, time.Minute, true, func() bool { return len(running.Mailbox.Letters()) > 0 })
	b.Visit(running.URL)
	b.Click("#mail")
	b.See(".letter")
	b.Look("demo-mail")
	Equal(t, running.Mailbox.Letters()[0].Subject, "Recaudo: 3 pagos necesitan revisión")
	b.Click(".letter a")
	b.Fill("[name=key]", running.Key)
	b.Click("#login")
	b.See("#payment .note")
	b.Look("console-next-query")
}
