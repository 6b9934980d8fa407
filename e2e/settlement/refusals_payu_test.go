package settlement

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestARefundThatPayUDeclinesOnReviewFailsOnceAConfirmationNamesIt(t *testing.T) {
	w := OnSQLite(t, InMexico)
	p := w.PaidInMexico()
	w.Quirks(sandbox.QuirkRefundDeclined)
	w.Sandbox.SetDelivery(sandbox.Delivery{Hold: true})
	Equal(t, w.Refund(p, nil).Refund().Status, "pending")
	w.Advance(time.Hour)
	// The query alone shows the same while PayU goes on trying.
	Equal(t, RefundStatuses(w.Sync(p)), []string{"1000.00 pending"})

	w.Sandbox.SetDelivery(sandbox.Delivery{})
	notifyOfDeclines(w, p)
	Eventually(t, []string{"1000.00 failed"}, func() []string { return RefundStatuses(w.Read(p)) })
	Equal(t, len(w.Expect(p, "paid").Attempts), 1)

	w.Sandbox.ClearQuirks()
	w.Refund(p, nil).Refund()
	w.Later(p, time.Minute, "refunded")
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
			w := ProxiedWorld(t, InMexico, func(c *ProxiedCall) string {
				if c.Has("PARTIAL_REFUND") {
					return `{"code":"ERROR","error":"` + text + `","transactionResponse":null}`
				}
				return c.Forward()
			})
			p := w.PaidInMexico()
			Equal(t, string(w.Refund(p, tenth(p)).Refund().Status)+", "+Summary(w.Read(p)), want)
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
			w := ProxiedWorld(t, InMexico, func(c *ProxiedCall) string {
				answer := c.Forward()
				if c.Has("PARTIAL_REFUND") {
					asked.Store(true)
					return `{"code":"SUCCESS","transactionResponse":{"transactionId":null,"state":"DECLINED","responseCode":"` + code + `"}}`
				} else if asked.Load() {
					return Replace(answer, `"transactions":\s*\[`, `"transactions":[`+listed)
				}
				return answer
			})
			p := w.PaidInMexico()
			if c.lookFails {
				w.Fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
			}
			Equal(t, w.Refund(p, tenth(p)).Refund().Status, "pending")
			Equal(t, RefundStatuses(w.Later(p, 5*time.Minute, "partially_refunded")), []string{"100.00 succeeded"})
		})
	}
}

func TestAnEarlierRefundsDeclineDoesNotFailALaterOne(t *testing.T) {
	w := OnSQLite(t, InMexico)
	p := w.PaidInMexico()
	w.Quirks(sandbox.QuirkRefundDeclined)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Refund(p, tenth(p)).Refund()
	w.Advance(11 * Day)
	w.Await(p, "paid unknown_outcome")
	w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "note": "declined in the panel", "outcome": "failed"}).Is(http.StatusOK)

	w.Sandbox.ClearQuirks()
	w.Refund(p, tenth(p)).Refund()
	notifyOfDeclines(w, p)
	Equal(t, RefundStatuses(w.Sync(p)), []string{"100.00 failed", "100.00 pending"})
	Equal(t, RefundStatuses(w.Later(p, 5*time.Minute, "partially_refunded")), []string{"100.00 failed", "100.00 succeeded"})
	notifyOfDeclines(w, p)
	Equal(t, RefundStatuses(w.Sync(p)), []string{"100.00 failed", "100.00 succeeded"})
}

func TestATryThatWasMissedIsNoSignOfALaterRefund(t *testing.T) {
	w := OnSQLite(t, InMexico)
	p := w.PaidInMexico()
	w.Quirks(sandbox.QuirkRefundDeclined)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Refund(p, tenth(p)).Refund()
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.Advance(11 * Day)
	w.Await(p, "paid unknown_outcome")
	w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "note": "declined in the panel", "outcome": "failed"}).Is(http.StatusOK)
	w.Fault(sandbox.CallRefund, sandbox.FaultServerError, 1)
	w.Refund(p, tenth(p)).Refund()

	w.Sandbox.ClearFaults()
	for range 2 {
		Equal(t, Summary(w.Sync(p)), "paid unknown_outcome")
	}
}

// notifyOfDeclines posts the confirmations of declines that PayU held back or dropped.
func notifyOfDeclines(w *World, p view.Payment) {
	w.T.Helper()
	declines := slices.DeleteFunc(w.Sandbox.Notifications(), func(n sandbox.Notification) bool { return !strings.Contains(n.Body, "state_pol=6") })
	Equal(w.T, len(declines), 1)
	w.Notify(p, declines[0].Body).Is(http.StatusOK)
}
