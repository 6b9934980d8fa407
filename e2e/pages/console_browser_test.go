package pages

import (
	"net/http"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestChromiumRunsTheShopFromTheConsole(t *testing.T) {
	running, b := StartDemo(t), NewBrowser(t)
	Must(t, running.Seed(t.Context()))
	b.Visit(running.URL + "/console")
	b.Look("console-login")
	b.Fill("[name=key]", running.Key)
	b.Click("#login")
	b.See(".chart rect")
	b.Look("console-overview")
	b.Fill("[name=q]", "luis@example.com")
	b.Click("#search")
	b.See("a.payment")
	b.Visit(running.URL + "/console/payments?status=paid&account=izipay-pe")
	b.Look("console-payments")
	b.Click("a.payment")
	b.Click("#refund")
	b.Fill("[name=amount]", "S/ 12,5")
	b.Look("console-refund")
	b.Click("#next")
	Equal(t, b.Text("#reading"), "S/\u00a012.50")
	b.Look("console-confirm")
	b.Click("#confirm")
	Equal(t, b.Text("#refunded"), "S/\u00a012.50")
	deliveries := func() string { return b.Value(`document.querySelectorAll(".delivery").length`) }
	b.See("#done")
	before := deliveries()
	b.Click(".resend")
	b.Click("#confirm")
	b.See("#done")
	if deliveries() == before {
		t.Errorf("still %s deliveries after a resend", before)
	}
	b.Look("console-payment")

	api := Client{T: t, URL: running.URL, Key: running.Key}
	stray := view.Payment{Account: "payu-co", GatewayReference: "POS-881", Amount: "30000.00", Currency: "COP"}
	api.Notify(stray, Confirmation(t, stray)).Is(http.StatusOK)
	flagged := ListOf[view.Payment](api.Get("/v1/payments?needs_review=true")).Data[0]
	for name, path := range map[string]string{
		"notifications": "/notifications", "export": "/export", "review": pageOf(flagged), "resolve": pageOf(flagged) + "/resolve?review=unproven",
	} {
		b.Visit(running.URL + "/console" + path)
		b.Look("console-" + name)
	}

	b.Visit(running.URL + "/console/accounts")
	b.Look("console-accounts")
	b.Click("#add-payu")
	for name, text := range map[string]string{"id": "tienda-2", "country": "CO", "merchant_id": "508029", "account_id": "512321", "api_key": "wrong-key", "api_login": sandbox.PayUAPILogin} {
		b.Fill("[name="+name+"]", text)
	}
	b.Click("#save")
	b.See("#problem")
	b.Look("console-new-account")
	b.Fill("[name=api_key]", sandbox.PayUAPIKey)
	b.Fill("[name=api_login]", sandbox.PayUAPILogin)
	b.Click("#save")
	Equal(t, b.Text("#notify-url"), running.URL+"/notify/tienda-2")
	b.Fill("#issue [name=name]", "ERP")
	b.Click("#issue button")
	api.As(b.Text("#secret")).Create("tienda-2")
	b.Look("console-account")
}

func TestChromiumShowsTheConsolesRarerPages(t *testing.T) {
	w, b := NewWorld(t, storetest.SQLite(t), WithManaged), NewBrowser(t)
	refunded := w.Paid(w.Create("izipay"))
	w.Refund(refunded, Object{"amount": "5"}).Refund()
	w.Refund(refunded, Object{"amount": "12.50"}).Refund()
	doubted := w.Create("payu-form")
	w.Notify(doubted, Confirmation(t, doubted))
	claimed := []string{"0b6f1c52-8d0e-4a57-9c31-5e2d7a90f4b1", "7c41e9aa-2b6d-4f08-b3a5-d19c60e8a372"}
	for _, id := range claimed {
		w.Notify(doubted, Confirmation(t, doubted, "transaction_id", id))
	}

	open := func(path string) { b.Visit(w.URL + "/console" + path) }
	open("")
	b.Fill("[name=key]", ShopKey)
	b.Click("#login")
	b.See("#logout")

	for gateway, fields := range map[string]map[string]string{
		"wompi": {
			"public_key": sandbox.WompiPublicKey, "private_key": sandbox.WompiPrivateKey,
			"integrity_secret": sandbox.WompiIntegritySecret, "events_secret": sandbox.WompiEventsSecret,
		},
		"mercadopago": {"country": "CO", "access_token": sandbox.MercadoPagoColombiaToken, "webhook_secret": sandbox.MercadoPagoWebhookSecret},
	} {
		open("/accounts")
		b.Click("#add-" + gateway)
		b.Click("summary")
		b.Look("console-new-" + gateway)
		b.Fill("[name=id]", gateway+"-2")
		for name, text := range fields {
			b.Fill("[name="+name+"]", text)
		}
		b.Click("#save")
		Equal(t, b.Text("#notify-url"), w.URL+"/notify/"+gateway+"-2")
		b.Look("console-added-" + gateway)
		// A stored account saves again with its secrets left empty.
		b.Fill("[action$=settings] [name=name]", "Tienda Dos")
		b.Click("#save")
		Eventually(t, true, func() bool { return strings.Contains(b.Value("document.body.innerText"), "Tienda Dos") })
	}

	open(pageOf(refunded) + "/refund")
	Response{T: t, Body: b.Text(".note")}.Has("S/\u00a05.00", "S/\u00a012.50")
	b.Look("console-refund-again")

	open(pageOf(doubted) + "/resolve?review=unproven")
	Response{T: t, Body: b.Text("fieldset")}.Has(claimed...)
	b.Look("console-resolve-several")

	for name, path := range map[string]string{"payment": "/payments/x", "page": "/no/such/page"} {
		open(path)
		Response{T: t, Body: b.Text("#problem")}.Has("No existe")
		b.Look("console-missing-" + name)
	}
}
