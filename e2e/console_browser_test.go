package e2e

import (
	"net/http"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestChromiumRunsTheShopFromTheConsole(t *testing.T) {
	running, b := startDemo(t), newBrowser(t)
	must(t, running.Seed(t.Context()))
	b.visit(running.URL + "/console")
	b.look("console-login")
	b.fill("[name=key]", running.Key)
	b.click("#login")
	b.see(".chart rect")
	b.look("console-overview")
	b.fill("[name=q]", "luis@example.com")
	b.click("#search")
	b.see("a.payment")
	b.visit(running.URL + "/console/payments?status=paid&account=izipay-pe")
	b.look("console-payments")
	b.click("a.payment")
	b.click("#refund")
	b.fill("[name=amount]", "S/ 12,5")
	b.look("console-refund")
	b.click("#next")
	equal(t, b.text("#reading"), "S/\u00a012.50")
	b.look("console-confirm")
	b.click("#confirm")
	equal(t, b.text("#refunded"), "S/\u00a012.50")
	deliveries := func() string { return b.value(`document.querySelectorAll(".delivery").length`) }
	b.see("#done")
	before := deliveries()
	b.click(".resend")
	b.click("#confirm")
	b.see("#done")
	if deliveries() == before {
		t.Errorf("still %s deliveries after a resend", before)
	}
	b.look("console-payment")

	api := client{t, running.URL, running.Key}
	stray := view.Payment{Account: "payu-co", GatewayReference: "POS-881", Amount: "30000.00", Currency: "COP"}
	api.notify(stray, confirmation(t, stray)).is(http.StatusOK)
	flagged := listOf[view.Payment](api.get("/v1/payments?needs_review=true")).Data[0]
	for name, path := range map[string]string{
		"notifications": "/notifications", "export": "/export", "review": pageOf(flagged), "resolve": pageOf(flagged) + "/resolve?review=unproven",
	} {
		b.visit(running.URL + "/console" + path)
		b.look("console-" + name)
	}

	b.visit(running.URL + "/console/accounts")
	b.look("console-accounts")
	b.click("#add-payu")
	for name, text := range map[string]string{"id": "tienda-2", "country": "CO", "merchant_id": "508029", "account_id": "512321", "api_key": "wrong-key", "api_login": sandbox.PayUAPILogin} {
		b.fill("[name="+name+"]", text)
	}
	b.click("#save")
	b.see("#problem")
	b.look("console-new-account")
	b.fill("[name=api_key]", sandbox.PayUAPIKey)
	b.fill("[name=api_login]", sandbox.PayUAPILogin)
	b.click("#save")
	equal(t, b.text("#notify-url"), running.URL+"/notify/tienda-2")
	b.fill("#issue [name=name]", "ERP")
	b.click("#issue button")
	api.as(b.text("#secret")).create("tienda-2")
	b.look("console-account")
}

func TestChromiumShowsTheConsolesRarerPages(t *testing.T) {
	w, b := newWorld(t, storetest.SQLite(t), withManaged), newBrowser(t)
	refunded := w.paid(w.create("izipay"))
	w.refund(refunded, object{"amount": "5"}).refund()
	w.refund(refunded, object{"amount": "12.50"}).refund()
	doubted := w.create("payu-form")
	w.notify(doubted, confirmation(t, doubted))
	claimed := []string{"0b6f1c52-8d0e-4a57-9c31-5e2d7a90f4b1", "7c41e9aa-2b6d-4f08-b3a5-d19c60e8a372"}
	for _, id := range claimed {
		w.notify(doubted, confirmation(t, doubted, "transaction_id", id))
	}

	open := func(path string) { b.visit(w.url + "/console" + path) }
	open("")
	b.fill("[name=key]", shopKey)
	b.click("#login")
	b.see("#logout")

	for gateway, fields := range map[string]map[string]string{
		"wompi": {
			"public_key": sandbox.WompiPublicKey, "private_key": sandbox.WompiPrivateKey,
			"integrity_secret": sandbox.WompiIntegritySecret, "events_secret": sandbox.WompiEventsSecret,
		},
		"mercadopago": {"country": "CO", "access_token": sandbox.MercadoPagoColombiaToken, "webhook_secret": sandbox.MercadoPagoWebhookSecret},
	} {
		open("/accounts")
		b.click("#add-" + gateway)
		b.click("summary")
		b.look("console-new-" + gateway)
		b.fill("[name=id]", gateway+"-2")
		for name, text := range fields {
			b.fill("[name="+name+"]", text)
		}
		b.click("#save")
		equal(t, b.text("#notify-url"), w.url+"/notify/"+gateway+"-2")
		b.look("console-added-" + gateway)
		// A stored account saves again with its secrets left empty.
		b.fill("[action$=settings] [name=name]", "Tienda Dos")
		b.click("#save")
		eventually(t, true, func() bool { return strings.Contains(b.value("document.body.innerText"), "Tienda Dos") })
	}

	open(pageOf(refunded) + "/refund")
	response{t: t, body: b.text(".note")}.has("S/\u00a05.00", "S/\u00a012.50")
	b.look("console-refund-again")

	open(pageOf(doubted) + "/resolve?review=unproven")
	response{t: t, body: b.text("fieldset")}.has(claimed...)
	b.look("console-resolve-several")

	for name, path := range map[string]string{"payment": "/payments/x", "page": "/no/such/page"} {
		open(path)
		response{t: t, body: b.text("#problem")}.has("No existe")
		b.look("console-missing-" + name)
	}
}
