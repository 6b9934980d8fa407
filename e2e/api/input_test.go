package api

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// These are requests as shops' platforms really write them.

// orderWith is an order with members written as JSON, for spellings that an encoder would change.
func orderWith(c Client, members string) Response {
	c.T.Helper()
	return c.Post("/v1/payments", `{"account":"izipay","reference":"1042","currency":"PEN",`+members+`}`)
}

func TestALostAmountDoesNotMeanAllOfIt(t *testing.T) {
	w := OnSQLite(t, Strictly)
	paid, held := w.Paid(w.Create("izipay")), w.Create("izipay", Object{"capture": "manual"})
	w.Pay(held, sandbox.Approve)
	w.Await(held, "authorized")
	for _, path := range []string{PathOf(paid) + "/refunds", PathOf(held) + "/capture"} {
		for _, body := range []string{`{"amount":null}`, `{"Amount": null}`, `{"amount":[]}`, `{"amount":{}}`, `{"amount":false}`, `{"amount":""}`, `{"amount":["10"]}`} {
			w.Post(path, body, "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "amount")
		}
		for _, query := range []string{"amount=10.00", "Amount=10", "amount[]=10", "amount=10;x=1", "refund_amount=10%", "%61mount=10", "reason=x?amount=10", "data=%7B%22amount%22:10%7D"} {
			w.Post(path+"?"+query, nil, "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "amount")
		}
		w.Post(path+"?value=10", nil, "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "").Has("JSON body")
		w.Post(path, "null", "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "amount")
	}
	Equal(t, w.MoneyCalls(), 0)
	Equal(t, w.Refund(paid, Object{"amount": "10.0000", "reason": nil}).Refund().Amount, "10.00")
}

func TestWithoutStrictRequestsALikelyMistakeIsOnlyLogged(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("izipay"))
	w.Post(PathOf(p)+"/refunds?amount=10.00", nil, "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "amount")
	w.Post(PathOf(p)+"/refunds", `{"amount":[]}`, "Idempotency-Key", "k").Refuses(http.StatusUnprocessableEntity, "amount")
	Equal(t, w.Post(PathOf(p)+"/refunds?reason=wrong+amount", `{"amount":null}`, "Idempotency-Key", "k").Refund().Amount, "90.00")
	Equal(t, w.Create("payu", Object{"tax": Object{"rate": "0.19"}}).Tax.Amount, "123.27")
	for range 50 {
		Equal(t, len(ListOf[view.Payment](w.Get("/v1/payments?order=7&status=")).Data), 2)
	}
	logged := w.Log.LinesWith("probably a mistake")
	Equal(t, []bool{strings.Contains(logged, "amount: is null"), strings.Contains(logged, "tax.rate")}, []bool{true, true})
	Equal(t, strings.Count(logged, "probably a mistake"), 10)
}

func TestAFilterThatIsNotUnderstoodListsNothing(t *testing.T) {
	w := OnSQLite(t, Strictly)
	for _, customer := range []string{"ana", "luis"} {
		w.Post("/v1/cards", Object{"account": "payu", "customer": customer, "card": ByCard()["card"]}).Is(http.StatusCreated)
	}
	for query, field := range map[string]string{
		"cards?customer_id=ana": "customer_id", "payments?reference=": "reference", "payments?search=%20": "search", "events?payment_id=1": "payment_id",
		"events?payment=": "payment", "notifications?account=": "account", "subscriptions?status=active": "status", "accounts?gateway=payu": "gateway",
		"accounts/payu/methods?amount=1": "amount", "payments?reference=50%": "", "payments?status=open&status=paid": "status",
	} {
		w.Get("/v1/"+query).Refuses(http.StatusUnprocessableEntity, field)
	}
	for query, rows := range map[string]int{"customer=": 0, "customer": 0, "customer=ana&customer=ana": 1, "cursor=&limit=": 2} {
		Equal(t, len(ListOf[Object](w.Get("/v1/cards?"+query)).Data), rows)
	}
	w.Get("/v1/events?after=").Is(http.StatusOK)
}

func TestAGuestsCardsAndAFilterGivenTwiceNeedNoStrictRequests(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Post("/v1/cards", Object{"account": "payu", "customer": "ana", "card": ByCard()["card"]}).Is(http.StatusCreated)
	Equal(t, len(ListOf[Object](w.Get("/v1/cards?customer=")).Data), 0)
	w.Get("/v1/payments?status=open&status=paid").Refuses(http.StatusUnprocessableEntity, "status")
}

func TestAmountsMayBePaddedWithZeros(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := orderWith(w.Client, `"amount":51.2000,"tax":{"amount":"7.810000","base":43.390000000},"installment_plan":{"count":2,"period_days":30,"first_amount":"30.0000"}`).
		Is(http.StatusCreated).Payment()
	Equal(t, []string{p.Amount, p.Tax.Amount, p.Tax.Base, p.InstallmentPlan.FirstAmount}, []string{"51.20", "7.81", "43.39", "30.00"})
	orderWith(w.Client, `"amount":3.3000000000000003`).Refuses(http.StatusUnprocessableEntity, "amount").Has("round").Lacks("separators")
	for _, ambiguous := range []string{`"65.000"`, `"51.200"`, `51.200`, `"65000,00"`} {
		orderWith(w.Client, `"amount":`+ambiguous).Refuses(http.StatusUnprocessableEntity, "amount").Has("separators")
	}
}

func TestNoCartLineStopsTheSale(t *testing.T) {
	w := OnSQLite(t, Options{})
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
		p := orderWith(w.Client, `"amount":"90","items":[`+line+`]`).Is(http.StatusCreated).Payment()
		Equal(t, w.Read(p).Items, []view.Item{want})
		w.Get(CheckoutPath(p)).Is(http.StatusOK)
		w.Pay(p, sandbox.Approve)
		Equal(t, w.Await(p, "paid").AmountPaid, "90.00")
	}
	orderWith(w.Client, `"amount":"90","items":[{"name":"a","amount":"12.500"}]`).Refuses(http.StatusUnprocessableEntity, "items[0].amount")
	orderWith(w.Client, `"amount":"90","items":[{"name":"a","quantity":"dos","amount":"1"}]`).Refuses(http.StatusUnprocessableEntity, "items[0].quantity")
}

func TestATaxRateThatLooksLikeAFractionIsRefused(t *testing.T) {
	w := OnSQLite(t, Strictly)
	orderWith(w.Client, `"amount":"90","tax":{"rate":0.19}`).Refuses(http.StatusUnprocessableEntity, "tax.rate").Has("fraction")
	w.Post("/v1/subscriptions", Order("izipay", Object{"interval": "month", "tax": Object{"rate": "0.18"}})).Refuses(http.StatusUnprocessableEntity, "tax.rate")
	for _, tax := range []string{`{"rate":0}`, `{"rate":"0.5%"}`, `{"rate":"","amount":"0.45","base":"89.55"}`} {
		orderWith(w.Client, `"amount":"90","tax":`+tax).Is(http.StatusCreated)
	}
}

func TestNumbersDoForTextAndTextForNumbers(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := orderWith(w.Client, `"amount":"90","description":1042,"capture_delay_days":"3","save_card":"0",
		"metadata":{"cart":77,"gift":true,"total":90.50,"note":""},"buyer":{"address":{"postal_code":110111}}`).Is(http.StatusCreated).Payment()
	Equal(t, p.Metadata, map[string]string{"cart": "77", "gift": "true", "total": "90.50", "note": ""})
	Equal(t, []any{p.Description, p.Buyer.Address.PostalCode, *p.CaptureDelayDays}, []any{"1042", "110111", 3})
	orderWith(w.Client, `"amount":"90","metadata":{"cart":{"id":77}}`).Refuses(http.StatusUnprocessableEntity, "metadata.cart")

	charge := ByCard()
	charge["installments"], charge["three_ds"] = "1", "false"
	Equal(t, Summary(w.Attempt(w.Create("payu"), charge).Is(http.StatusOK).Payment()), "paid")
}

func TestATimeMayNameItsZoneInAnySpelling(t *testing.T) {
	w := OnSQLite(t, Options{})
	day := w.Sandbox.Now().AddDate(0, 0, 30).Format(time.DateOnly)
	for _, spelling := range []string{"T18:00:00-0500", " 18:00:00-05:00", "T18:00-05:00", " 18:00:00 -0500", " 18:00:00.000000-05", " 23:00:00 UTC", "t23:00z"} {
		p := w.Create("izipay", Object{"expires_at": day + spelling})
		Equal(t, p.ExpiresAt.Format(time.RFC3339), day+"T23:00:00Z")
		Equal(t, len(ListOf[Object](w.Get("/v1/payments?created_from="+url.QueryEscape(day+spelling))).Data), 0)
	}
	w.Get("/v1/payments?created_from=" + day + "T18:00:00+0100").Is(http.StatusOK)
	for _, zoneless := range []string{" 18:00:00", "T18:00", " 18:00", ""} {
		w.Post("/v1/payments", Order("izipay", Object{"expires_at": day + zoneless})).Refuses(http.StatusUnprocessableEntity, "expires_at").Has("such as 2027-")
	}
}

func TestAnEmptyOptionIsAnAbsentOne(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu", Object{"expires_at": "", "capture": "", "capture_delay_days": "", "save_card": "", "language": "fr_FR", "payment_methods": []string{""}})
	Equal(t, []any{p.ExpiresAt.Sub(p.CreatedAt), p.Capture, string(p.Language), len(p.PaymentMethods)}, []any{24 * time.Hour, "automatic", "", 0})
	w.Attempt(p, Object{"method": "efecty", "person": "", "installments": "", "saved_card": ""}).Is(http.StatusOK)
	orderWith(w.Client, `"amount":"90","installment_plan":{"count":2,"period_days":30,"first_amount":""}`).Refuses(http.StatusUnprocessableEntity, "installment_plan.first_amount")
	orderWith(w.Client, `"amount":"90","installment_plan":{"count":2,"period_days":30,"first_amount":[]}`).Refuses(http.StatusUnprocessableEntity, "installment_plan.first_amount")
}

func TestPastedTextReachesTheGatewayClean(t *testing.T) {
	w, sent := RecordedWorld(t, Options{})
	const phone = "\u202a300 777 7777\u202c"
	w.Attempt(w.Create("payu"), Object{"method": "nequi", "phone": phone}).Is(http.StatusOK)
	sent.Last().Has(`"contactPhone":"3007777777"`)
	w.Post(CheckoutPath(w.Create("payu")), url.Values{"method": {"nequi"}, "phone": {phone}}.Encode(), "Content-Type", FormType).Is(http.StatusSeeOther)
	w.Attempt(w.Create("payu"), Object{"method": "pse", "bank": "1022", "buyer": Object{"document": "1´020.304.050"}}).Is(http.StatusOK)
	sent.Last().Has(`"dniNumber":"1020304050"`)

	p := w.Create("izipay", Object{"buyer": Object{"document": "4567  8901", "email": "\u200bana@example.com"}, "return_url": "https://shop.example.com/ok "})
	Equal(t, []string{w.Hosted(p).Fields["vads_cust_national_id"], p.Buyer.Email, p.ReturnURL}, []string{"4567 8901", "ana@example.com", "https://shop.example.com/ok"})
	Equal(t, w.Hosted(w.Create("izipay", Object{"buyer": Object{"document": "<4567>"}})).Fields["vads_cust_national_id"], "")
	Equal(t, orderWith(w.Client, "\"amount\":\"90\",\"description\":\"Ñandú\",\"buyer\":{\"name\":\"Jos\xc3\"}").Is(http.StatusCreated).Payment().Description, "Ñandú")
}

func TestStraySlashesAndProbesAreAnsweredWithoutARedirect(t *testing.T) {
	w := OnSQLite(t, Options{})
	public := w.As("")
	p := w.Create("payu-form")
	public.Post("//notify/payu-form", Confirmation(t, p), "Content-Type", FormType).Is(http.StatusOK)
	w.Expect(p, "paid")
	for _, path := range []string{"/return/payu-form/?" + PayUReturn(t, p), "/" + CheckoutPath(p), CheckoutPath(p) + "/", CheckoutPath(p) + "//return/"} {
		public.Get(path).Shows("paid")
	}
	public.Get("/notify/payu-form").Is(http.StatusOK).Has("OK")
	public.Do(http.MethodHead, "/notify/payu-form/", nil).Is(http.StatusOK)
	public.Get("/notify/nobody").Is(http.StatusNotFound)
	Equal(t, len(w.Outcomes("")), 1)
}

func TestNoRefusalQuotesGo(t *testing.T) {
	w := OnSQLite(t, WithManaged)
	goWords := regexp.MustCompile(`json:|Go |struct|unmarshal|strconv|int64|\bapi\.|parsing time|RFC3339`)
	p := w.Create("payu")
	for path, members := range map[string][]string{
		"/v1/payments": {
			"amount", "reference", "capture", "capture_delay_days", "save_card", "expires_at", "tax", "items", "metadata", "buyer", "payment_methods", "installment_plan",
		},
		PathOf(p) + "/attempts": {"installments", "three_ds", "card", "device"},
		"/v1/accounts":          {"allowed_addresses"},
	} {
		for _, member := range members {
			for _, odd := range []string{`1e400`, `1e30`, `2.5`, `"x"`, `[1]`, `[{"quantity":1e400,"amount":1}]`, `{"count":2.5,"rate":true}`, `true`, `"2027-02-31T00:00:00Z"`} {
				valid := `"account":"payu","currency":"COP","method":"card",`
				if body := w.Post(path, `{`+valid+`"`+member+`":`+odd+`}`).Is(http.StatusUnprocessableEntity).Body; goWords.MatchString(body) {
					t.Errorf("%s %s: %s", member, odd, body)
				}
			}
		}
	}
	for _, odd := range []string{`"capture_delay_days":1e400`, `"capture_delay_days":2.5`, `"items":[{"quantity":1e400,"amount":1}]`, `"Capture_Delay_Days":2.0`} {
		if body := orderWith(w.Client, `"amount":"90",`+odd).Is(http.StatusUnprocessableEntity).Body; goWords.MatchString(body) {
			t.Errorf("%s: %s", odd, body)
		}
	}
}

func TestAnAccountsTaxRateIsNoFractionEither(t *testing.T) {
	w := OnSQLite(t, Options{Top: WithManaged.Top + "\n" + Strictly.Top})
	w.Post("/v1/accounts", AccountWith("tax_rate", 0.19)).Refuses(http.StatusUnprocessableEntity, "tax_rate")
	w.Post("/v1/accounts", AccountWith("tax_rate", 19)).Is(http.StatusCreated)
	w.Do(http.MethodPatch, "/v1/accounts/added", Object{"tax_rate": "0.19"}).Refuses(http.StatusUnprocessableEntity, "tax_rate")
	Equal(t, w.Create("added", Object{"tax": "", "buyer": ""}).Tax.Amount, "10378.15")
}
