package e2e

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func (w *world) paidInMexico() view.Payment {
	w.t.Helper()
	return w.attempt(w.create("payu-MX", object{"amount": "1000", "currency": "MXN"}), byCard()).is(http.StatusOK).payment()
}

func TestARefundThatPayUDeclinesOnReviewFailsOnceAConfirmationNamesIt(t *testing.T) {
	w := onSQLite(t, inMexico)
	p := w.paidInMexico()
	w.quirks(sandbox.QuirkRefundDeclined)
	w.sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	equal(t, w.refund(p, nil).refund().Status, "pending")
	w.advance(time.Hour)
	// The query alone shows the same while PayU goes on trying.
	equal(t, refundStatuses(w.sync(p)), []string{"1000.00 pending"})

	w.sandbox.SetDelivery(sandbox.Delivery{})
	w.notifyOfDeclines(p)
	eventually(t, []string{"1000.00 failed"}, func() []string { return refundStatuses(w.read(p)) })
	equal(t, len(w.expect(p, "paid").Attempts), 1)

	w.sandbox.ClearQuirks()
	w.refund(p, nil).refund()
	w.later(p, time.Minute, "refunded")
}

func TestPayUsWordsDecideWhetherARefusedRefundIsOver(t *testing.T) {
	for text, want := range map[string]string{
		"Solicitud ya en proceso":                            "pending, paid unknown_outcome",
		"There is already a pending refund for this order":   "pending, paid unknown_outcome",
		"La solicitud no pudo ser completada":                "pending, paid unknown_outcome",
		"Invalid response from the financial network":        "pending, paid unknown_outcome",
		"Maximum wait exceeded":                              "pending, paid unknown_outcome",
		"Only one refund request at a time":                  "pending, paid unknown_outcome",
		"El valor en revisión supera el saldo":               "pending, paid unknown_outcome",
		"El valor del reembolso excede el de la orden":       "failed, paid",
		"The payment method does not allow refunds":          "failed, paid",
		"Invalid credentials":                                "failed, paid",
		"property: order.id, message: No puede estar vacío.": "failed, paid",
	} {
		t.Run(text, func(t *testing.T) {
			w := proxiedWorld(t, inMexico, func(c *proxiedCall) string {
				if c.has("PARTIAL_REFUND") {
					return `{"code":"ERROR","error":"` + text + `","transactionResponse":null}`
				}
				return c.forward()
			})
			p := w.paidInMexico()
			equal(t, string(w.refund(p, tenth(p)).refund().Status)+", "+summary(w.read(p)), want)
		})
	}
}

func TestADeclineWithNoIDIsPendingWhilePayUMayTryAgain(t *testing.T) {
	const firstTry = `{"id":"first-try","type":"PARTIAL_REFUND","transactionResponse":{"state":"DECLINED"},
		"additionalValues":{"TX_VALUE":{"value":100,"currency":"MXN"}}},`
	for name, c := range map[string]struct {
		code, listed string
		lookFails    bool
	}{
		"the answer names the network":  {code: "PAYMENT_NETWORK_REJECTED"},
		"the order lists the try":       {code: "INVALID_TRANSACTION", listed: firstTry},
		"the try may be an earlier one": {code: "INVALID_TRANSACTION", listed: firstTry, lookFails: true},
	} {
		code, listed := c.code, c.listed
		t.Run(name, func(t *testing.T) {
			var asked atomic.Bool
			w := proxiedWorld(t, inMexico, func(c *proxiedCall) string {
				answer := c.forward()
				if c.has("PARTIAL_REFUND") {
					asked.Store(true)
					return `{"code":"SUCCESS","transactionResponse":{"transactionId":null,"state":"DECLINED","responseCode":"` + code + `"}}`
				} else if asked.Load() {
					return replace(answer, `"transactions":\s*\[`, `"transactions":[`+listed)
				}
				return answer
			})
			p := w.paidInMexico()
			if c.lookFails {
				w.fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
			}
			equal(t, w.refund(p, tenth(p)).refund().Status, "pending")
			equal(t, refundStatuses(w.later(p, 5*time.Minute, "partially_refunded")), []string{"100.00 succeeded"})
		})
	}
}

func TestAnEarlierRefundsDeclineDoesNotFailALaterOne(t *testing.T) {
	w := onSQLite(t, inMexico)
	p := w.paidInMexico()
	w.quirks(sandbox.QuirkRefundDeclined)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.refund(p, tenth(p)).refund()
	w.advance(11 * day)
	w.await(p, "paid unknown_outcome")
	w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "note": "declined in the panel", "outcome": "failed"}).is(http.StatusOK)

	w.sandbox.ClearQuirks()
	w.refund(p, tenth(p)).refund()
	w.notifyOfDeclines(p)
	equal(t, refundStatuses(w.sync(p)), []string{"100.00 failed", "100.00 pending"})
	equal(t, refundStatuses(w.later(p, 5*time.Minute, "partially_refunded")), []string{"100.00 failed", "100.00 succeeded"})
	w.notifyOfDeclines(p)
	equal(t, refundStatuses(w.sync(p)), []string{"100.00 failed", "100.00 succeeded"})
}

func TestATryThatWasMissedIsNoSignOfALaterRefund(t *testing.T) {
	w := onSQLite(t, inMexico)
	p := w.paidInMexico()
	w.quirks(sandbox.QuirkRefundDeclined)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.refund(p, tenth(p)).refund()
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.advance(11 * day)
	w.await(p, "paid unknown_outcome")
	w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "note": "declined in the panel", "outcome": "failed"}).is(http.StatusOK)
	w.fault(sandbox.CallRefund, sandbox.FaultServerError, 1)
	w.refund(p, tenth(p)).refund()

	w.sandbox.ClearFaults()
	for range 2 {
		equal(t, summary(w.sync(p)), "paid unknown_outcome")
	}
}

// notifyOfDeclines posts the confirmations of declines that PayU held back or dropped.
func (w *world) notifyOfDeclines(p view.Payment) {
	w.t.Helper()
	declines := slices.DeleteFunc(w.sandbox.Notifications(), func(n sandbox.Notification) bool { return !strings.Contains(n.Body, "state_pol=6") })
	equal(w.t, len(declines), 1)
	w.notify(p, declines[0].Body).is(http.StatusOK)
}
