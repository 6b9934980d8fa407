package pages

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

func TestTheCheckoutPageSpeaksTheBuyersLanguageAndKeepsTextAsText(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu-form", Object{"description": `<script>alert("x")</script>`})
	page := w.Get(CheckoutPath(p)).Shows("open").Has("Tienda &lt;b&gt;Uno", "&lt;script&gt;", "$\u00a065.000", "Total a pagar").Lacks("<script>alert", "65.000,00")
	if policy := page.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("policy %q", policy)
	}
	Equal(t, []string{page.Header.Get("Cache-Control"), page.Header.Get("Set-Cookie")}, []string{"no-store", ""})
	w.Get(CheckoutPath(p), "Accept-Language", "fr, pt-BR;q=0.9").Has(`lang="pt"`, "Voltar à loja")
	w.Get(CheckoutPath(p)+"?lang=en", "Accept-Language", "pt").Has("Amount due")
	w.Get(CheckoutPath(w.Create("izipay-form", Object{"amount": "51.24"}))).Has("S/\u00a051.24")
	w.Get("/pay/none").Is(http.StatusNotFound).Has("No encontramos")
}

func TestAReturnShowsWhatItReportsAndChangesNothing(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	for _, account := range FormAccounts {
		for outcome, status := range map[sandbox.Outcome]string{
			sandbox.Approve: "confirming", sandbox.Decline: "declined", sandbox.Pending: "pending", sandbox.Abandon: "open",
		} {
			p := w.Create(account)
			back := w.Pay(p, outcome)
			page := w.Follow(back).Shows(status).Has("Pedido 1042", p.Currency, "https://shop.example.com/orders?n=1042&amp;payment_id="+string(p.ID))
			w.Post("/return/"+account, back.Fields.Encode()).Shows(status)
			w.Get("/return/" + account + "?" + back.Fields.Encode()).Shows(status)
			Equal(t, w.Expect(p, "open").Version, 2)

			english := regexp.MustCompile(`href="([^"]*lang=en)"`).FindStringSubmatch(page.Body)[1]
			w.Get(html.UnescapeString(english)).Shows(status)
			w.Get(CheckoutPath(w.Create(account)) + strings.TrimPrefix(english, CheckoutPath(p))).Shows("open")
		}
	}
}

func TestABadReturnSignatureShowsNothingOfItsOwn(t *testing.T) {
	w := OnSQLite(t, Options{})
	p, other := w.Create("payu-form"), w.Create("payu-form")
	fields, _ := url.ParseQuery(PayUReturn(t, p))
	bad := Changed(fields, []string{"signature", "00"}).Encode()
	for _, query := range []string{bad, "transactionState=4&signature=00", PayUReturn(t, other), PayUReturn(t, p, "TX_VALUE", "10.00")} {
		w.Get(CheckoutPath(p) + "/return?" + query).Shows("open").Lacks("tx-")
	}
	w.Get("/return/payu-form?" + bad).Is(http.StatusBadRequest)
	Equal(t, w.Read(p), p)
}

func TestAReturnThatRacesTheNotificationNeverShowsAFailure(t *testing.T) {
	w := OnSQLite(t, Options{})
	for range 20 {
		p := w.Create("payu-form")
		w.Notify(p, Confirmation(t, p, "state_pol", "6", "transaction_id", "first")).Is(http.StatusOK)
		page := Together(2, func(i int) Response {
			if i == 0 {
				return w.Get(CheckoutPath(p) + "/return?" + PayUReturn(t, p))
			}
			return w.Notify(p, Confirmation(t, p))
		})[0]
		if status := PageStatus.FindStringSubmatch(page.Body)[1]; status != "paid" && status != "confirming" {
			t.Fatalf("the page shows %s", status)
		}
	}
}

func TestAPSEReceiptShowsCUSAndBank(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu-form")
	w.Notify(p, Confirmation(t, p, "payment_method_type", "4", "payment_method_name", "PSE", "cus", "2204682", "pse_bank", "BANCO <i>UNION"))
	w.Get(CheckoutPath(p)+"/return").Shows("paid").Has("2204682", "BANCO &lt;i&gt;UNION", "PSE", "tx-"+p.GatewayReference)
}

func TestADoubleClickMakesOneAttempt(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay-form")
	form := "method=hosted&nonce=" + regexp.MustCompile(`name="nonce" value="(\w+)"`).FindStringSubmatch(w.Get(CheckoutPath(p)).Body)[1]
	pages := Together(2, func(int) string { return w.Post(CheckoutPath(p), form).Is(http.StatusOK).Has("vads_trans_id").Body })
	Equal(t, pages[0], pages[1])
	Equal(t, len(w.Read(p).Attempts), 1)
}

func TestFormsCarryWhatTheGatewaysNeed(t *testing.T) {
	w := OnSQLite(t, Options{})
	exempt := w.Hosted(w.Create("payu-form", Object{"amount": "50000", "tax": Object{"rate": "0"}})).Fields
	Equal(t, []string{exempt["amount"], exempt["tax"], exempt["taxReturnBase"]}, []string{"50000", "0", "0"})
	Equal(t, w.Hosted(w.Create("payu-form", Object{"tax": nil})).Fields["tax"], "10378.15")

	lima := time.FixedZone("", -5*60*60)
	evening := time.Date(w.Sandbox.Now().Year()+1, time.March, 1, 20, 30, 0, 0, lima)
	w.Advance(evening.Sub(w.Sandbox.Now()))
	p := w.Create("izipay-form", Object{"amount": "15.00"})
	first, second := w.Hosted(p).Fields, w.Hosted(p).Fields
	Equal(t, []string{first["vads_amount"], first["vads_trans_date"][4:12]}, []string{"1500", "03020130"})
	if first["vads_trans_id"] == second["vads_trans_id"] {
		t.Errorf("two forms share the id %s", first["vads_trans_id"])
	}
}

func TestAGatewayNeverSeesACardLikeNumber(t *testing.T) {
	w := OnSQLite(t, Options{})
	const card = "4111111111111111"
	for _, account := range FormAccounts {
		for _, description := range []any{nil, "Pedido " + card} {
			p := w.Create(account, Object{"reference": card, "description": description})
			for name, value := range w.Hosted(p).Fields {
				if lyra.LooksLikeCard(value) && name != "signature" {
					t.Errorf("%s = %s", name, value)
				}
			}
			w.Pay(p, sandbox.Approve)
			Equal(t, w.Expect(p, "paid").Reference, card)
		}
	}
}
