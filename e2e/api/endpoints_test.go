package api

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/sandbox"
)

func awaitTaken(t *testing.T, e *Endpoint, secret string, want ...string) {
	t.Helper()
	Eventually(t, want, func() []string { return e.Taken(secret) })
}

func TestAnAddedWebhookGetsEventsFromEveryNodeUntilItIsDeleted(t *testing.T) {
	slowtest.Skip(t, "waits for each change to reach every node")
	Everywhere(t, WithEndpoints, func(t *testing.T, w *World) {
		other, e := w.Client, NewEndpoint(t)
		if store.IsPostgres(w.Database) {
			other.URL = w.StartNode().URL
		}
		other.Sell("before")
		hook := w.AddWebhook(e)
		other.Sell("after")
		awaitTaken(t, e, hook.Secret, "payment.paid after")
		other.Get(hook.Path()).Is(http.StatusOK).Has(e.URL + "/hooks/t0ken").Lacks("whsec_")
		Stored(t, w.Database).Lacks(strings.TrimPrefix(hook.Secret, "whsec_"), "t0ken")

		w.Do(http.MethodDelete, hook.Path(), nil).Is(http.StatusOK)
		other.Get(hook.Path()).Is(http.StatusNotFound)
		Equal(t, len(w.Deliveries(w.Events(other.Sell("too late"))[0])), 1)
	})
}

func TestTheTestEventAndARotation(t *testing.T) {
	slowtest.Skip(t, "waits for each change to reach every node")
	w, e := OnSQLite(t, WithEndpoints), NewEndpoint(t)
	hook := w.AddWebhook(e, Object{"events": []string{"refund.failed"}})
	test := func() Response { return w.Post(hook.Path()+"/test", nil).Is(http.StatusOK) }
	e.Answer(http.StatusNotFound)
	test().Has(`"delivered":false`, `"status":404`, "from the shop")
	e.Answer(http.StatusOK)

	rotate := func() Response { return w.Post(hook.Path()+"/rotate", nil, "Idempotency-Key", "r") }
	rotated := rotate().Webhook()
	Equal(t, rotate().Webhook().Secret, "")
	test().Has(`"delivered":true`)
	w.Advance(Day)
	test()
	Equal(t, e.Taken(hook.Secret), []string{"webhook.test"})
	Equal(t, e.Taken(rotated.Secret), []string{"webhook.test", "webhook.test"})
	Equal(t, len(ListOf[Object](w.Get("/v1/events")).Data), 0)

	e.Close()
	test().Has(`"delivered":false`, "connection refused").Lacks("127.0.0.1", "t0ken")
}

func TestARepeatedRequestAddsOneWebhookAndStoresNoSecret(t *testing.T) {
	w, e := OnSQLite(t, WithEndpoints), NewEndpoint(t)
	scoped := w.As(ScopedKey)
	answers := Together(4, func(int) Response {
		return scoped.Post("/v1/webhooks", Object{"url": e.URL}, "Idempotency-Key", "k").Is(http.StatusCreated)
	})
	var all strings.Builder
	for _, answer := range answers {
		all.WriteString(answer.Body)
	}
	Equal(t, strings.Count(all.String(), "whsec_"), 1)
	Equal(t, len(ListOf[Webhook](scoped.Get("/v1/webhooks")).Data), 1)

	console := w.SignIn(ScopedKey)
	console.Send("/webhooks", "url", e.URL, "nonce", "same").Has("whsec_")
	console.Send("/webhooks", "url", e.URL, "nonce", "same").Is(http.StatusSeeOther)
	Equal(t, len(ListOf[Webhook](scoped.Get("/v1/webhooks")).Data), 2)
	Stored(t, w.Database).Lacks("whsec_")
}

func TestAScopedKeyMakesAndSeesOnlyWebhooksWithinItsAccounts(t *testing.T) {
	slowtest.Skip(t, "waits for each change to reach every node")
	w, own, wide := OnSQLite(t, WithEndpoints), NewEndpoint(t), NewEndpoint(t)
	scoped := w.As(ScopedKey)
	hook, beyond := scoped.AddWebhook(own), w.AddWebhook(wide, Object{"name": "The ERP", "accounts": []string{"izipay-form", "payu"}})
	Equal(t, hook.Accounts, []string{"izipay-form"})
	scoped.Post("/v1/webhooks", Object{"url": own.URL, "accounts": []string{"payu"}}).Is(http.StatusForbidden)
	scoped.Do(http.MethodPatch, hook.Path(), Object{"accounts": []string{"payu"}}).Is(http.StatusForbidden)
	Equal(t, scoped.Do(http.MethodPatch, hook.Path(), Object{"accounts": []string{"*"}}).Webhook().Accounts, []string{"izipay-form"})
	scoped.Get("/v1/webhooks").Has(hook.ID).Lacks(beyond.ID, w.Shop.URL)
	for _, request := range []string{"GET ", "PATCH ", "DELETE ", "POST /test", "POST /rotate", "POST /resend"} {
		method, action, _ := strings.Cut(request, " ")
		scoped.Do(method, beyond.Path()+action, nil).Is(http.StatusNotFound)
		if method != http.MethodGet {
			w.As(ReaderKey).Do(method, hook.Path()+action, nil).Is(http.StatusForbidden)
		}
	}

	w.Sell("another's")
	p := w.Create("izipay-form", Object{"reference": "own"})
	w.Pay(p, sandbox.Approve)
	awaitTaken(t, own, hook.Secret, "payment.paid own")
	awaitTaken(t, wide, beyond.Secret, "payment.paid own")
	for _, path := range []string{"/v1/deliveries", "/v1/events/" + string(w.Events(p)[0].ID) + "/deliveries"} {
		Equal(t, len(ListOf[Object](scoped.Get(path).Lacks("The ERP", beyond.ID, "payu-form")).Data), 2)
	}
	Equal(t, len(ListOf[Object](scoped.Get("/v1/deliveries?webhook="+beyond.ID)).Data), 0)
	w.SignIn(ScopedKey).Open("/webhooks").Has(hook.ID).Lacks("The ERP")
}

func TestATokenInAWebhooksPathIsShownOnlyToKeysThatManage(t *testing.T) {
	shop := NewEndpoint(t)
	shop.Answer(http.StatusBadGateway)
	w := OnSQLite(t, Options{Accounts: "[[webhooks]]\nurl = '" + shop.URL + "/in-path?key=in-query'\nsecret = '" + WebhookSecret + "'"})
	p := w.Create("izipay-form")
	w.Pay(p, sandbox.Approve)
	Eventually(t, 4, shop.Requests)
	deliveries := "/v1/events/" + string(w.Events(p)[0].ID) + "/deliveries"
	w.Get(deliveries).Has(shop.URL + "/in-path").Lacks("in-query")
	for _, key := range []string{ReaderKey, ScopedKey} {
		w.As(key).Get(deliveries).Has(shop.URL).Lacks("in-path")
		for _, page := range []string{"", "/payments/" + string(p.ID), "/webhooks"} {
			w.SignIn(key).Open(page).Has(shop.URL).Lacks("in-path")
		}
		w.As(key).Get("/v1/webhooks").Lacks("in-path")
		w.As(key).Get("/v1/deliveries").Lacks("in-path")
	}
	Response{T: t, Body: w.Log.String()}.Has("a webhook failed").Lacks("in-path", "in-query")
}

func TestBadWebhookRequestsNameTheCause(t *testing.T) {
	slowtest.Skip(t, "waits for each change to reach every node")
	w, e := OnSQLite(t, WithEndpoints), NewEndpoint(t)
	for field, changes := range map[string][]any{
		"url":      {"", "shop.example.com", "http://127.0.0.2:9/", "https://10.0.0.1/", "https://[::1]/", e.URL + "/a b"},
		"name":     {"two\nlines", strings.Repeat("n", 101)},
		"accounts": {[]string{}, []string{"nobody"}, []string{"*", "payu"}, "payu"},
		"events":   {[]string{}, []string{"paid"}},
	} {
		for _, value := range changes {
			request := Object{"url": e.URL}
			request[field] = value
			w.Post("/v1/webhooks", request).Refuses(http.StatusUnprocessableEntity, field)
		}
	}
	inSettings := ListOf[Webhook](w.Get("/v1/webhooks")).Data
	Equal(t, []any{len(inSettings), inSettings[0].Managed}, []any{1, false})
	w.Do(http.MethodPatch, inSettings[0].Path(), Object{"disabled": true}).Is(http.StatusConflict).Has("webhook_in_settings")
	w.Do(http.MethodDelete, inSettings[0].Path(), nil).Is(http.StatusConflict)
	w.Post(inSettings[0].Path()+"/rotate", nil).Is(http.StatusConflict)
	w.Post(inSettings[0].Path()+"/resend", Object{"since": "yesterday"}).Refuses(http.StatusUnprocessableEntity, "since")
	w.Get("/v1/deliveries?state=lost").Refuses(http.StatusUnprocessableEntity, "state")

	statuses := Together(20, func(int) int {
		return w.Post("/v1/webhooks", Object{"url": e.URL, "accounts": []string{"payu"}}).Status
	})
	Equal(t, len(slices.DeleteFunc(statuses, func(status int) bool { return status == http.StatusConflict })), 16)

	w.Options.Top = `webhook_networks = ["127.0.0.1"]`
	w.Elsewhere().Post("/v1/webhooks", Object{"url": e.URL}).Is(http.StatusConflict).Has("no_encryption_key")
}

func TestAnAddedWebhookFollowsNoRedirectAndStopsWhenItsNetworkIsTakenAway(t *testing.T) {
	options := WithEndpoints
	options.RetryAfter = time.Hour
	w, e, behind := OnSQLite(t, options), NewEndpoint(t), NewEndpoint(t)
	hook := w.AddWebhook(e)
	e.Answer(http.StatusTemporaryRedirect, "Location", behind.URL)
	w.Post(hook.Path()+"/test", nil).Has(`"status":307`)

	w.Options.Top = WithManaged.Top
	w.Restart()
	w.Post(hook.Path()+"/test", nil).Has("webhook_networks")
	w.Sell("1")
	Eventually(t, true, func() bool {
		return strings.Contains(w.Get("/v1/deliveries?webhook="+hook.ID).Body, "webhook_networks")
	})
	Equal(t, []int{e.Requests(), behind.Requests()}, []int{1, 0})
}

func TestAddedWebhooksFollowANewEncryptionKey(t *testing.T) {
	w, e := OnSQLite(t, WithEndpoints), NewEndpoint(t)
	hook := w.AddWebhook(e)
	renewed := strings.Replace(WithEndpoints.Top, EncryptionKey, "another-encryption-key-0123456789", 1)
	for _, top := range []string{renewed + "\nprevious_encryption_key = '" + EncryptionKey + "'", renewed} {
		w.Options.Top = top
		w.Restart()
	}
	w.Sell("1")
	awaitTaken(t, e, hook.Secret, "payment.paid 1")
}
