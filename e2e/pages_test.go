package e2e

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

func TestTheCheckoutPageSpeaksTheBuyersLanguageAndKeepsTextAsText(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu-form", object{"description": `<script>alert("x")</script>`})
	page := w.get(checkoutPath(p)).shows("open").has("Tienda &lt;b&gt;Uno", "&lt;script&gt;", "$\u00a065.000", "Total a pagar").lacks("<script>alert", "65.000,00")
	if policy := page.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("policy %q", policy)
	}
	equal(t, []string{page.header.Get("Cache-Control"), page.header.Get("Set-Cookie")}, []string{"no-store", ""})
	w.get(checkoutPath(p), "Accept-Language", "fr, pt-BR;q=0.9").has(`lang="pt"`, "Voltar à loja")
	w.get(checkoutPath(p)+"?lang=en", "Accept-Language", "pt").has("Amount due")
	w.get(checkoutPath(w.create("izipay-form", object{"amount": "51.24"}))).has("S/\u00a051.24")
	w.get("/pay/none").is(http.StatusNotFound).has("No encontramos")
}

func TestAReturnShowsWhatItReportsAndChangesNothing(t *testing.T) {
	w := onSQLite(t, options{})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	for _, account := range formAccounts {
		for outcome, status := range map[sandbox.Outcome]string{
			sandbox.Approve: "confirming", sandbox.Decline: "declined", sandbox.Pending: "pending", sandbox.Abandon: "open",
		} {
			p := w.create(account)
			back := w.pay(p, outcome)
			page := w.follow(back).shows(status).has("Pedido 1042", p.Currency, "https://shop.example.com/orders?n=1042&amp;payment_id="+string(p.ID))
			w.post("/return/"+account, back.Fields.Encode()).shows(status)
			w.get("/return/" + account + "?" + back.Fields.Encode()).shows(status)
			equal(t, w.expect(p, "open").Version, 2)

			english := regexp.MustCompile(`href="([^"]*lang=en)"`).FindStringSubmatch(page.body)[1]
			w.get(html.UnescapeString(english)).shows(status)
			w.get(checkoutPath(w.create(account)) + strings.TrimPrefix(english, checkoutPath(p))).shows("open")
		}
	}
}

func TestABadReturnSignatureShowsNothingOfItsOwn(t *testing.T) {
	w := onSQLite(t, options{})
	p, other := w.create("payu-form"), w.create("payu-form")
	fields, _ := url.ParseQuery(payuReturn(t, p))
	bad := changed(fields, []string{"signature", "00"}).Encode()
	for _, query := range []string{bad, "transactionState=4&signature=00", payuReturn(t, other), payuReturn(t, p, "TX_VALUE", "10.00")} {
		w.get(checkoutPath(p) + "/return?" + query).shows("open").lacks("tx-")
	}
	w.get("/return/payu-form?" + bad).is(http.StatusBadRequest)
	equal(t, w.read(p), p)
}

func TestAReturnThatRacesTheNotificationNeverShowsAFailure(t *testing.T) {
	w := onSQLite(t, options{})
	for range 20 {
		p := w.create("payu-form")
		w.notify(p, confirmation(t, p, "state_pol", "6", "transaction_id", "first")).is(http.StatusOK)
		page := together(2, func(i int) response {
			if i == 0 {
				return w.get(checkoutPath(p) + "/return?" + payuReturn(t, p))
			}
			return w.notify(p, confirmation(t, p))
		})[0]
		if status := pageStatus.FindStringSubmatch(page.body)[1]; status != "paid" && status != "confirming" {
			t.Fatalf("the page shows %s", status)
		}
	}
}

func TestAPSEReceiptShowsCUSAndBank(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu-form")
	w.notify(p, confirmation(t, p, "payment_method_type", "4", "payment_method_name", "PSE", "cus", "2204682", "pse_bank", "BANCO <i>UNION"))
	w.get(checkoutPath(p)+"/return").shows("paid").has("2204682", "BANCO &lt;i&gt;UNION", "PSE", "tx-"+p.GatewayReference)
}

func TestADoubleClickMakesOneAttempt(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("izipay-form")
	form := "method=hosted&nonce=" + regexp.MustCompile(`name="nonce" value="(\w+)"`).FindStringSubmatch(w.get(checkoutPath(p)).body)[1]
	pages := together(2, func(int) string { return w.post(checkoutPath(p), form).is(http.StatusOK).has("vads_trans_id").body })
	equal(t, pages[0], pages[1])
	equal(t, len(w.read(p).Attempts), 1)
}

func TestFormsCarryWhatTheGatewaysNeed(t *testing.T) {
	w := onSQLite(t, options{})
	exempt := w.hosted(w.create("payu-form", object{"amount": "50000", "tax": object{"rate": "0"}})).Fields
	equal(t, []string{exempt["amount"], exempt["tax"], exempt["taxReturnBase"]}, []string{"50000", "0", "0"})
	equal(t, w.hosted(w.create("payu-form", object{"tax": nil})).Fields["tax"], "10378.15")

	lima := time.FixedZone("", -5*60*60)
	evening := time.Date(w.sandbox.Now().Year()+1, time.March, 1, 20, 30, 0, 0, lima)
	w.advance(evening.Sub(w.sandbox.Now()))
	p := w.create("izipay-form", object{"amount": "15.00"})
	first, second := w.hosted(p).Fields, w.hosted(p).Fields
	equal(t, []string{first["vads_amount"], first["vads_trans_date"][4:12]}, []string{"1500", "03020130"})
	if first["vads_trans_id"] == second["vads_trans_id"] {
		t.Errorf("two forms share the id %s", first["vads_trans_id"])
	}
}

func TestAGatewayNeverSeesACardLikeNumber(t *testing.T) {
	w := onSQLite(t, options{})
	const card = "4111111111111111"
	for _, account := range formAccounts {
		for _, description := range []any{nil, "Pedido " + card} {
			p := w.create(account, object{"reference": card, "description": description})
			for name, value := range w.hosted(p).Fields {
				if lyra.LooksLikeCard(value) && name != "signature" {
					t.Errorf("%s = %s", name, value)
				}
			}
			w.pay(p, sandbox.Approve)
			equal(t, w.expect(p, "paid").Reference, card)
		}
	}
}
