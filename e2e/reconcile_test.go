package e2e

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

// liveWorld has a live PayU account. The simulator knows only the published key, which a live account refuses,
// so a proxy swaps one for the other.
func liveWorld(t *testing.T) *world {
	o := withLive
	o.accounts = "[accounts.live]\nmode = 'live'\ncountry = 'CO'\naccount_id = 512321\n" + strings.ReplaceAll(payuAPISettings, sandbox.PayUAPIKey, livePayUKey)
	w := proxiedWorld(t, o, func(c *proxiedCall) string {
		c.body = strings.ReplaceAll(c.body, livePayUKey, sandbox.PayUAPIKey)
		return c.forward()
	})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	return w
}

// payOutside pays a live payment with a form signed for the simulator, whose test mark is as given.
func (w *world) payOutside(p view.Payment, testMark string) {
	action := w.hosted(p)
	fields := changed(formOf(action), []string{"test", testMark})
	signature, err := payu.Account{MerchantID: sandbox.PayUMerchantID, APIKey: sandbox.PayUAPIKey}.SignForm(fields)
	must(w.t, err)
	checkout, err := w.sandbox.Open(w.t.Context(), action.URL, changed(fields, []string{"signature", signature}))
	must(w.t, err)
	_, err = w.sandbox.Pay(w.t.Context(), checkout.ID, sandbox.Approve)
	must(w.t, err)
}

func TestALiveAccountNeverCountsATestOrder(t *testing.T) {
	w := liveWorld(t)
	p := w.create("live")
	w.payOutside(p, "1")
	w.notify(p, confirmation(t, p)).is(http.StatusOK)
	equal(t, w.await(p, "open unproven").AmountPaid, "0.00")
	w.hosted(p)
}

func TestALiveRefundWaitsOutPayUsFirstTenMinutes(t *testing.T) {
	w := liveWorld(t)
	p := w.create("live")
	w.payOutside(p, "0")
	w.sync(p)
	equal(t, w.refund(p, nil).refund().Status, "pending")
	w.advance(9 * time.Minute)
	w.restart()
	equal(t, []any{summary(w.sync(p)), w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []any{"paid", 0})
	w.later(p, 4*time.Minute, "refunded")
	equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 1)
}

func TestASlowGatewayHoldsUpNoOtherAccount(t *testing.T) {
	released := make(chan struct{})
	stuck := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-released }))
	t.Cleanup(stuck.Close)
	defer close(released)
	w := onSQLite(t, options{accounts: strings.Replace(countryAccount("CO", 512321), "${SANDBOX}", stuck.URL, 1)})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	for range 40 {
		w.hosted(w.create("payu-CO"))
	}
	p := w.create("payu")
	w.pay(p, sandbox.Approve)
	w.advance(7 * time.Minute)
	within(t, 20*time.Second, "paid", func() string { return summary(w.read(p)) })
}

func TestRoutineQueriesKeepToTheAccountsRate(t *testing.T) {
	w := onSQLite(t, options{accounts: strings.Replace(countryAccount("CO", 512321), `"1ms"`, `"1h"`, 1)})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	var payments []view.Payment
	for range 3 {
		payments = append(payments, w.create("payu-CO"))
		w.pay(payments[len(payments)-1], sandbox.Approve)
	}
	paid := func() int { return len(listOf[object](w.get("/v1/payments?status=paid")).Data) }
	w.advance(7 * time.Minute)
	eventually(t, 1, paid)

	// A notification does not wait its turn.
	w.sandbox.SetDelivery(sandbox.Delivery{})
	notified := w.create("payu-CO")
	w.pay(notified, sandbox.Approve)
	w.await(notified, "paid")
	equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallQuery), 2)
	w.advance(3 * time.Hour)
	eventually(t, 4, paid)
}

func TestAGatewayThatCannotBeReachedCostsNothing(t *testing.T) {
	closed := httptest.NewServer(nil)
	closed.Close()
	w := onSQLite(t, options{accounts: countryAccount("CO", 512321)})
	paid, unpaid, reachable := w.attempt(w.create("payu-CO"), byCard()).payment(), w.create("payu-CO"), w.options
	w.options.accounts = strings.Replace(reachable.accounts, "${SANDBOX}", closed.URL, 1)
	w.restart()
	charge := func() response { return w.post(pathOf(unpaid)+"/attempts", byCard(), "Idempotency-Key", "k") }
	charge().refuses(http.StatusBadGateway, "")
	w.expect(unpaid, "open")
	equal(t, w.refund(paid, nil).refund().Status, "pending")

	w.options = reachable
	w.restart()
	equal(t, charge().payment().Status, "paid")
	w.later(paid, 4*time.Minute, "refunded")
}

func TestAFormPaidLongAfterItsExpiryIsFoundWithoutANotification(t *testing.T) {
	for _, account := range []string{"payu", "izipay"} {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.create(account, object{"expires_at": w.sandbox.Now().Add(15 * time.Minute)})
			form := w.hosted(p)
			w.advance(50 * time.Minute)
			w.await(p, "expired")
			w.sync(p)
			checkout, err := w.sandbox.Open(t.Context(), form.URL, formOf(form))
			must(t, err)
			_, err = w.sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
			must(t, err)
			w.advance(25 * time.Hour)
			w.await(p, "paid paid_late")
		})
	}
}

func TestAStaleRowInWompisSearchDoesNotHideAnApproval(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		if c.has("/transactions?reference") {
			return replace(c.forward(), `"status":\s*"APPROVED"`, `"status":"PENDING"`)
		}
		return c.forward()
	})
	p := w.create("wompi")
	w.pay(p, sandbox.Approve)
	w.await(p, "paid")
}
