package e2e

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// operator is signed in to the console.
type operator struct {
	client
	cookie, csrf string
}

func (c client) signIn(key string) operator {
	c.t.Helper()
	o := operator{client: c.as("")}
	o.cookie, _, _ = strings.Cut(o.post("/console/login", "key="+key, "Content-Type", formType).is(http.StatusSeeOther).header.Get("Set-Cookie"), ";")
	o.csrf = regexp.MustCompile(`name="csrf" value="(\w+)"`).FindStringSubmatch(o.open("").body)[1]
	return o
}

func (o operator) open(path string) response {
	o.t.Helper()
	return o.get("/console"+path, "Cookie", o.cookie)
}

func (o operator) send(path string, fields ...string) response {
	o.t.Helper()
	form := changed(url.Values{"csrf": {o.csrf}, "nonce": {ids.Random(24)}}, fields)
	return o.post("/console"+path, form.Encode(), "Cookie", o.cookie, "Content-Type", formType)
}

func pageOf(p view.Payment) string { return "/payments/" + string(p.ID) }

func TestTheConsoleNeedsASessionAndItsToken(t *testing.T) {
	everywhere(t, withLive, func(t *testing.T, w *world) {
		p := w.create("payu-form")
		w.get("/console" + pageOf(p)).has(`name="key"`).lacks("1042")
		w.post("/console/login", "key=wrong", "Content-Type", formType).is(http.StatusUnauthorized).lacks("wrong")
		login := w.post("/console/login", "key="+shopKey+"&next=https://elsewhere.example", "Content-Type", formType)
		response{t: t, body: login.header.Get("Set-Cookie")}.has("HttpOnly", "Secure", "SameSite=Lax").lacks(shopKey)
		equal(t, login.header.Get("Location"), "/console")

		o := w.signIn(shopKey)
		o.send(pageOf(p)+"/cancel", "csrf", w.signIn(shopKey).csrf).is(http.StatusForbidden)
		o.post("/console/login", "key="+shopKey, "Content-Type", formType, "Sec-Fetch-Site", "cross-site").is(http.StatusForbidden)
		w.expect(p, "open")
		o.send("/logout").is(http.StatusSeeOther)
		o.send(pageOf(p) + "/cancel").is(http.StatusUnauthorized)

		o = w.signIn(shopKey)
		w.advance(13 * time.Hour)
		o.open("/payments").has(`name="key"`)
	})
}

func TestALimitedKeyDoesAndSeesNothingBeyondItsScope(t *testing.T) {
	w := onSQLite(t, withManaged)
	p := w.attempt(w.create("payu", object{"reference": "private-ref"}), byCard()).payment()
	w.notify(p, confirmation(t, p, "reference_sale", "private-stray")).is(http.StatusOK)
	w.post("/v1/accounts", newAccount).is(http.StatusCreated)
	stray := fmt.Sprint(listOf[object](w.get("/v1/notifications?outcome=unknown_reference")).Data[0]["id"])
	must(t, w.sandbox.Flush(t.Context()))
	before := w.get(pathOf(p)).body

	for _, key := range []string{readerKey, scopedKey} {
		o, refused := w.signIn(key), func(r response) {
			t.Helper()
			if r.status != http.StatusForbidden && r.status != http.StatusNotFound {
				t.Errorf("%s: status %d: %.300s", key, r.status, r.body)
			}
		}
		for _, action := range []string{"refund", "capture", "cancel", "sync", "resolve", "resend"} {
			refused(o.open(pageOf(p) + "/" + action))
			refused(o.send(pageOf(p)+"/"+action, "amount", "1000", "note", "x", "event", string(w.events(p)[0].ID)))
		}
		for _, path := range []string{
			"/new-account?gateway=payu", "/accounts/added/disable", "/accounts/added/settings", "/accounts/izipay-form/keys", "/notifications/" + stray + "/replay",
		} {
			refused(o.send(path, "name", "x", "id", "y"))
		}
		api := w.as(key)
		refused(api.post(pathOf(p)+"/resolve", object{"review": "paid_late", "note": "x"}))
		refused(api.post("/v1/accounts", newAccount))
		refused(api.do(http.MethodPatch, "/v1/accounts/added", object{"disabled": true}))
		refused(api.post("/v1/accounts/izipay-form/keys", object{"name": "x"}))
		refused(api.get("/v1/accounts/izipay-form/keys"))
		refused(api.post("/v1/notifications/"+stray+"/replay", nil))
	}
	equal(t, w.get(pathOf(p)).body, before)

	scoped := w.signIn(scopedKey)
	for _, path := range []string{"", "/payments", "/payments?q=ana@example.com", "/payments?account=payu", pageOf(p), "/notifications", "/accounts", "/accounts/payu", "/export.csv"} {
		scoped.open(path).lacks("private-", "65.000", "65000", "508029", "added")
	}
	w.as(scopedKey).get(pathOf(p) + "/activity").is(http.StatusNotFound)
	w.signIn(readerKey).open(pageOf(p)).has("private-ref").lacks("/refund", "/resend")
}

func TestMarkupInAnyFieldShowsAsText(t *testing.T) {
	const markup = `"><xss a='`
	w := onSQLite(t, withManaged)
	w.shop.answerWith(func(view.Event) int { return http.StatusTeapot })
	p := w.create("payu-form", object{
		"reference": markup, "description": markup, "gateway_reference": markup, "buyer": object{"name": markup}, "metadata": object{markup: markup},
	})
	w.notify(p, confirmation(t, p, "value", "1.00", "transaction_id", markup, "payment_method_name", markup, "pse_bank", markup)+"&x="+markup)
	w.notify(p, confirmation(t, p, "reference_sale", markup+"2")+"&x="+markup)
	w.notify(p, confirmation(t, p, "merchant_id", "1")+"&x="+markup)
	w.post(pathOf(p)+"/resolve", object{"review": "amount_mismatch", "note": markup}).is(http.StatusOK)
	w.post("/v1/accounts/payu/keys", object{"name": markup}).is(http.StatusCreated)
	o := w.signIn(shopKey)
	for _, path := range []string{
		"/payments", "/payments?q=" + url.QueryEscape(markup+"3"), pageOf(p), pageOf(p) + "/resolve?review=" + url.QueryEscape(markup),
		"/notifications", "/notifications?outcome=refused", "/accounts/payu",
	} {
		o.open(path).is(http.StatusOK).has("&lt;xss").lacks("<xss", "<XSS")
	}
	o.open("?lang=en").is(http.StatusOK).has("Failing webhooks").lacks("<xss")
}

func TestAPaymentIsFoundByAnythingThatNamesIt(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.create("payu")
		p := w.create("payu", object{"reference": "INV-7", "buyer": object{"email": "Luis@Example.com"}})
		w.attempt(p, byCard(object{"holder": "REJECTED"}))
		paid := w.attempt(p, byCard()).payment().Attempts[1]
		o := w.signIn(shopKey)
		for _, text := range []string{"inv-7", " luis@example.com ", string(p.ID), p.GatewayReference, strings.ToLower(paid.GatewayReference), string(paid.Transaction)} {
			equal(t, o.open("/payments?q="+url.QueryEscape(text)).header.Get("Location"), "/console"+pageOf(p))
			w.get("/v1/payments?search=" + url.QueryEscape(text)).has(string(p.ID))
		}
		o.open("/payments?q=%25").has("Ningún pago")
	})
}

func TestAPersonResolvesAnUnknownRefundAndAReview(t *testing.T) {
	w := onSQLite(t, options{})
	o := w.signIn(shopKey)
	p := w.attempt(w.create("payu"), byCard()).payment()
	w.fault(sandbox.CallRefund, sandbox.FaultServerError, 2)
	twice := []string{"amount", "$ 10.000", "nonce", strings.Repeat("n", 24)}
	together(2, func(int) response { return o.send(pageOf(p)+"/refund", twice...).is(http.StatusSeeOther) })
	equal(t, len(w.expect(p, "paid unknown_outcome").Refunds), 1)

	w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "note": "x"}).refuses(http.StatusUnprocessableEntity, "outcome")
	o.send(pageOf(p)+"/resolve", "review", "unknown_outcome", "outcome", "failed", "note", "Not in the panel").is(http.StatusSeeOther)
	equal(t, w.expect(p, "paid").Refunds[0].Status, "failed")
	w.refund(p, object{"amount": "10000"}).refund()
	w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "outcome": "succeeded", "note": "It is there"}).is(http.StatusOK)
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 10000_00)
	equal(t, []any{w.sync(p).AmountRefunded, len(w.read(p).Refunds)}, []any{"10000.00", 2})
	w.get(pathOf(p) + "/activity").has(`"action":"resolve","by":"shop","detail":"unknown_outcome failed","note":"Not in the panel"`)

	p = w.create("payu-form")
	w.notify(p, confirmation(t, p, "value", "1.00"))
	w.post(pathOf(p)+"/resolve", object{"review": "amount_mismatch", "note": "Returned in cash"}).is(http.StatusOK)
	w.expect(p, "open")
	w.notify(p, confirmation(t, p, "value", "2.00", "transaction_id", "another"))
	w.notify(p, confirmation(t, p, "account_id", "1", "transaction_id", "third"))
	w.expect(p, "open amount_mismatch unproven")
	w.post(pathOf(p)+"/resolve", object{"review": "unproven", "outcome": "succeeded", "note": "In our other account"}).is(http.StatusOK)
	w.expect(p, "paid amount_mismatch")
}

func TestGoingBackToAConfirmationDoesNotRefundAgain(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("izipay"))
	o := w.signIn(shopKey)
	o.open(pageOf(p) + "/refund").has(`name="earlier" value="0"`)
	o.send(pageOf(p)+"/refund", "amount", "5", "earlier", "0", "nonce", strings.Repeat("a", 24)).is(http.StatusSeeOther)
	o.open(pageOf(p)+"/refund?amount=5&earlier=0").has(`name="earlier" value="0"`, "Ya hay un reembolso de S/\u00a05.00, del ")
	o.send(pageOf(p)+"/refund", "amount", "5", "earlier", "0", "nonce", strings.Repeat("b", 24)).is(http.StatusConflict).has(`name="earlier" value="1"`)
	equal(t, len(w.read(p).Refunds), 1)
}

func TestAMessageThatMayBeKnownMoneyIsNotCountedByHand(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu-form")
	w.notify(p, confirmation(t, p))
	w.notify(p, confirmation(t, p, "transaction_id", "second"))
	w.notify(p, confirmation(t, p, "transaction_id", "third"))
	o := w.signIn(shopKey)
	o.open(pageOf(p)+"/resolve?review=unproven").has(`value="second"`, `value="third"`).lacks("checked")
	// The form that comes back after a refusal is still about the message that was chosen.
	o.send(pageOf(p)+"/resolve", "review", "unproven", "target", "third", "outcome", "succeeded", "note", "x").
		is(http.StatusConflict).has(`value="third" required checked`).lacks(`value="second" required checked`)
	resolve := func(target, outcome string) response {
		return w.post(pathOf(p)+"/resolve", object{"review": "unproven", "target": target, "outcome": outcome, "note": "x"})
	}
	resolve("", "failed").refuses(http.StatusUnprocessableEntity, "target")
	resolve("second", "succeeded").is(http.StatusConflict).has("cannot_count")
	resolve("second", "failed").is(http.StatusOK)
	resolve("second", "failed").is(http.StatusConflict)
	w.expect(p, "paid unproven")
}

func TestTheOverviewNoticesASilentAccount(t *testing.T) {
	w := onSQLite(t, options{})
	for range 3 {
		w.hosted(w.create("izipay-form"))
	}
	o := w.signIn(shopKey)
	o.open("").lacks("silent")
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.advance(time.Hour)
	o.open("").has("pagando en izipay-form")
}

func TestAnExportHasThePeriodsRowsAndNoFormula(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		earlier := w.create("izipay", object{"reference": "earlier"})
		w.paid(earlier)
		w.refund(earlier, object{"amount": "10.50", "reason": "@SUM(A1)"}).refund()
		w.create("payu", object{"reference": "=1+1", "description": "ñ;=cmd()\r\n-2", "buyer": object{"name": " +57"}})
		today := w.sandbox.Now().In(time.FixedZone("", -5*60*60)).Format(time.DateOnly)

		exported := run(t, folderWith(t, w.settings()), nil, "export", "--from", today, "--to", today, "--locale", "es").is(0).body
		equal(t, w.signIn(shopKey).open("/export.csv?locale=es&from="+today+"&to="+today).body, exported)
		text, marked := strings.CutPrefix(exported, "\ufeff")
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma = ';'
		rows, err := reader.ReadAll()
		must(t, err)
		equal(t, view.Each(rows, func(row []string) string { return strings.Join([]string{row[0], row[7], row[11], row[20]}, "|") }),
			[]string{"type|reference|amount|description", "refund|earlier|10,50|'@SUM(A1)", "payment|'=1+1|65000,00|ñ;'=cmd()  -2"})
		equal(t, []any{marked, rows[2][18]}, []any{true, "' +57"})
		run(t, folderWith(t, w.settings()), nil, "export", "--from", "01/03/2026").is(1).has("--from", "2026-03-01")
	})
}
