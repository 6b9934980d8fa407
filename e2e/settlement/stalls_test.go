package settlement

import (
	"net/http"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAChargeThatStaysPendingIsFlagged(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		// Nothing can be asked about this account, and the voucher's end is never notified.
		p := w.Create("izipay-form")
		w.Notify(p, IPN(w.Hosted(p), "vads_trans_status", "WAITING_FOR_PAYMENT")).Is(http.StatusOK)
		w.Advance(34 * Day)
		w.Expect(p, "pending")
		w.Advance(2 * Day)
		w.Await(p, "pending stalled")
		Equal(t, Summary(w.Resolve(p, "stalled")), "pending")
		w.ExpectEvents(p, "payment.pending", "payment.needs_review")
	})
}

func TestAGatewayThatAnswersNoQueryForADayIsFlagged(t *testing.T) {
	for _, account := range APIAccounts {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Create(account, Object{"expires_at": w.Sandbox.Now().Add(5 * Day)})
			w.Pay(p, sandbox.Approve)
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.Later(p, 13*time.Hour, "open query_failing")
			w.Sandbox.ClearFaults()
			w.Later(p, 4*time.Hour, "paid")
		})
	}
}

func TestASubscriptionWithNoTokenToStopItByIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkNoToken)
	s, first := w.Subscribe()
	w.Pay(first, sandbox.Approve)
	w.Await(first, "paid")
	w.Post("/v1/subscriptions/"+s.ID+"/cancel", nil).Is(http.StatusOK).Has(`"status":"canceling"`)
	w.Expect(first, "paid not_stopped")
	Equal(t, Summary(w.Resolve(first, "not_stopped")), "paid")
	w.Get("/v1/subscriptions/" + s.ID).Has(`"status":"canceled"`)
}

func TestASubscriptionThatTheGatewayWillNotStopIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	s, first := w.Subscribe()
	w.Pay(first, sandbox.Approve)
	w.Await(first, "paid")
	w.Fault(sandbox.CallOther, sandbox.FaultServerError, -1)
	w.Post("/v1/subscriptions/"+s.ID+"/cancel", nil).Is(http.StatusOK)
	w.Later(first, 40*time.Minute, "paid not_stopped")
	w.Sandbox.ClearFaults()
	w.Later(first, time.Hour, "paid")
	w.Get("/v1/subscriptions/" + s.ID).Has(`"status":"canceled"`)
}

func TestARefundThatMercadoPagoDoesNotListIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("mercadopago"))
	w.Quirks(sandbox.QuirkUnlistedRefunds)
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
	w.Await(p, "paid unlisted_refund")
	Equal(t, Summary(w.Sync(p)), "paid unlisted_refund")

	w.Sandbox.ClearQuirks()
	Equal(t, RefundStatuses(w.Later(p, time.Hour, "refunded")), []string{"65000.00 succeeded"})
}
