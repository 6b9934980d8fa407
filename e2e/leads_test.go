package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/sandbox"
)

// leadAccounts are at the gateways whose messages prove nothing, and only lead to a query.
var leadAccounts = []string{"wompi", "mercadopago"}

// payUnnoticed pays with no notification, and gives the transaction's id.
func (w *world) payUnnoticed(p view.Payment) (sandbox.Return, string) {
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	back := w.pay(p, sandbox.Approve)
	return back, w.ledger(p, sandbox.KindCharge)[0].ID
}

func TestABuyerWhoIsBackCannotPayAgainWhileTheGatewayIsDown(t *testing.T) {
	for _, account := range leadAccounts {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			p := w.create(account)
			back, _ := w.payUnnoticed(p)
			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.follow(back).has("onfirmando").lacks(`id="retry"`)
			w.attempt(p, object{"method": "hosted"}).is(http.StatusConflict)
			w.sandbox.ClearFaults()
			w.later(p, time.Minute, "paid")
		})
	}
}

func TestAReturnThatNamesAnotherOrdersTransactionPaysNothing(t *testing.T) {
	for _, account := range leadAccounts {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			paid, unpaid := w.create(account), w.create(account)
			back, _ := w.payUnnoticed(paid)
			w.hosted(unpaid)
			back.URL = strings.Replace(back.URL, checkoutPath(paid), checkoutPath(unpaid), 1)
			w.follow(back).lacks(`data-status="paid"`)
			equal(t, summary(w.sync(unpaid)), "open")
			// For a little while, it could be a payment that the gateway does not show yet.
			w.attempt(unpaid, object{"method": "hosted"}).is(http.StatusConflict)
			w.advance(3 * time.Minute)
			equal(t, summary(w.sync(unpaid)), "open")
			w.hosted(unpaid)
		})
	}
}

func TestAWebhookIsAcknowledgedBeforeItsPaymentCanBeFetched(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p := w.create("mercadopago")
		checkout := w.open(p)
		w.fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
		_, err := w.sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
		must(t, err)
		w.await(p, "paid")
		equal(t, w.outcomes(""), []string{"queried"})
	})
}

func TestALegacyIPNOnlyPromptsQueriesAtABoundedRate(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("mercadopago")
	_, id := w.payUnnoticed(p)
	w.post("/notify/mercadopago?topic=payment&id="+id, nil).is(http.StatusOK)
	w.await(p, "paid")
	const flood = 200
	for range flood {
		w.post("/notify/mercadopago?topic=payment&id=404", nil).is(http.StatusOK)
	}
	if calls := w.sandbox.Calls(sandbox.MercadoPago, sandbox.CallQuery); calls > flood/2 {
		t.Errorf("%d messages caused %d calls", flood, calls)
	}
	equal(t, w.outcomes(""), []string{"queried"})
}

func TestAWebhookThatFailsVerificationIsRefusedButFollowed(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("mercadopago")
	_, id := w.payUnnoticed(p)
	w.post("/notify/mercadopago?type=payment&data.id="+id, nil, "X-Signature", "ts=1,v1="+strings.Repeat("0", 64)).is(http.StatusForbidden)
	equal(t, w.outcomes("outcome=refused"), []string{"refused"})
	w.await(p, "paid")
}

func TestAnOrderThatTheSearchListsOnlyAfterExpiryIsStillFound(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("mercadopago", object{"expires_at": w.sandbox.Now().Add(time.Hour)})
	w.hosted(p)
	w.advance(2 * time.Hour)
	equal(t, summary(w.sync(p)), "expired")
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.payUnder(p, p.Amount)
	w.advance(24 * time.Hour)
	w.await(p, "paid paid_late")
}

func TestWompiRefundsNeedTheirSettingButAVoidDoesNot(t *testing.T) {
	w := onSQLite(t, options{accounts: `[accounts.wompi-plain]` + wompiSettings})
	p := w.create("wompi-plain")
	w.payUnnoticed(p)
	w.sync(p)
	w.refund(p, object{"amount": "10000"}).is(http.StatusUnprocessableEntity).has("refund_api")
	equal(t, w.refund(p, nil).refund().Status, "succeeded")
	w.expect(p, "refunded")
	w.post("/v1/payments", order("wompi", object{"amount": "65000.50"})).refuses(http.StatusUnprocessableEntity, "amount")
	w.attempt(w.create("wompi"), object{"method": "pse"}).refuses(http.StatusUnprocessableEntity, "method").has("not available at Wompi")
}

func TestAMercadoPagoChargebackIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("mercadopago"))
	w.act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.await(p, "paid disputed")
}

// payUnder pays an amount under a payment's reference, through another installation.
func (w *world) payUnder(p view.Payment, amount string) {
	other := w.elsewhere()
	other.pay(other.create(string(p.Account), object{"amount": amount, "gateway_reference": p.GatewayReference}), sandbox.Approve)
}

func TestAnOrderPaidInTwoPartsIsPaidOnce(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("mercadopago")
	w.payUnder(p, "40000")
	equal(t, summary(w.sync(p)), "partially_paid")
	w.payUnder(p, "25000")
	equal(t, summary(w.sync(p)), "paid")
	w.expectEvents(p, "payment.partially_paid", "payment.paid")
}

func TestARefundedPartDoesNotAddUpWithALaterOne(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("mercadopago")
	w.payUnder(p, "32500")
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
	w.payUnder(p, "32500")
	equal(t, summary(w.sync(p)), "partially_paid")
	w.advance(25 * time.Hour)
	w.await(p, "partially_paid amount_mismatch")
}

func TestAWompiRefundIsNotTakenForAnEqualOneThatAPersonConfirmed(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("wompi"))
	w.fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
	w.refund(p, object{"amount": "10000"}).refund()
	w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "outcome": "succeeded", "note": "In the panel"}).is(http.StatusOK)
	equal(t, w.refund(p, object{"amount": "10000"}).refund().Status, "succeeded")
	equal(t, w.read(p).AmountRefunded, "20000.00")
}

// Wompi takes even 204 for a failure, and sends events for all that the merchant sells.
func TestWompisEventsAreAcknowledgedWhoeverTheSaleIs(t *testing.T) {
	w := onSQLite(t, options{})
	other := w.elsewhere()
	w.sandbox.SetNotifyURL(sandbox.Wompi, w.url+"/notify/wompi")
	other.pay(other.create("wompi"), sandbox.Approve)
	equal(t, w.sandbox.Notifications()[0].State, sandbox.NotificationDelivered)
	equal(t, w.outcomes(""), []string{"unknown_reference"})
}

func (c client) announceUnknownPayment() response {
	signature := "ts=1,v1=" + mercadopago.Account{WebhookSecret: sandbox.MercadoPagoWebhookSecret}.SignNotification(mercadopago.Manifest{DataID: "123456", Timestamp: "1"})
	return c.post("/notify/mercadopago?type=payment&data.id=123456", nil, "X-Signature", signature)
}

func TestASignedWebhookForAPaymentThatDoesNotExistIsAcknowledgedAndAskedAboutAgain(t *testing.T) {
	w := onSQLite(t, options{})
	w.announceUnknownPayment().is(http.StatusOK)
	eventually(t, true, func() bool { return w.sandbox.Calls(sandbox.MercadoPago, sandbox.CallQuery) >= 2 })
	equal(t, w.outcomes(""), []string{"unknown_reference"})
}

func TestALookupIsGivenUpAfterADozenTries(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.announceUnknownPayment().is(http.StatusOK)
		eventually(t, true, func() bool {
			w.advance(time.Minute)
			return strings.Contains(w.log.String(), `"try":12`)
		})
		w.advance(24 * time.Hour)
		// The next lookup shows that the queue has been read since.
		w.restart()
		w.announceUnknownPayment().is(http.StatusOK)
		eventually(t, 2, func() int { return strings.Count(w.log.String(), `"try":2,`) })
		equal(t, strings.Contains(w.log.String(), `"try":13`), false)
	})
}
