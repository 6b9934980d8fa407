package e2e

import (
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestARefundThatPayUDeclinesAndGoesOnTryingIsNotFailed(t *testing.T) {
	for extra, want := range map[string]string{``: "pending", `"MANUAL_REFUND":"FALSE"`: "pending", `"MANUAL_REFUND":"TRUE"`: "failed"} {
		t.Run(extra, func(t *testing.T) {
			w := proxiedWorld(t, inMexico, func(c *proxiedCall) string {
				if !c.has("PARTIAL_REFUND") {
					return c.forward()
				} else if want == "pending" {
					c.forward()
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

func TestWhatPayUTurnsDownOutrightCanBeAskedForAgain(t *testing.T) {
	var refusing atomic.Bool
	w := proxiedWorld(t, inMexico, func(c *proxiedCall) string {
		if refusing.Load() && (c.has(`"VOID"`) || c.has("PARTIAL_REFUND")) {
			return `{"code":"SUCCESS","transactionResponse":{"state":"DECLINED","responseCode":"INVALID_TRANSACTION"}}`
		}
		return c.forward()
	})
	p := w.attempt(w.create("payu-MX", object{"amount": "1000", "currency": "MXN", "capture": "manual"}), byCard()).payment()
	refusing.Store(true)
	w.post(pathOf(p)+"/cancel", nil).is(http.StatusBadGateway)
	w.post(pathOf(p)+"/capture", nil).is(http.StatusOK)
	equal(t, w.refund(p, object{"amount": "100"}).refund().Status, "failed")
	refusing.Store(false)
	equal(t, w.refund(p, object{"amount": "100"}).refund().Status, "pending")
}

func TestAChargeThatEndsInAnErrorOfPayUsIsAskedAbout(t *testing.T) {
	inError := func(answer string) string {
		return replace(replace(answer, `"state":\s*"APPROVED"`, `"state":"ERROR"`), `"responseCode":\s*"APPROVED"`, `"responseCode":"PAYMENT_NETWORK_NO_RESPONSE"`)
	}
	for name, c := range map[string]struct {
		garble func(string) string
		atOnce string
	}{
		"with a transaction": {inError, "declined"},
		"without one": {func(answer string) string {
			return replace(inError(answer), `"transactionId":\s*"[^"]*"`, `"transactionId":null`)
		}, "paid"},
		"in the envelope": {func(string) string { return `{"code":"ERROR","error":"Internal payment provider error."}` }, "paid"},
	} {
		t.Run(name, func(t *testing.T) {
			w := proxiedWorld(t, options{}, func(call *proxiedCall) string {
				if call.has("AUTHORIZATION_AND_CAPTURE") {
					return c.garble(call.forward())
				}
				return call.forward()
			})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.attempt(w.create("payu"), byCard()).is(http.StatusOK).payment()
			equal(t, summary(p), c.atOnce)
			w.advance(10 * time.Minute)
			w.await(p, "paid")
		})
	}
}
