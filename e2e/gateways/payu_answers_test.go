package gateways

import (
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestARefundThatPayUDeclinesAndGoesOnTryingIsNotFailed(t *testing.T) {
	for extra, want := range map[string]string{``: "pending", `"MANUAL_REFUND":"FALSE"`: "pending", `"MANUAL_REFUND":"TRUE"`: "failed"} {
		t.Run(extra, func(t *testing.T) {
			w := ProxiedWorld(t, InMexico, func(c *ProxiedCall) string {
				if !c.Has("PARTIAL_REFUND") {
					return c.Forward()
				} else if want == "pending" {
					c.Forward()
				}
				return `{"code":"SUCCESS","transactionResponse":{"orderId":1,"transactionId":"first-try","state":"DECLINED",
					"responseCode":"PAYMENT_NETWORK_REJECTED","extraParameters":{` + extra + `}}}`
			})
			p := w.Attempt(w.Create("payu-MX", Object{"amount": "1000", "currency": "MXN"}), ByCard()).Payment()
			Equal(t, string(w.Refund(p, Object{"amount": "100"}).Refund().Status), want)
			if want == "pending" {
				w.Advance(5 * time.Minute)
				p = w.Sync(p)
				Equal(t, []any{p.AmountRefunded, len(p.Refunds), string(p.Refunds[0].Status)}, []any{"100.00", 1, "succeeded"})
			}
		})
	}
}

func TestWhatPayUTurnsDownOutrightCanBeAskedForAgain(t *testing.T) {
	var refusing atomic.Bool
	w := ProxiedWorld(t, InMexico, func(c *ProxiedCall) string {
		if refusing.Load() && (c.Has(`"VOID"`) || c.Has("PARTIAL_REFUND")) {
			return `{"code":"SUCCESS","transactionResponse":{"state":"DECLINED","responseCode":"INVALID_TRANSACTION"}}`
		}
		return c.Forward()
	})
	p := w.Attempt(w.Create("payu-MX", Object{"amount": "1000", "currency": "MXN", "capture": "manual"}), ByCard()).Payment()
	refusing.Store(true)
	w.Post(PathOf(p)+"/cancel", nil).Is(http.StatusBadGateway)
	w.Post(PathOf(p)+"/capture", nil).Is(http.StatusOK)
	Equal(t, w.Refund(p, Object{"amount": "100"}).Refund().Status, "failed")
	refusing.Store(false)
	Equal(t, w.Refund(p, Object{"amount": "100"}).Refund().Status, "pending")
}

func TestAChargeThatEndsInAnErrorOfPayUsIsAskedAbout(t *testing.T) {
	inError := func(answer string) string {
		return Replace(Replace(answer, `"state":\s*"APPROVED"`, `"state":"ERROR"`), `"responseCode":\s*"APPROVED"`, `"responseCode":"PAYMENT_NETWORK_NO_RESPONSE"`)
	}
	for name, c := range map[string]struct {
		garble func(string) string
		atOnce string
	}{
		"with a transaction": {inError, "declined"},
		"without one": {func(answer string) string {
			return Replace(inError(answer), `"transactionId":\s*"[^"]*"`, `"transactionId":null`)
		}, "paid"},
		"in the envelope": {func(string) string { return `{"code":"ERROR","error":"Internal payment provider error."}` }, "paid"},
	} {
		t.Run(name, func(t *testing.T) {
			w := ProxiedWorld(t, Options{}, func(call *ProxiedCall) string {
				if call.Has("AUTHORIZATION_AND_CAPTURE") {
					return c.garble(call.Forward())
				}
				return call.Forward()
			})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Attempt(w.Create("payu"), ByCard()).Is(http.StatusOK).Payment()
			Equal(t, Summary(p), c.atOnce)
			w.Advance(10 * time.Minute)
			w.Await(p, "paid")
		})
	}
}
