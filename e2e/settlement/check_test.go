package settlement

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAnAccountThatMayNotQueryFailsItsCheck(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: IzipayWithoutQueries})
	w.Quirks(sandbox.QuirkQueriesRefused)
	advice := map[string][]string{
		"izipay":      {"PSP_100", "WS_REST_GET", "signature", "address"},
		"payu":        {"Queries API"},
		"mercadopago": {"read payments"},
	}
	report := Run(t, FolderWith(t, w.Settings()), nil, "doctor").Is(1)
	for account, words := range advice {
		w.Post("/v1/accounts/"+account+"/check", nil).Refuses(http.StatusBadGateway, "").Has(words...)
		report.Has(words...)
	}
	Equal(t, strings.Count(report.Body, "no payment can be confirmed"), len(advice))

	// Its proof does not depend on queries.
	w.Post("/v1/accounts/izipay-signed/check", nil).Is(http.StatusOK)
	report.Has("a lost notification cannot be made up for")
}

func TestAPaymentThatMayNotBeQueriedIsFlaggedAtOnce(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: IzipayWithoutQueries})
	w.Quirks(sandbox.QuirkQueriesRefused)
	p := w.Create("izipay")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "open unproven")
	w.Get(PathOf(p) + "/activity").Has(`"barred"`)

	signed := w.Create("izipay-signed")
	w.Pay(signed, sandbox.Approve)
	w.Await(signed, "paid")
	refund := w.Refund(signed, nil).Refund()
	Equal(t, []any{string(refund.Status), w.MoneyCalls()}, []any{"failed", 0})

	w.Sandbox.ClearQuirks()
	Equal(t, Summary(w.Sync(p)), "paid")
}

func TestPayUsRefusedQueriesFlagAPaymentAtOnce(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkQueriesRefused)
	p := w.Create("payu")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "open unproven")
}

func TestAnAccountThatDoesWithoutQueriesTriesAgainAtTheEnd(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: IzipayWithoutQueries})
	w.Quirks(sandbox.QuirkQueriesRefused)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.Create("izipay-signed")
	w.Pay(p, sandbox.Approve)
	w.Advance(25 * time.Hour)
	Eventually(t, 1, func() int { return strings.Count(w.Get(PathOf(p)+"/activity").Body, "barred") })
	w.Expect(p, "expired")

	w.Sandbox.ClearQuirks()
	w.Later(p, Day, "paid paid_late")
}

func TestACheckMakesTheVeryCallThatProvesAPayment(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		switch {
		case c.Has("ORDER_DETAIL"):
			return `{"code":"ERROR","error":"Access denied"}`
		case c.Has("/v1/payments/") && !c.Has("/search"):
			c.Status = http.StatusForbidden
			return `{"message":"forbidden","error":"forbidden","status":403,"cause":[]}`
		}
		return c.Forward()
	})
	for _, account := range []string{"payu", "mercadopago"} {
		w.Post("/v1/accounts/"+account+"/check", nil).Refuses(http.StatusBadGateway, "").Has("may not query")
	}
}

func TestARefusedQueryDoesNotEndTheWatchOverAVoucher(t *testing.T) {
	for _, text := range []string{"La solicitud no pudo ser completada", "Access denied"} {
		t.Run(text, func(t *testing.T) {
			var refuse atomic.Bool
			w := ProxiedWorld(t, Options{Accounts: InMexico.Accounts + `proof = "signature"`}, func(c *ProxiedCall) string {
				if c.Has("ORDER_DETAIL") && refuse.CompareAndSwap(true, false) {
					return `{"code":"ERROR","error":"` + text + `"}`
				}
				return c.Forward()
			})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Create("payu-MX", Object{"amount": "1000", "currency": "MXN"})
			w.Attempt(p, Object{"method": "oxxo"}).Is(http.StatusOK)
			refuse.Store(true)
			w.Post(PathOf(p)+"/sync", nil).Is(http.StatusBadGateway)
			w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.Later(p, time.Hour, "paid")
		})
	}
}

func TestANotificationThatFollowsItsReturnCanBeCountedByHand(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkQueriesRefused)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.Create("izipay")
	w.Follow(w.Pay(p, sandbox.Approve))
	w.Await(p, "open unproven")
	w.Notify(p, w.Sandbox.Notifications()[0].Body).Is(http.StatusOK)
	counted := w.Post(PathOf(p)+"/resolve", Object{"review": "unproven", "note": "seen in the panel", "outcome": "succeeded"})
	Equal(t, Summary(counted.Is(http.StatusOK).Payment()), "paid")
}
