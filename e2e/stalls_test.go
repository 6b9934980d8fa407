package e2e

import (
	"net/http"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// What Recaudo cannot finish gets a review word, which a person can clear.

const day = 24 * time.Hour

func TestAChargeThatStaysPendingIsFlagged(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		// Nothing can be asked about this account, and the voucher's end is never notified.
		p := w.create("izipay-form")
		w.notify(p, ipn(w.hosted(p), "vads_trans_status", "WAITING_FOR_PAYMENT")).is(http.StatusOK)
		w.advance(34 * day)
		w.expect(p, "pending")
		w.advance(2 * day)
		w.await(p, "pending stalled")
		equal(t, summary(w.resolve(p, "stalled")), "pending")
		w.expectEvents(p, "payment.pending", "payment.needs_review")
	})
}

func TestAGatewayThatAnswersNoQueryForADayIsFlagged(t *testing.T) {
	for _, account := range apiAccounts {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.create(account, object{"expires_at": w.sandbox.Now().Add(5 * day)})
			w.pay(p, sandbox.Approve)
			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.later(p, 13*time.Hour, "open query_failing")
			w.sandbox.ClearFaults()
			w.later(p, 4*time.Hour, "paid")
		})
	}
}

func TestASubscriptionWithNoTokenToStopItByIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkNoToken)
	s, first := w.subscribe()
	w.pay(first, sandbox.Approve)
	w.await(first, "paid")
	w.post("/v1/subscriptions/"+s.ID+"/cancel", nil).is(http.StatusOK).has(`"status":"canceling"`)
	w.expect(first, "paid not_stopped")
	equal(t, summary(w.resolve(first, "not_stopped")), "paid")
	w.get("/v1/subscriptions/" + s.ID).has(`"status":"canceled"`)
}

func TestASubscriptionThatTheGatewayWillNotStopIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	s, first := w.subscribe()
	w.pay(first, sandbox.Approve)
	w.await(first, "paid")
	w.fault(sandbox.CallOther, sandbox.FaultServerError, -1)
	w.post("/v1/subscriptions/"+s.ID+"/cancel", nil).is(http.StatusOK)
	w.later(first, 40*time.Minute, "paid not_stopped")
	w.sandbox.ClearFaults()
	w.later(first, time.Hour, "paid")
	w.get("/v1/subscriptions/" + s.ID).has(`"status":"canceled"`)
}

func TestARefundThatMercadoPagoDoesNotListIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("mercadopago"))
	w.quirks(sandbox.QuirkUnlistedRefunds)
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
	w.await(p, "paid unlisted_refund")
	equal(t, summary(w.sync(p)), "paid unlisted_refund")

	w.sandbox.ClearQuirks()
	equal(t, refundStatuses(w.later(p, time.Hour, "refunded")), []string{"65000.00 succeeded"})
}
