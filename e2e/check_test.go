package e2e

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// izipayWithoutQueries has a password for refunds, and proves its payments by their signatures.
const izipayWithoutQueries = `
[accounts.izipay-signed]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
rest_password = "` + sandbox.LyraPassword + `"
proof = "signature"
base_url = "${SANDBOX}"
`

func TestAnAccountThatMayNotQueryFailsItsCheck(t *testing.T) {
	w := onSQLite(t, options{accounts: izipayWithoutQueries})
	w.quirks(sandbox.QuirkQueriesRefused)
	advice := map[string][]string{
		"izipay":      {"PSP_100", "WS_REST_GET", "signature", "address"},
		"payu":        {"Queries API"},
		"mercadopago": {"read payments"},
	}
	report := run(t, folderWith(t, w.settings()), nil, "doctor").is(1)
	for account, words := range advice {
		w.post("/v1/accounts/"+account+"/check", nil).refuses(http.StatusBadGateway, "").has(words...)
		report.has(words...)
	}
	equal(t, strings.Count(report.body, "no payment can be confirmed"), len(advice))

	// Its proof does not depend on queries.
	w.post("/v1/accounts/izipay-signed/check", nil).is(http.StatusOK)
	report.has("a lost notification cannot be made up for")
}

func TestAPaymentThatMayNotBeQueriedIsFlaggedAtOnce(t *testing.T) {
	w := onSQLite(t, options{accounts: izipayWithoutQueries})
	w.quirks(sandbox.QuirkQueriesRefused)
	p := w.create("izipay")
	w.pay(p, sandbox.Approve)
	w.await(p, "open unproven")
	w.get(pathOf(p) + "/activity").has(`"barred"`)

	signed := w.create("izipay-signed")
	w.pay(signed, sandbox.Approve)
	w.await(signed, "paid")
	refund := w.refund(signed, nil).refund()
	equal(t, []any{string(refund.Status), w.moneyCalls()}, []any{"failed", 0})

	w.sandbox.ClearQuirks()
	equal(t, summary(w.sync(p)), "paid")
}

func TestPayUsRefusedQueriesFlagAPaymentAtOnce(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkQueriesRefused)
	p := w.create("payu")
	w.pay(p, sandbox.Approve)
	w.await(p, "open unproven")
}

func TestAnAccountThatDoesWithoutQueriesTriesAgainAtTheEnd(t *testing.T) {
	w := onSQLite(t, options{accounts: izipayWithoutQueries})
	w.quirks(sandbox.QuirkQueriesRefused)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.create("izipay-signed")
	w.pay(p, sandbox.Approve)
	w.advance(25 * time.Hour)
	eventually(t, 1, func() int { return strings.Count(w.get(pathOf(p)+"/activity").body, "barred") })
	w.expect(p, "expired")

	w.sandbox.ClearQuirks()
	w.later(p, day, "paid paid_late")
}

func TestACheckMakesTheVeryCallThatProvesAPayment(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		switch {
		case c.has("ORDER_DETAIL"):
			return `{"code":"ERROR","error":"Access denied"}`
		case c.has("/v1/payments/") && !c.has("/search"):
			c.status = http.StatusForbidden
			return `{"message":"forbidden","error":"forbidden","status":403,"cause":[]}`
		}
		return c.forward()
	})
	for _, account := range []string{"payu", "mercadopago"} {
		w.post("/v1/accounts/"+account+"/check", nil).refuses(http.StatusBadGateway, "").has("may not query")
	}
}

func TestARefusedQueryDoesNotEndTheWatchOverAVoucher(t *testing.T) {
	for _, text := range []string{"La solicitud no pudo ser completada", "Access denied"} {
		t.Run(text, func(t *testing.T) {
			var refuse atomic.Bool
			w := proxiedWorld(t, options{accounts: inMexico.accounts + `proof = "signature"`}, func(c *proxiedCall) string {
				if c.has("ORDER_DETAIL") && refuse.CompareAndSwap(true, false) {
					return `{"code":"ERROR","error":"` + text + `"}`
				}
				return c.forward()
			})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.create("payu-MX", object{"amount": "1000", "currency": "MXN"})
			w.attempt(p, object{"method": "oxxo"}).is(http.StatusOK)
			refuse.Store(true)
			w.post(pathOf(p)+"/sync", nil).is(http.StatusBadGateway)
			w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.later(p, time.Hour, "paid")
		})
	}
}

func TestANotificationThatFollowsItsReturnCanBeCountedByHand(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkQueriesRefused)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.create("izipay")
	w.follow(w.pay(p, sandbox.Approve))
	w.await(p, "open unproven")
	w.notify(p, w.sandbox.Notifications()[0].Body).is(http.StatusOK)
	counted := w.post(pathOf(p)+"/resolve", object{"review": "unproven", "note": "seen in the panel", "outcome": "succeeded"})
	equal(t, summary(counted.is(http.StatusOK).payment()), "paid")
}
