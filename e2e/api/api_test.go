package api

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestANewPaymentHasTheContractsShape(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		r := w.Post("/v1/payments", Order("payu-form", Object{"metadata": Object{"cart": "77"}})).Is(http.StatusCreated)
		r.Has(`"amount":"65000.00"`, `"tax":{"amount":"10378.15","base":"54621.85"}`, `"amount_paid":"0.00"`, `"amount_refunded":"0.00"`,
			`"status":"open"`, `"review":[]`, `"next_action":null`, `"attempts":[]`, `"refunds":[]`, `"metadata":{"cart":"77"}`, `"version":1`,
			`"gateway":"payu"`, `"mode":"test"`)
		p := r.Payment()
		if !regexp.MustCompile(`^1042-[0-9A-Z]{8}$`).MatchString(p.GatewayReference) || p.ExpiresAt.Sub(p.CreatedAt) != 24*time.Hour {
			t.Errorf("reference %s, life %v", p.GatewayReference, p.ExpiresAt.Sub(p.CreatedAt))
		}
		Equal(t, w.Get(PathOf(p)).Body, r.Body)
		w.ExpectEvents(p)
	})
}

func TestBadInputNamesItsField(t *testing.T) {
	w := OnSQLite(t, WithLive)
	for _, c := range []struct {
		field  string
		change Object
	}{
		{"amount", Object{"amount": "65.000"}}, {"amount", Object{"amount": "65.000,00"}}, {"amount", Object{"amount": 0}},
		{"amount", Object{"amount": -5}}, {"amount", Object{"amount": "65000.50"}}, {"amount", Object{"amount": nil}},
		{"amount", Object{"amount": true}}, {"amount", Object{"amount": "99999999999"}}, {"currency", Object{"currency": "PESOS"}},
		{"currency", Object{"currency": "PEN"}}, {"account", Object{"account": "nobody"}}, {"reference", Object{"reference": "a\x00b"}},
		{"tax", Object{"account": "payu-live", "tax": nil}}, {"tax", Object{"tax": Object{"amount": "60000", "base": "60000"}}},
		{"tax", Object{"tax": Object{"amount": "1"}}}, {"tax.rate", Object{"tax": Object{"rate": "19,5"}}},
		{"buyer.email", Object{"buyer": Object{"email": "ana"}}}, {"return_url", Object{"return_url": "javascript:alert(1)"}},
		{"expires_at", Object{"expires_at": "2001-01-01T00:00:00Z"}}, {"language", Object{"language": []string{"es"}}}, {"amonut", Object{"amonut": 1}},
		{"gateway_reference", Object{"gateway_reference": "a~b"}}, {"metadata", Object{"metadata": Object{"k": strings.Repeat("v", 1001)}}},
		{"items", Object{"items": slices.Repeat([]Object{{"name": "x", "quantity": 1, "amount": 1}}, 101)}},
		{"gateway_reference", Object{"account": "izipay-form", "currency": "PEN", "gateway_reference": "4111111111111111"}},
		{"currency", Object{"account": "izipay-form"}}, {"capture", Object{"capture": "manual"}},
	} {
		w.Post("/v1/payments", Order("payu-form", c.change)).Refuses(http.StatusUnprocessableEntity, c.field)
	}
	w.Post("/v1/payments", `{"account":`).Refuses(http.StatusUnprocessableEntity, "").Has("not valid JSON")
	w.Post("/v1/payments", `{"amount":1,"amount":2}`).Refuses(http.StatusUnprocessableEntity, "amount")
	w.Post("/v1/payments", strings.Repeat("[", 50)).Refuses(http.StatusUnprocessableEntity, "").Has("nested")
	w.Post("/v1/payments", strings.Repeat(" ", 300<<10)).Refuses(http.StatusRequestEntityTooLarge, "")
	Equal(t, len(ListOf[Object](w.Get("/v1/payments")).Data), 0)
}

func TestARequestMeansTheSameHoweverItIsSpelled(t *testing.T) {
	w := OnSQLite(t, Options{})
	const clean = `{"account":"izipay-form","reference":"7","amount":"19.99","currency":"PEN","description":"Café"}`
	for _, body := range []string{
		clean, "\ufeff" + clean + "\r\n", strings.Replace(clean, "é", "\xe9", 1), strings.Replace(clean, `"19.99"`, "19.99", 1),
		strings.Replace(clean, `"19.99"`, "1999e-2", 1), strings.Replace(clean, `"7"`, `7,"metadata":[],"buyer":null`, 1),
		strings.Replace(clean, "PEN", "pen", 1),
	} {
		p := w.Post("/v1/payments", body, "Content-Type", FormType).Is(http.StatusCreated).Payment()
		Equal(t, []string{p.Reference, p.Amount, p.Currency, p.Description}, []string{"7", "19.99", "PEN", "Café"})
	}
}

func TestKeysSeeOnlyTheirScope(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		theirs, own := w.Create("payu-form"), w.Create("izipay-form")
		w.Pay(theirs, sandbox.Approve)
		event := "/v1/events/" + string(w.Events(theirs)[0].ID)
		w.As("").Get("/v1/payments").Refuses(http.StatusUnauthorized, "")
		w.As(ShopKey+"x").Get("/v1/payments").Refuses(http.StatusUnauthorized, "")

		scoped := w.As(ScopedKey)
		scoped.Read(own)
		scoped.Post("/v1/payments", Order("payu-form")).Refuses(http.StatusForbidden, "")
		scoped.Get("/v1/payments?account=payu-form").Refuses(http.StatusForbidden, "")
		for _, path := range []string{PathOf(theirs), event, event + "/deliveries"} {
			scoped.Get(path).Refuses(http.StatusNotFound, "")
		}
		for _, path := range []string{PathOf(theirs) + "/cancel", event + "/resend"} {
			scoped.Post(path, nil).Refuses(http.StatusNotFound, "")
		}
		for _, path := range []string{"payments", "events", "notifications", "accounts", "events?payment=" + string(theirs.ID)} {
			scoped.Get("/v1/" + path).Is(http.StatusOK).Lacks("payu-form")
		}

		w.As(ReaderKey).Read(own)
		w.As(ReaderKey).Post(PathOf(own)+"/cancel", nil).Refuses(http.StatusForbidden, "")
		w.Get("/v1/accounts").Lacks(sandbox.PayUAPIKey, sandbox.LyraKey)
	})
}

func TestListsFilterAndPage(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		var made []view.Payment
		for i := range 5 {
			made = append(made, w.Create("payu-form", Object{"reference": fmt.Sprint("r'%", i%2)}))
		}
		w.Post(PathOf(made[1])+"/cancel", nil).Is(http.StatusOK)
		w.Notify(made[2], Confirmation(t, made[2], "value", "10.00")).Is(http.StatusOK)
		find := func(query string) (indexes []int) {
			for cursor := new(""); cursor != nil; {
				page := ListOf[view.Payment](w.Get("/v1/payments?limit=2&cursor=" + *cursor + "&" + query))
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
			Equal(t, find(query), want)
		}
		w.Get("/v1/payments?limit=101").Refuses(http.StatusUnprocessableEntity, "limit")
		w.Get("/v1/payments?status=payed").Refuses(http.StatusUnprocessableEntity, "status")

		events := ListOf[view.Event](w.Get("/v1/events")).Data
		Equal(t, ListOf[view.Event](w.Get("/v1/events?after="+string(events[0].ID))).Data, events[1:])
		Equal(t, ListOf[view.Event](w.Get("/v1/events?type=payment.canceled")).Data, events[:1])
		w.Get("/v1/events?after=evt_none").Refuses(http.StatusUnprocessableEntity, "after")
	})
}

func TestAnIdempotencyKeyGivesTheFirstAnswerAgain(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		key := []string{"Idempotency-Key", "order 1042/ñ"}
		w.Post("/v1/payments", Order("payu-form", Object{"amount": "0"}), key...).Is(http.StatusUnprocessableEntity)
		answers := Together(8, func(int) string {
			return w.Post("/v1/payments", Order("payu-form"), key...).Is(http.StatusCreated).Body
		})
		first := Decode[view.Payment](t, []byte(answers[0]))
		Equal(t, len(slices.Compact(answers)), 1)

		w.Post(PathOf(first)+"/cancel", nil).Is(http.StatusOK)
		w.Restart()
		Equal(t, w.Post("/v1/payments", Order("payu-form"), key...).Is(http.StatusCreated).Body, answers[0])
		w.Post("/v1/payments", Order("payu-form", Object{"amount": "1"}), key...).Refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		w.Post(PathOf(first)+"/cancel", nil, key...).Refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		Equal(t, len(ListOf[Object](w.Get("/v1/payments")).Data), 1)

		other := w.As(ScopedKey).Post("/v1/payments", Order("izipay-form"), key...).Is(http.StatusCreated).Payment()
		attempts := Together(4, func(int) string {
			return w.Post(PathOf(other)+"/attempts", Object{"method": "hosted"}, "Idempotency-Key", "try").Is(http.StatusOK).Body
		})
		Equal(t, []int{len(slices.Compact(attempts)), len(w.Read(other).Attempts)}, []int{1, 1})
	})
}

func TestAGatewayReferenceIsUniquePerAccount(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		own := Object{"gateway_reference": "ORDER-12"}
		statuses := Together(6, func(int) int { return w.Post("/v1/payments", Order("payu-form", own)).Status })
		slices.Sort(statuses)
		Equal(t, statuses, []int{201, 409, 409, 409, 409, 409})
		Equal(t, w.Hosted(w.Create("izipay-form", own)).Fields["vads_order_id"], "ORDER-12")
	})
}

func TestLaterPayUAttemptsHaveTheirOwnReferenceAndStillMatch(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu-form")
	first, second := w.Hosted(p).Fields["referenceCode"], w.Hosted(p).Fields["referenceCode"]
	if first != p.GatewayReference || !strings.HasPrefix(second, first+"-") {
		t.Fatalf("references %s and %s for %s", first, second, p.GatewayReference)
	}
	w.Notify(p, Confirmation(t, p, "reference_sale", second)).Is(http.StatusOK)
	Equal(t, w.Expect(p, "paid").Attempts[1].Status, "approved")
	w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
	w.Post(PathOf(p)+"/cancel", nil).Refuses(http.StatusConflict, "")
}

func TestPaymentsExpireByThemselves(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("izipay-form")
		w.Advance(24 * time.Hour)
		w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
		w.Await(p, "expired")
		Eventually(t, []string{"payment.expired"}, func() []string { return w.Shop.Received(p) })
		w.Get(CheckoutPath(p)).Shows("expired")
	})
}

func TestOpenAPINeedsNoKey(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.As("").Get("/openapi.json").Is(http.StatusOK).Has(`"openapi":"3.1`, "/v1/payments/{id}/attempts", "Idempotency-Key", `"webhooks"`)
	w.Get("/v1/nothing").Refuses(http.StatusNotFound, "")
}
