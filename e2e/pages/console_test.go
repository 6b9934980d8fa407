package pages

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func pageOf(p view.Payment) string { return "/payments/" + string(p.ID) }

func TestTheConsoleNeedsASessionAndItsToken(t *testing.T) {
	Everywhere(t, WithLive, func(t *testing.T, w *World) {
		p := w.Create("payu-form")
		w.Get("/console" + pageOf(p)).Has(`name="key"`).Lacks("1042")
		w.Post("/console/login", "key=wrong", "Content-Type", FormType).Is(http.StatusUnauthorized).Lacks("wrong")
		login := w.Post("/console/login", "key="+ShopKey+"&next=https://elsewhere.example", "Content-Type", FormType)
		Response{T: t, Body: login.Header.Get("Set-Cookie")}.Has("HttpOnly", "Secure", "SameSite=Lax").Lacks(ShopKey)
		Equal(t, login.Header.Get("Location"), "/console")

		o := w.SignIn(ShopKey)
		o.Send(pageOf(p)+"/cancel", "csrf", w.SignIn(ShopKey).CSRF).Is(http.StatusForbidden)
		o.Post("/console/login", "key="+ShopKey, "Content-Type", FormType, "Sec-Fetch-Site", "cross-site").Is(http.StatusForbidden)
		w.Expect(p, "open")
		o.Send("/logout").Is(http.StatusSeeOther)
		o.Send(pageOf(p) + "/cancel").Is(http.StatusUnauthorized)

		o = w.SignIn(ShopKey)
		w.Advance(13 * time.Hour)
		o.Open("/payments").Has(`name="key"`)
	})
}

func TestALimitedKeyDoesAndSeesNothingBeyondItsScope(t *testing.T) {
	w := OnSQLite(t, WithManaged)
	p := w.Attempt(w.Create("payu", Object{"reference": "private-ref"}), ByCard()).Payment()
	w.Notify(p, Confirmation(t, p, "reference_sale", "private-stray")).Is(http.StatusOK)
	w.Post("/v1/accounts", NewAccount).Is(http.StatusCreated)
	stray := fmt.Sprint(ListOf[Object](w.Get("/v1/notifications?outcome=unknown_reference")).Data[0]["id"])
	Must(t, w.Sandbox.Flush(t.Context()))
	before := w.Get(PathOf(p)).Body

	for _, key := range []string{ReaderKey, ScopedKey} {
		o, refused := w.SignIn(key), func(r Response) {
			t.Helper()
			if r.Status != http.StatusForbidden && r.Status != http.StatusNotFound {
				t.Errorf("%s: status %d: %.300s", key, r.Status, r.Body)
			}
		}
		for _, action := range []string{"refund", "capture", "cancel", "sync", "resolve", "resend"} {
			refused(o.Open(pageOf(p) + "/" + action))
			refused(o.Send(pageOf(p)+"/"+action, "amount", "1000", "note", "x", "event", string(w.Events(p)[0].ID)))
		}
		for _, path := range []string{
			"/new-account?gateway=payu", "/accounts/added/disable", "/accounts/added/settings", "/accounts/izipay-form/keys", "/notifications/" + stray + "/replay",
		} {
			refused(o.Send(path, "name", "x", "id", "y"))
		}
		api := w.As(key)
		refused(api.Post(PathOf(p)+"/resolve", Object{"review": "paid_late", "note": "x"}))
		refused(api.Post("/v1/accounts", NewAccount))
		refused(api.Do(http.MethodPatch, "/v1/accounts/added", Object{"disabled": true}))
		refused(api.Post("/v1/accounts/izipay-form/keys", Object{"name": "x"}))
		refused(api.Get("/v1/accounts/izipay-form/keys"))
		refused(api.Post("/v1/notifications/"+stray+"/replay", nil))
	}
	Equal(t, w.Get(PathOf(p)).Body, before)

	scoped := w.SignIn(ScopedKey)
	for _, path := range []string{"", "/payments", "/payments?q=ana@example.com", "/payments?account=payu", pageOf(p), "/notifications", "/accounts", "/accounts/payu", "/export.csv"} {
		scoped.Open(path).Lacks("private-", "65.000", "65000", "508029", "added")
	}
	w.As(ScopedKey).Get(PathOf(p) + "/activity").Is(http.StatusNotFound)
	w.SignIn(ReaderKey).Open(pageOf(p)).Has("private-ref").Lacks("/refund", "/resend")
}

func TestMarkupInAnyFieldShowsAsText(t *testing.T) {
	const markup = `"><xss a='`
	w := OnSQLite(t, WithManaged)
	w.Shop.AnswerWith(func(view.Event) int { return http.StatusTeapot })
	p := w.Create("payu-form", Object{
		"reference": markup, "description": markup, "gateway_reference": markup, "buyer": Object{"name": markup}, "metadata": Object{markup: markup},
	})
	w.Notify(p, Confirmation(t, p, "value", "1.00", "transaction_id", markup, "payment_method_name", markup, "pse_bank", markup)+"&x="+markup)
	w.Notify(p, Confirmation(t, p, "reference_sale", markup+"2")+"&x="+markup)
	w.Notify(p, Confirmation(t, p, "merchant_id", "1")+"&x="+markup)
	w.Post(PathOf(p)+"/resolve", Object{"review": "amount_mismatch", "note": markup}).Is(http.StatusOK)
	w.Post("/v1/accounts/payu/keys", Object{"name": markup}).Is(http.StatusCreated)
	o := w.SignIn(ShopKey)
	for _, path := range []string{
		"/payments", "/payments?q=" + url.QueryEscape(markup+"3"), pageOf(p), pageOf(p) + "/resolve?review=" + url.QueryEscape(markup),
		"/notifications", "/notifications?outcome=refused", "/accounts/payu",
	} {
		o.Open(path).Is(http.StatusOK).Has("&lt;xss").Lacks("<xss", "<XSS")
	}
	o.Open("?lang=en").Is(http.StatusOK).Has("Failing webhooks").Lacks("<xss")
}

func TestAPaymentIsFoundByAnythingThatNamesIt(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.Create("payu")
		p := w.Create("payu", Object{"reference": "INV-7", "buyer": Object{"email": "Luis@Example.com"}})
		w.Attempt(p, ByCard(Object{"holder": "REJECTED"}))
		paid := w.Attempt(p, ByCard()).Payment().Attempts[1]
		o := w.SignIn(ShopKey)
		for _, text := range []string{"inv-7", " luis@example.com ", string(p.ID), p.GatewayReference, strings.ToLower(paid.GatewayReference), string(paid.Transaction)} {
			Equal(t, o.Open("/payments?q="+url.QueryEscape(text)).Header.Get("Location"), "/console"+pageOf(p))
			w.Get("/v1/payments?search=" + url.QueryEscape(text)).Has(string(p.ID))
		}
		o.Open("/payments?q=%25").Has("Ningún pago")
	})
}

func TestAPersonResolvesAnUnknownRefundAndAReview(t *testing.T) {
	w := OnSQLite(t, Options{})
	o := w.SignIn(ShopKey)
	p := w.Attempt(w.Create("payu"), ByCard()).Payment()
	w.Fault(sandbox.CallRefund, sandbox.FaultServerError, 2)
	twice := []string{"amount", "$ 10.000", "nonce", strings.Repeat("n", 24)}
	Together(2, func(int) Response { return o.Send(pageOf(p)+"/refund", twice...).Is(http.StatusSeeOther) })
	Equal(t, len(w.Expect(p, "paid unknown_outcome").Refunds), 1)

	w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "note": "x"}).Refuses(http.StatusUnprocessableEntity, "outcome")
	o.Send(pageOf(p)+"/resolve", "review", "unknown_outcome", "outcome", "failed", "note", "Not in the panel").Is(http.StatusSeeOther)
	Equal(t, w.Expect(p, "paid").Refunds[0].Status, "failed")
	w.Refund(p, Object{"amount": "10000"}).Refund()
	w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "outcome": "succeeded", "note": "It is there"}).Is(http.StatusOK)
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 10000_00)
	Equal(t, []any{w.Sync(p).AmountRefunded, len(w.Read(p).Refunds)}, []any{"10000.00", 2})
	w.Get(PathOf(p) + "/activity").Has(`"action":"resolve","by":"shop","detail":"unknown_outcome failed","note":"Not in the panel"`)

	p = w.Create("payu-form")
	w.Notify(p, Confirmation(t, p, "value", "1.00"))
	w.Post(PathOf(p)+"/resolve", Object{"review": "amount_mismatch", "note": "Returned in cash"}).Is(http.StatusOK)
	w.Expect(p, "open")
	w.Notify(p, Confirmation(t, p, "value", "2.00", "transaction_id", "another"))
	w.Notify(p, Confirmation(t, p, "account_id", "1", "transaction_id", "third"))
	w.Expect(p, "open amount_mismatch unproven")
	w.Post(PathOf(p)+"/resolve", Object{"review": "unproven", "outcome": "succeeded", "note": "In our other account"}).Is(http.StatusOK)
	w.Expect(p, "paid amount_mismatch")
}

func TestGoingBackToAConfirmationDoesNotRefundAgain(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("izipay"))
	o := w.SignIn(ShopKey)
	o.Open(pageOf(p) + "/refund").Has(`name="earlier" value="0"`)
	o.Send(pageOf(p)+"/refund", "amount", "5", "earlier", "0", "nonce", strings.Repeat("a", 24)).Is(http.StatusSeeOther)
	o.Open(pageOf(p)+"/refund?amount=5&earlier=0").Has(`name="earlier" value="0"`, "Ya hay un reembolso de S/\u00a05.00, del ")
	o.Send(pageOf(p)+"/refund", "amount", "5", "earlier", "0", "nonce", strings.Repeat("b", 24)).Is(http.StatusConflict).Has(`name="earlier" value="1"`)
	Equal(t, len(w.Read(p).Refunds), 1)
}

func TestAMessageThatMayBeKnownMoneyIsNotCountedByHand(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu-form")
	w.Notify(p, Confirmation(t, p))
	w.Notify(p, Confirmation(t, p, "transaction_id", "second"))
	w.Notify(p, Confirmation(t, p, "transaction_id", "third"))
	o := w.SignIn(ShopKey)
	o.Open(pageOf(p)+"/resolve?review=unproven").Has(`value="second"`, `value="third"`).Lacks("checked")
	// The form that comes back after a refusal is still about the message that was chosen.
	o.Send(pageOf(p)+"/resolve", "review", "unproven", "target", "third", "outcome", "succeeded", "note", "x").
		Is(http.StatusConflict).Has(`value="third" required checked`).Lacks(`value="second" required checked`)
	resolve := func(target, outcome string) Response {
		return w.Post(PathOf(p)+"/resolve", Object{"review": "unproven", "target": target, "outcome": outcome, "note": "x"})
	}
	resolve("", "failed").Refuses(http.StatusUnprocessableEntity, "target")
	resolve("second", "succeeded").Is(http.StatusConflict).Has("cannot_count")
	resolve("second", "failed").Is(http.StatusOK)
	resolve("second", "failed").Is(http.StatusConflict)
	w.Expect(p, "paid unproven")
}

func TestTheOverviewNoticesASilentAccount(t *testing.T) {
	w := OnSQLite(t, Options{})
	for range 3 {
		w.Hosted(w.Create("izipay-form"))
	}
	o := w.SignIn(ShopKey)
	o.Open("").Lacks("silent")
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Advance(time.Hour)
	o.Open("").Has("pagando en izipay-form")
}

func TestAnExportHasThePeriodsRowsAndNoFormula(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		earlier := w.Create("izipay", Object{"reference": "earlier"})
		w.Paid(earlier)
		w.Refund(earlier, Object{"amount": "10.50", "reason": "@SUM(A1)"}).Refund()
		w.Create("payu", Object{"reference": "=1+1", "description": "ñ;=cmd()\r\n-2", "buyer": Object{"name": " +57"}})
		today := w.Sandbox.Now().In(time.FixedZone("", -5*60*60)).Format(time.DateOnly)

		exported := Run(t, FolderWith(t, w.Settings()), nil, "export", "--from", today, "--to", today, "--locale", "es").Is(0).Body
		Equal(t, w.SignIn(ShopKey).Open("/export.csv?locale=es&from="+today+"&to="+today).Body, exported)
		text, marked := strings.CutPrefix(exported, "\ufeff")
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma = ';'
		rows, err := reader.ReadAll()
		Must(t, err)
		Equal(t, view.Each(rows, func(row []string) string { return strings.Join([]string{row[0], row[7], row[11], row[20]}, "|") }),
			[]string{"type|reference|amount|description", "refund|earlier|10,50|'@SUM(A1)", "payment|'=1+1|65000,00|ñ;'=cmd()  -2"})
		Equal(t, []any{marked, rows[2][18]}, []any{true, "' +57"})
		Run(t, FolderWith(t, w.Settings()), nil, "export", "--from", "01/03/2026").Is(1).Has("--from", "2026-03-01")
	})
}
