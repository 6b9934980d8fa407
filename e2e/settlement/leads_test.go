package settlement

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// leadAccounts are at the gateways whose messages prove nothing, and only lead to a query.
var leadAccounts = []string{"wompi", "mercadopago"}

func TestABuyerWhoIsBackCannotPayAgainWhileTheGatewayIsDown(t *testing.T) {
	for _, account := range leadAccounts {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			p := w.Create(account)
			back, _ := w.PayUnnoticed(p)
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.Follow(back).Has("onfirmando").Lacks(`id="retry"`)
			w.Attempt(p, Object{"method": "hosted"}).Is(http.StatusConflict)
			w.Sandbox.ClearFaults()
			w.Later(p, time.Minute, "paid")
		})
	}
}

func TestAReturnThatNamesAnotherOrdersTransactionPaysNothing(t *testing.T) {
	for _, account := range leadAccounts {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			paid, unpaid := w.Create(account), w.Create(account)
			back, _ := w.PayUnnoticed(paid)
			w.Hosted(unpaid)
			back.URL = strings.Replace(back.URL, CheckoutPath(paid), CheckoutPath(unpaid), 1)
			w.Follow(back).Lacks(`data-status="paid"`)
			Equal(t, Summary(w.Sync(unpaid)), "open")
			// For a little while, it could be a payment that the gateway does not show yet.
			w.Attempt(unpaid, Object{"method": "hosted"}).Is(http.StatusConflict)
			w.Advance(3 * time.Minute)
			Equal(t, Summary(w.Sync(unpaid)), "open")
			w.Hosted(unpaid)
		})
	}
}

func TestAWebhookIsAcknowledgedBeforeItsPaymentCanBeFetched(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p := w.Create("mercadopago")
		checkout := w.Open(p)
		w.Fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
		_, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
		Must(t, err)
		w.Await(p, "paid")
		Equal(t, w.Outcomes(""), []string{"queried"})
	})
}

func TestALegacyIPNOnlyPromptsQueriesAtABoundedRate(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("mercadopago")
	_, id := w.PayUnnoticed(p)
	w.Post("/notify/mercadopago?topic=payment&id="+id, nil).Is(http.StatusOK)
	w.Await(p, "paid")
	const flood = 200
	for range flood {
		w.Post("/notify/mercadopago?topic=payment&id=404", nil).Is(http.StatusOK)
	}
	if calls := w.Sandbox.Calls(sandbox.MercadoPago, sandbox.CallQuery); calls > flood/2 {
		t.Errorf("%d messages caused %d calls", flood, calls)
	}
	Equal(t, w.Outcomes(""), []string{"queried"})
}

func TestAWebhookThatFailsVerificationIsRefusedButFollowed(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("mercadopago")
	_, id := w.PayUnnoticed(p)
	w.Post("/notify/mercadopago?type=payment&data.id="+id, nil, "X-Signature", "ts=1,v1="+strings.Repeat("0", 64)).Is(http.StatusForbidden)
	Equal(t, w.Outcomes("outcome=refused"), []string{"refused"})
	w.Await(p, "paid")
}

func TestAnOrderThatTheSearchListsOnlyAfterExpiryIsStillFound(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("mercadopago", Object{"expires_at": w.Sandbox.Now().Add(time.Hour)})
	w.Hosted(p)
	w.Advance(2 * time.Hour)
	Equal(t, Summary(w.Sync(p)), "expired")
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	payUnder(w, p, p.Amount)
	w.Advance(24 * time.Hour)
	w.Await(p, "paid paid_late")
}

func TestWompiRefundsNeedTheirSettingButAVoidDoesNot(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: `[accounts.wompi-plain]` + WompiSettings})
	p := w.Create("wompi-plain")
	w.PayUnnoticed(p)
	w.Sync(p)
	w.Refund(p, Object{"amount": "10000"}).Is(http.StatusUnprocessableEntity).Has("refund_api")
	Equal(t, w.Refund(p, nil).Refund().Status, "succeeded")
	w.Expect(p, "refunded")
	w.Post("/v1/payments", Order("wompi", Object{"amount": "65000.50"})).Refuses(http.StatusUnprocessableEntity, "amount")
	w.Attempt(w.Create("wompi"), Object{"method": "pse"}).Refuses(http.StatusUnprocessableEntity, "method").Has("not available at Wompi")
}

func TestAMercadoPagoChargebackIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("mercadopago"))
	w.Act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.Await(p, "paid disputed")
}

// payUnder pays an amount under a payment's reference, through another installation.
func payUnder(w *World, p view.Payment, amount string) {
	other := w.Elsewhere()
	other.Pay(other.Create(string(p.Account), Object{"amount": amount, "gateway_reference": p.GatewayReference}), sandbox.Approve)
}

func TestAnOrderPaidInTwoPartsIsPaidOnce(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("mercadopago")
	payUnder(w, p, "40000")
	Equal(t, Summary(w.Sync(p)), "partially_paid")
	payUnder(w, p, "25000")
	Equal(t, Summary(w.Sync(p)), "paid")
	w.ExpectEvents(p, "payment.partially_paid", "payment.paid")
}

func TestARefundedPartDoesNotAddUpWithALaterOne(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("mercadopago")
	payUnder(w, p, "32500")
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
	payUnder(w, p, "32500")
	Equal(t, Summary(w.Sync(p)), "partially_paid")
	w.Advance(25 * time.Hour)
	w.Await(p, "partially_paid amount_mismatch")
}

func TestAWompiRefundIsNotTakenForAnEqualOneThatAPersonConfirmed(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("wompi"))
	w.Fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
	w.Refund(p, Object{"amount": "10000"}).Refund()
	w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "outcome": "succeeded", "note": "In the panel"}).Is(http.StatusOK)
	Equal(t, w.Refund(p, Object{"amount": "10000"}).Refund().Status, "succeeded")
	Equal(t, w.Read(p).AmountRefunded, "20000.00")
}

// Wompi takes even 204 for a failure, and sends events for all that the merchant sells.
func TestWompisEventsAreAcknowledgedWhoeverTheSaleIs(t *testing.T) {
	w := OnSQLite(t, Options{})
	other := w.Elsewhere()
	w.Sandbox.SetNotifyURL(sandbox.Wompi, w.URL+"/notify/wompi")
	other.Pay(other.Create("wompi"), sandbox.Approve)
	Equal(t, w.Sandbox.Notifications()[0].State, sandbox.NotificationDelivered)
	Equal(t, w.Outcomes(""), []string{"unknown_reference"})
}

func TestASignedWebhookForAPaymentThatDoesNotExistIsAcknowledgedAndAskedAboutAgain(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.AnnounceUnknownPayment().Is(http.StatusOK)
	Eventually(t, true, func() bool { return w.Sandbox.Calls(sandbox.MercadoPago, sandbox.CallQuery) >= 2 })
	Equal(t, w.Outcomes(""), []string{"unknown_reference"})
}

func TestALookupIsGivenUpAfterADozenTries(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.AnnounceUnknownPayment().Is(http.StatusOK)
		Eventually(t, true, func() bool {
			w.Advance(time.Minute)
			return strings.Contains(w.Log.String(), `"try":12`)
		})
		w.Advance(24 * time.Hour)
		// The next lookup shows that the queue has been read since.
		w.Restart()
		w.AnnounceUnknownPayment().Is(http.StatusOK)
		Eventually(t, 2, func() int { return strings.Count(w.Log.String(), `"try":2,`) })
		Equal(t, strings.Contains(w.Log.String(), `"try":13`), false)
	})
}
