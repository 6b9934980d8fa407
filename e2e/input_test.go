package e2e

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// These are requests as shops' platforms really write them.

var strictly = options{top: "strict_requests = true"}

// orderWith is an order with members written as JSON, for spellings that an encoder would change.
func (c client) orderWith(members string) response {
	c.t.Helper()
	return c.post("/v1/payments", `{"account":"izipay","reference":"1042","currency":"PEN",`+members+`}`)
}

func (w *world) moneyCalls() int {
	return w.sandbox.Calls("", sandbox.CallRefund) + w.sandbox.Calls("", sandbox.CallCapture)
}

func TestALostAmountDoesNotMeanAllOfIt(t *testing.T) {
	w := onSQLite(t, strictly)
	paid, held := w.paid(w.create("izipay")), w.create("izipay", object{"capture": "manual"})
	w.pay(held, sandbox.Approve)
	w.await(held, "authorized")
	for _, path := range []string{pathOf(paid) + "/refunds", pathOf(held) + "/capture"} {
		for _, body := range []string{`{"amount":null}`, `{"Amount": null}`, `{"amount":[]}`, `{"amount":{}}`, `{"amount":false}`, `{"amount":""}`, `{"amount":["10"]}`} {
			w.post(path, body, "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "amount")
		}
		for _, query := range []string{"amount=10.00", "Amount=10", "amount[]=10", "amount=10;x=1", "refund_amount=10%", "%61mount=10", "reason=x?amount=10", "data=%7B%22amount%22:10%7D"} {
			w.post(path+"?"+query, nil, "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "amount")
		}
		w.post(path+"?value=10", nil, "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "").has("JSON body")
		w.post(path, "null", "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "amount")
	}
	equal(t, w.moneyCalls(), 0)
	equal(t, w.refund(paid, object{"amount": "10.0000", "reason": nil}).refund().Amount, "10.00")
}

func TestWithoutStrictRequestsALikelyMistakeIsOnlyLogged(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("izipay"))
	w.post(pathOf(p)+"/refunds?amount=10.00", nil, "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "amount")
	w.post(pathOf(p)+"/refunds", `{"amount":[]}`, "Idempotency-Key", "k").refuses(http.StatusUnprocessableEntity, "amount")
	equal(t, w.post(pathOf(p)+"/refunds?reason=wrong+amount", `{"amount":null}`, "Idempotency-Key", "k").refund().Amount, "90.00")
	equal(t, w.create("payu", object{"tax": object{"rate": "0.19"}}).Tax.Amount, "123.27")
	for range 50 {
		equal(t, len(listOf[view.Payment](w.get("/v1/payments?order=7&status=")).Data), 2)
	}
	logged := w.log.linesWith("probably a mistake")
	equal(t, []bool{strings.Contains(logged, "amount: is null"), strings.Contains(logged, "tax.rate")}, []bool{true, true})
	equal(t, strings.Count(logged, "probably a mistake"), 10)
}

func TestAFilterThatIsNotUnderstoodListsNothing(t *testing.T) {
	w := onSQLite(t, strictly)
	for _, customer := range []string{"ana", "luis"} {
		w.post("/v1/cards", object{"account": "payu", "customer": customer, "card": byCard()["card"]}).is(http.StatusCreated)
	}
	for query, field := range map[string]string{
		"cards?customer_id=ana": "customer_id", "payments?reference=": "reference", "payments?search=%20": "search", "events?payment_id=1": "payment_id",
		"events?payment=": "payment", "notifications?account=": "account", "subscriptions?status=active": "status", "accounts?gateway=payu": "gateway",
		"accounts/payu/methods?amount=1": "amount", "payments?reference=50%": "", "payments?status=open&status=paid": "status",
	} {
		w.get("/v1/"+query).refuses(http.StatusUnprocessableEntity, field)
	}
	for query, rows := range map[string]int{"customer=": 0, "customer": 0, "customer=ana&customer=ana": 1, "cursor=&limit=": 2} {
		equal(t, len(listOf[object](w.get("/v1/cards?"+query)).Data), rows)
	}
	w.get("/v1/events?after=").is(http.StatusOK)
}

func TestAGuestsCardsAndAFilterGivenTwiceNeedNoStrictRequests(t *testing.T) {
	w := onSQLite(t, options{})
	w.post("/v1/cards", object{"account": "payu", "customer": "ana", "card": byCard()["card"]}).is(http.StatusCreated)
	equal(t, len(listOf[object](w.get("/v1/cards?customer=")).Data), 0)
	w.get("/v1/payments?status=open&status=paid").refuses(http.StatusUnprocessableEntity, "status")
}

func TestAmountsMayBePaddedWithZeros(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.orderWith(`"amount":51.2000,"tax":{"amount":"7.810000","base":43.390000000},"installment_plan":{"count":2,"period_days":30,"first_amount":"30.0000"}`).
		is(http.StatusCreated).payment()
	equal(t, []string{p.Amount, p.Tax.Amount, p.Tax.Base, p.InstallmentPlan.FirstAmount}, []string{"51.20", "7.81", "43.39", "30.00"})
	w.orderWith(`"amount":3.3000000000000003`).refuses(http.StatusUnprocessableEntity, "amount").has("round").lacks("separators")
	for _, ambiguous := range []string{`"65.000"`, `"51.200"`, `51.200`, `"65000,00"`} {
		w.orderWith(`"amount":`+ambiguous).refuses(http.StatusUnprocessableEntity, "amount").has("separators")
	}
}

func TestNoCartLineStopsTheSale(t *testing.T) {
	w := onSQLite(t, options{})
	for line, want := range map[string]view.Item{
		`{"name":"Cupón","quantity":1,"amount":"-8.80"}`:  {Name: "Cupón", Quantity: 1, Amount: "-8.80"},
		`{"name":"Queso","quantity":0.5,"amount":"25"}`:   {Name: "Queso", Quantity: 1, Amount: "12.50", Measure: "0.5"},
		`{"name":"Clavo","quantity":3,"amount":"3.3333"}`: {Name: "Clavo", Quantity: 3, Amount: "3.33"},
		`{"name":"Clavo","quantity":2.0,"amount":3.335}`:  {Name: "Clavo", Quantity: 2, Amount: "3.34"},
		`{"name":7,"quantity":"2.0000","amount":45}`:      {Name: "7", Quantity: 2, Amount: "45.00"},
		`{"name":"---","quantity":1,"amount":"90"}`:       {Name: "---", Quantity: 1, Amount: "90.00"},
		`{"name":"","quantity":"","amount":"0"}`:          {Name: "-", Quantity: 1, Amount: "0.00"},
		`{"name":"Devuelto","quantity":-1,"amount":"5"}`:  {Name: "Devuelto", Quantity: 1, Amount: "-5.00", Measure: "-1"},
	} {
		p := w.orderWith(`"amount":"90","items":[` + line + `]`).is(http.StatusCreated).payment()
		equal(t, w.read(p).Items, []view.Item{want})
		w.get(checkoutPath(p)).is(http.StatusOK)
		w.pay(p, sandbox.Approve)
		equal(t, w.await(p, "paid").AmountPaid, "90.00")
	}
	w.orderWith(`"amount":"90","items":[{"name":"a","amount":"12.500"}]`).refuses(http.StatusUnprocessableEntity, "items[0].amount")
	w.orderWith(`"amount":"90","items":[{"name":"a","quantity":"dos","amount":"1"}]`).refuses(http.StatusUnprocessableEntity, "items[0].quantity")
}

func TestATaxRateThatLooksLikeAFractionIsRefused(t *testing.T) {
	w := onSQLite(t, strictly)
	w.orderWith(`"amount":"90","tax":{"rate":0.19}`).refuses(http.StatusUnprocessableEntity, "tax.rate").has("fraction")
	w.post("/v1/subscriptions", order("izipay", object{"interval": "month", "tax": object{"rate": "0.18"}})).refuses(http.StatusUnprocessableEntity, "tax.rate")
	for _, tax := range []string{`{"rate":0}`, `{"rate":"0.5%"}`, `{"rate":"","amount":"0.45","base":"89.55"}`} {
		w.orderWith(`"amount":"90","tax":` + tax).is(http.StatusCreated)
	}
}

func TestNumbersDoForTextAndTextForNumbers(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.orderWith(`"amount":"90","description":1042,"capture_delay_days":"3","save_card":"0",
		"metadata":{"cart":77,"gift":true,"total":90.50,"note":""},"buyer":{"address":{"postal_code":110111}}`).is(http.StatusCreated).payment()
	equal(t, p.Metadata, map[string]string{"cart": "77", "gift": "true", "total": "90.50", "note": ""})
	equal(t, []any{p.Description, p.Buyer.Address.PostalCode, *p.CaptureDelayDays}, []any{"1042", "110111", 3})
	w.orderWith(`"amount":"90","metadata":{"cart":{"id":77}}`).refuses(http.StatusUnprocessableEntity, "metadata.cart")

	charge := byCard()
	charge["installments"], charge["three_ds"] = "1", "false"
	equal(t, summary(w.attempt(w.create("payu"), charge).is(http.StatusOK).payment()), "paid")
}

func TestATimeMayNameItsZoneInAnySpelling(t *testing.T) {
	w := onSQLite(t, options{})
	day := w.sandbox.Now().AddDate(0, 0, 30).Format(time.DateOnly)
	for _, spelling := range []string{"T18:00:00-0500", " 18:00:00-05:00", "T18:00-05:00", " 18:00:00 -0500", " 18:00:00.000000-05", " 23:00:00 UTC", "t23:00z"} {
		p := w.create("izipay", object{"expires_at": day + spelling})
		equal(t, p.ExpiresAt.Format(time.RFC3339), day+"T23:00:00Z")
		equal(t, len(listOf[object](w.get("/v1/payments?created_from="+url.QueryEscape(day+spelling))).Data), 0)
	}
	w.get("/v1/payments?created_from=" + day + "T18:00:00+0100").is(http.StatusOK)
	for _, zoneless := range []string{" 18:00:00", "T18:00", " 18:00", ""} {
		w.post("/v1/payments", order("izipay", object{"expires_at": day + zoneless})).refuses(http.StatusUnprocessableEntity, "expires_at").has("such as 2027-")
	}
}

func TestAnEmptyOptionIsAnAbsentOne(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu", object{"expires_at": "", "capture": "", "capture_delay_days": "", "save_card": "", "language": "fr_FR", "payment_methods": []string{""}})
	equal(t, []any{p.ExpiresAt.Sub(p.CreatedAt), p.Capture, string(p.Language), len(p.PaymentMethods)}, []any{24 * time.Hour, "automatic", "", 0})
	w.attempt(p, object{"method": "efecty", "person": "", "installments": "", "saved_card": ""}).is(http.StatusOK)
	w.orderWith(`"amount":"90","installment_plan":{"count":2,"period_days":30,"first_amount":""}`).refuses(http.StatusUnprocessableEntity, "installment_plan.first_amount")
	w.orderWith(`"amount":"90","installment_plan":{"count":2,"period_days":30,"first_amount":[]}`).refuses(http.StatusUnprocessableEntity, "installment_plan.first_amount")
}

func TestPastedTextReachesTheGatewayClean(t *testing.T) {
	w, sent := recordedWorld(t, options{})
	const phone = "\u202a300 777 7777\u202c"
	w.attempt(w.create("payu"), object{"method": "nequi", "phone": phone}).is(http.StatusOK)
	sent.last().has(`"contactPhone":"3007777777"`)
	w.post(checkoutPath(w.create("payu")), url.Values{"method": {"nequi"}, "phone": {phone}}.Encode(), "Content-Type", formType).is(http.StatusSeeOther)
	w.attempt(w.create("payu"), object{"method": "pse", "bank": "1022", "buyer": object{"document": "1´020.304.050"}}).is(http.StatusOK)
	sent.last().has(`"dniNumber":"1020304050"`)

	p := w.create("izipay", object{"buyer": object{"document": "4567  8901", "email": "\u200bana@example.com"}, "return_url": "https://shop.example.com/ok "})
	equal(t, []string{w.hosted(p).Fields["vads_cust_national_id"], p.Buyer.Email, p.ReturnURL}, []string{"4567 8901", "ana@example.com", "https://shop.example.com/ok"})
	equal(t, w.hosted(w.create("izipay", object{"buyer": object{"document": "<4567>"}})).Fields["vads_cust_national_id"], "")
	equal(t, w.orderWith("\"amount\":\"90\",\"description\":\"Ñandú\",\"buyer\":{\"name\":\"Jos\xc3\"}").is(http.StatusCreated).payment().Description, "Ñandú")
}

func TestStraySlashesAndProbesAreAnsweredWithoutARedirect(t *testing.T) {
	w := onSQLite(t, options{})
	public := w.as("")
	p := w.create("payu-form")
	public.post("//notify/payu-form", confirmation(t, p), "Content-Type", formType).is(http.StatusOK)
	w.expect(p, "paid")
	for _, path := range []string{"/return/payu-form/?" + payuReturn(t, p), "/" + checkoutPath(p), checkoutPath(p) + "/", checkoutPath(p) + "//return/"} {
		public.get(path).shows("paid")
	}
	public.get("/notify/payu-form").is(http.StatusOK).has("OK")
	public.do(http.MethodHead, "/notify/payu-form/", nil).is(http.StatusOK)
	public.get("/notify/nobody").is(http.StatusNotFound)
	equal(t, len(w.outcomes("")), 1)
}

func TestNoRefusalQuotesGo(t *testing.T) {
	w := onSQLite(t, withManaged)
	goWords := regexp.MustCompile(`json:|Go |struct|unmarshal|strconv|int64|\bapi\.|parsing time|RFC3339`)
	p := w.create("payu")
	for path, members := range map[string][]string{
		"/v1/payments": {
			"amount", "reference", "capture", "capture_delay_days", "save_card", "expires_at", "tax", "items", "metadata", "buyer", "payment_methods", "installment_plan",
		},
		pathOf(p) + "/attempts": {"installments", "three_ds", "card", "device"},
		"/v1/accounts":          {"allowed_addresses"},
	} {
		for _, member := range members {
			for _, odd := range []string{`1e400`, `1e30`, `2.5`, `"x"`, `[1]`, `[{"quantity":1e400,"amount":1}]`, `{"count":2.5,"rate":true}`, `true`, `"2027-02-31T00:00:00Z"`} {
				valid := `"account":"payu","currency":"COP","method":"card",`
				if body := w.post(path, `{`+valid+`"`+member+`":`+odd+`}`).is(http.StatusUnprocessableEntity).body; goWords.MatchString(body) {
					t.Errorf("%s %s: %s", member, odd, body)
				}
			}
		}
	}
	for _, odd := range []string{`"capture_delay_days":1e400`, `"capture_delay_days":2.5`, `"items":[{"quantity":1e400,"amount":1}]`, `"Capture_Delay_Days":2.0`} {
		if body := w.orderWith(`"amount":"90",` + odd).is(http.StatusUnprocessableEntity).body; goWords.MatchString(body) {
			t.Errorf("%s: %s", odd, body)
		}
	}
}

func TestAnAccountsTaxRateIsNoFractionEither(t *testing.T) {
	w := onSQLite(t, options{top: withManaged.top + "\n" + strictly.top})
	w.post("/v1/accounts", accountWith("tax_rate", 0.19)).refuses(http.StatusUnprocessableEntity, "tax_rate")
	w.post("/v1/accounts", accountWith("tax_rate", 19)).is(http.StatusCreated)
	w.do(http.MethodPatch, "/v1/accounts/added", object{"tax_rate": "0.19"}).refuses(http.StatusUnprocessableEntity, "tax_rate")
	equal(t, w.create("added", object{"tax": "", "buyer": ""}).Tax.Amount, "10378.15")
}
