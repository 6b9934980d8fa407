package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestANewPaymentHasTheContractsShape(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		r := w.post("/v1/payments", order("payu-form", object{"metadata": object{"cart": "77"}})).is(http.StatusCreated)
		r.has(`"amount":"65000.00"`, `"tax":{"amount":"10378.15","base":"54621.85"}`, `"amount_paid":"0.00"`, `"amount_refunded":"0.00"`,
			`"status":"open"`, `"review":[]`, `"next_action":null`, `"attempts":[]`, `"refunds":[]`, `"metadata":{"cart":"77"}`, `"version":1`,
			`"gateway":"payu"`, `"mode":"test"`)
		p := r.payment()
		if !regexp.MustCompile(`^1042-[0-9A-Z]{8}$`).MatchString(p.GatewayReference) || p.ExpiresAt.Sub(p.CreatedAt) != 24*time.Hour {
			t.Errorf("reference %s, life %v", p.GatewayReference, p.ExpiresAt.Sub(p.CreatedAt))
		}
		equal(t, w.get(pathOf(p)).body, r.body)
		w.expectEvents(p)
	})
}

func TestBadInputNamesItsField(t *testing.T) {
	w := onSQLite(t, withLive)
	for _, c := range []struct {
		field  string
		change object
	}{
		{"amount", object{"amount": "65.000"}}, {"amount", object{"amount": "65.000,00"}}, {"amount", object{"amount": 0}},
		{"amount", object{"amount": -5}}, {"amount", object{"amount": "65000.50"}}, {"amount", object{"amount": nil}},
		{"amount", object{"amount": true}}, {"amount", object{"amount": "99999999999"}}, {"currency", object{"currency": "PESOS"}},
		{"currency", object{"currency": "PEN"}}, {"account", object{"account": "nobody"}}, {"reference", object{"reference": "a\x00b"}},
		{"tax", object{"account": "payu-live", "tax": nil}}, {"tax", object{"tax": object{"amount": "60000", "base": "60000"}}},
		{"tax", object{"tax": object{"amount": "1"}}}, {"tax.rate", object{"tax": object{"rate": "19,5"}}},
		{"buyer.email", object{"buyer": object{"email": "ana"}}}, {"return_url", object{"return_url": "javascript:alert(1)"}},
		{"expires_at", object{"expires_at": "2001-01-01T00:00:00Z"}}, {"language", object{"language": []string{"es"}}}, {"amonut", object{"amonut": 1}},
		{"gateway_reference", object{"gateway_reference": "a~b"}}, {"metadata", object{"metadata": object{"k": strings.Repeat("v", 1001)}}},
		{"items", object{"items": slices.Repeat([]object{{"name": "x", "quantity": 1, "amount": 1}}, 101)}},
		{"gateway_reference", object{"account": "izipay-form", "currency": "PEN", "gateway_reference": "4111111111111111"}},
		{"currency", object{"account": "izipay-form"}}, {"capture", object{"capture": "manual"}},
	} {
		w.post("/v1/payments", order("payu-form", c.change)).refuses(http.StatusUnprocessableEntity, c.field)
	}
	w.post("/v1/payments", `{"account":`).refuses(http.StatusUnprocessableEntity, "").has("not valid JSON")
	w.post("/v1/payments", `{"amount":1,"amount":2}`).refuses(http.StatusUnprocessableEntity, "amount")
	w.post("/v1/payments", strings.Repeat("[", 50)).refuses(http.StatusUnprocessableEntity, "").has("nested")
	w.post("/v1/payments", strings.Repeat(" ", 300<<10)).refuses(http.StatusRequestEntityTooLarge, "")
	equal(t, len(listOf[object](w.get("/v1/payments")).Data), 0)
}

func TestARequestMeansTheSameHoweverItIsSpelled(t *testing.T) {
	w := onSQLite(t, options{})
	const clean = `{"account":"izipay-form","reference":"7","amount":"19.99","currency":"PEN","description":"Café"}`
	for _, body := range []string{
		clean, "\ufeff" + clean + "\r\n", strings.Replace(clean, "é", "\xe9", 1), strings.Replace(clean, `"19.99"`, "19.99", 1),
		strings.Replace(clean, `"19.99"`, "1999e-2", 1), strings.Replace(clean, `"7"`, `7,"metadata":[],"buyer":null`, 1),
		strings.Replace(clean, "PEN", "pen", 1),
	} {
		p := w.post("/v1/payments", body, "Content-Type", formType).is(http.StatusCreated).payment()
		equal(t, []string{p.Reference, p.Amount, p.Currency, p.Description}, []string{"7", "19.99", "PEN", "Café"})
	}
}

func TestKeysSeeOnlyTheirScope(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		theirs, own := w.create("payu-form"), w.create("izipay-form")
		w.pay(theirs, sandbox.Approve)
		event := "/v1/events/" + string(w.events(theirs)[0].ID)
		w.as("").get("/v1/payments").refuses(http.StatusUnauthorized, "")
		w.as(shopKey+"x").get("/v1/payments").refuses(http.StatusUnauthorized, "")

		scoped := w.as(scopedKey)
		scoped.read(own)
		scoped.post("/v1/payments", order("payu-form")).refuses(http.StatusForbidden, "")
		scoped.get("/v1/payments?account=payu-form").refuses(http.StatusForbidden, "")
		for _, path := range []string{pathOf(theirs), event, event + "/deliveries"} {
			scoped.get(path).refuses(http.StatusNotFound, "")
		}
		for _, path := range []string{pathOf(theirs) + "/cancel", event + "/resend"} {
			scoped.post(path, nil).refuses(http.StatusNotFound, "")
		}
		for _, path := range []string{"payments", "events", "notifications", "accounts", "events?payment=" + string(theirs.ID)} {
			scoped.get("/v1/" + path).is(http.StatusOK).lacks("payu-form")
		}

		w.as(readerKey).read(own)
		w.as(readerKey).post(pathOf(own)+"/cancel", nil).refuses(http.StatusForbidden, "")
		w.get("/v1/accounts").lacks(sandbox.PayUAPIKey, sandbox.LyraKey)
	})
}

func TestListsFilterAndPage(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		var made []view.Payment
		for i := range 5 {
			made = append(made, w.create("payu-form", object{"reference": fmt.Sprint("r'%", i%2)}))
		}
		w.post(pathOf(made[1])+"/cancel", nil).is(http.StatusOK)
		w.notify(made[2], confirmation(t, made[2], "value", "10.00")).is(http.StatusOK)
		find := func(query string) (indexes []int) {
			for cursor := new(""); cursor != nil; {
				page := listOf[view.Payment](w.get("/v1/payments?limit=2&cursor=" + *cursor + "&" + query))
				for _, p := range page.Data {
					indexes = append(indexes, slices.IndexFunc(made, func(m view.Payment) bool { return m.ID == p.ID }))
				}
				cursor = page.NextCursor
			}
			return indexes
		}
		third := url.QueryEscape(made[3].CreatedAt.Format(time.RFC3339Nano))
		for query, want := range map[string][]int{
			"": {4, 3, 2, 1, 0}, "reference=r%27%251": {3, 1}, "status=canceled": {1}, "needs_review=true": {2}, "account=izipay-form": nil,
			"needs_review=false": {4, 3, 1, 0}, "created_from=" + third: {4, 3}, "created_before=" + third: {2, 1, 0}, "reference=%00%ff": nil,
		} {
			equal(t, find(query), want)
		}
		w.get("/v1/payments?limit=101").refuses(http.StatusUnprocessableEntity, "limit")
		w.get("/v1/payments?status=payed").refuses(http.StatusUnprocessableEntity, "status")

		events := listOf[view.Event](w.get("/v1/events")).Data
		equal(t, listOf[view.Event](w.get("/v1/events?after="+string(events[0].ID))).Data, events[1:])
		equal(t, listOf[view.Event](w.get("/v1/events?type=payment.canceled")).Data, events[:1])
		w.get("/v1/events?after=evt_none").refuses(http.StatusUnprocessableEntity, "after")
	})
}

func TestAnIdempotencyKeyGivesTheFirstAnswerAgain(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		key := []string{"Idempotency-Key", "order 1042/ñ"}
		w.post("/v1/payments", order("payu-form", object{"amount": "0"}), key...).is(http.StatusUnprocessableEntity)
		answers := together(8, func(int) string {
			return w.post("/v1/payments", order("payu-form"), key...).is(http.StatusCreated).body
		})
		first := decode[view.Payment](t, []byte(answers[0]))
		equal(t, len(slices.Compact(answers)), 1)

		w.post(pathOf(first)+"/cancel", nil).is(http.StatusOK)
		w.restart()
		equal(t, w.post("/v1/payments", order("payu-form"), key...).is(http.StatusCreated).body, answers[0])
		w.post("/v1/payments", order("payu-form", object{"amount": "1"}), key...).refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		w.post(pathOf(first)+"/cancel", nil, key...).refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		equal(t, len(listOf[object](w.get("/v1/payments")).Data), 1)

		other := w.as(scopedKey).post("/v1/payments", order("izipay-form"), key...).is(http.StatusCreated).payment()
		attempts := together(4, func(int) string {
			return w.post(pathOf(other)+"/attempts", object{"method": "hosted"}, "Idempotency-Key", "try").is(http.StatusOK).body
		})
		equal(t, []int{len(slices.Compact(attempts)), len(w.read(other).Attempts)}, []int{1, 1})
	})
}

func TestAGatewayReferenceIsUniquePerAccount(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		own := object{"gateway_reference": "ORDER-12"}
		statuses := together(6, func(int) int { return w.post("/v1/payments", order("payu-form", own)).status })
		slices.Sort(statuses)
		equal(t, statuses, []int{201, 409, 409, 409, 409, 409})
		equal(t, w.hosted(w.create("izipay-form", own)).Fields["vads_order_id"], "ORDER-12")
	})
}

func TestLaterPayUAttemptsHaveTheirOwnReferenceAndStillMatch(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu-form")
	first, second := w.hosted(p).Fields["referenceCode"], w.hosted(p).Fields["referenceCode"]
	if first != p.GatewayReference || !strings.HasPrefix(second, first+"-") {
		t.Fatalf("references %s and %s for %s", first, second, p.GatewayReference)
	}
	w.notify(p, confirmation(t, p, "reference_sale", second)).is(http.StatusOK)
	equal(t, w.expect(p, "paid").Attempts[1].Status, "approved")
	w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
	w.post(pathOf(p)+"/cancel", nil).refuses(http.StatusConflict, "")
}

func TestPaymentsExpireByThemselves(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p := w.create("izipay-form")
		w.advance(24 * time.Hour)
		w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
		w.await(p, "expired")
		eventually(t, []string{"payment.expired"}, func() []string { return w.shop.received(p) })
		w.get(checkoutPath(p)).shows("expired")
	})
}

func TestOpenAPINeedsNoKey(t *testing.T) {
	w := onSQLite(t, options{})
	w.as("").get("/openapi.json").is(http.StatusOK).has(`"openapi":"3.1`, "/v1/payments/{id}/attempts", "Idempotency-Key", `"webhooks"`)
	w.get("/v1/nothing").refuses(http.StatusNotFound, "")
}
