package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestARefundThatPayUDeclinesAndGoesOnTryingIsNotFailed(t *testing.T) {
	for extra, want := range map[string]string{``: "pending", `"MANUAL_REFUND":"FALSE"`: "pending", `"MANUAL_REFUND":"TRUE"`: "failed"} {
		t.Run(extra, func(t *testing.T) {
			w := proxiedWorld(t, options{accounts: countryAccount("MX", 512324)}, func(body string, forward func(string) string) string {
				if !strings.Contains(body, "PARTIAL_REFUND") {
					return forward(body)
				} else if want == "pending" {
					forward(body)
				}
				return `{"code":"SUCCESS","transactionResponse":{"orderId":1,"transactionId":"first-try","state":"DECLINED",
					"responseCode":"PAYMENT_NETWORK_REJECTED","extraParameters":{` + extra + `}}}`
			})
			p := w.attempt(w.create("payu-MX", object{"amount": "1000", "currency": "MXN"}), byCard()).payment()
			equal(t, string(w.refund(p, object{"amount": "100"}).refund().Status), want)
			if want == "pending" {
				w.advance(5 * time.Minute)
				p = w.sync(p)
				equal(t, []any{p.AmountRefunded, len(p.Refunds), string(p.Refunds[0].Status)}, []any{"100.00", 1, "succeeded"})
			}
		})
	}
}

func izipayAccount(queryInterval string) string {
	return fmt.Sprintf("[accounts.izipay-2]\ngateway = 'izipay'\nmode = 'test'\nsite_id = 12345678\nkey = %q\nrest_password = %q\nquery_interval = %q\nbase_url = '${SANDBOX}'\n",
		sandbox.LyraKey, sandbox.LyraPassword, queryInterval)
}

func TestAPartialApprovalAtIzipayNeverPaysTheOrder(t *testing.T) {
	for want, amounts := range map[string]string{
		"partially_paid": `"amount":9000,"currency":"PEN","transactionDetails":{"cardDetails":{"authorizationResponse":{"amount":1000,"currency":"PEN"}}}`,
		"open amount_mismatch": `"amount":2400,"currency":"USD","transactionDetails":{"effectiveAmount":9000,"effectiveCurrency":"PEN",
			"cardDetails":{"authorizationResponse":{"amount":267,"currency":"USD"}}}`,
	} {
		t.Run(want, func(t *testing.T) {
			w := proxiedWorld(t, options{accounts: izipayAccount("1ms")}, func(string, func(string) string) string {
				return `{"status":"SUCCESS","answer":{"orderId":"PART-1","transactions":[
					{"uuid":"` + uuid("1") + `","operationType":"DEBIT","detailedStatus":"PARTIALLY_AUTHORISED",` + amounts + `}]}}`
			})
			equal(t, summary(w.sync(w.create("izipay-2", object{"gateway_reference": "PART-1"}))), want)
		})
	}
}

// The buyer is refused and then approved, and only the refusal's notification comes. Asking about it alone is enough
// while a later look at the whole order is still to come.
func TestALateRefusalDoesNotEndTheWatchForAnApproval(t *testing.T) {
	var orderQueries atomic.Int64
	w := proxiedWorld(t, options{top: `reconcile_after = "2h"`, accounts: izipayAccount("1ms")}, func(body string, forward func(string) string) string {
		if strings.Contains(body, `"orderId"`) {
			orderQueries.Add(1)
		}
		return forward(body)
	})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	refuseLate := func(reference string) {
		for _, n := range w.sandbox.Notifications() {
			if n.Reference == reference && strings.Contains(string(n.Body), "=REFUSED") {
				w.as("").post("/notify/izipay-2", string(n.Body), "Content-Type", formType).is(http.StatusOK)
			}
		}
	}
	early := w.create("izipay-2")
	w.pay(early, sandbox.Decline, sandbox.Approve)
	refuseLate(early.GatewayReference)
	w.await(early, "declined")
	equal(t, orderQueries.Load(), 0)

	// The look at its expiry finds nothing, since the buyer is still on the page.
	late := w.create("izipay-2", object{"expires_at": w.sandbox.Now().Add(5 * time.Minute)})
	checkout := w.open(late)
	w.advance(6 * time.Minute)
	eventually(t, true, func() bool { return strings.Contains(w.get(pathOf(late)+"/activity").body, "no_news") })
	for _, outcome := range []sandbox.Outcome{sandbox.Decline, sandbox.Approve} {
		_, err := w.sandbox.Pay(t.Context(), checkout.ID, outcome)
		must(t, err)
	}
	w.advance(30 * time.Minute)
	refuseLate(late.GatewayReference)
	w.await(late, "paid paid_late")
	w.later(early, time.Hour, "paid")
}
