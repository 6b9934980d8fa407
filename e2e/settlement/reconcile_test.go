package settlement

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

// liveWorld has a live PayU account. The simulator knows only the published key, which a live account refuses,
// so a proxy swaps one for the other.
func liveWorld(t *testing.T) *World {
	o := WithLive
	o.Accounts = "[accounts.live]\nmode = 'live'\ncountry = 'CO'\naccount_id = 512321\n" + strings.ReplaceAll(PayUAPISettings, sandbox.PayUAPIKey, LivePayUKey)
	w := ProxiedWorld(t, o, func(c *ProxiedCall) string {
		c.Body = strings.ReplaceAll(c.Body, LivePayUKey, sandbox.PayUAPIKey)
		return c.Forward()
	})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	return w
}

// payOutside pays a live payment with a form signed for the simulator, whose test mark is as given.
func payOutside(w *World, p view.Payment, testMark string) {
	action := w.Hosted(p)
	fields := Changed(FormOf(action), []string{"test", testMark})
	signature, err := payu.Account{MerchantID: sandbox.PayUMerchantID, APIKey: sandbox.PayUAPIKey}.SignForm(fields)
	Must(w.T, err)
	checkout, err := w.Sandbox.Open(w.T.Context(), action.URL, Changed(fields, []string{"signature", signature}))
	Must(w.T, err)
	_, err = w.Sandbox.Pay(w.T.Context(), checkout.ID, sandbox.Approve)
	Must(w.T, err)
}

func TestALiveAccountNeverCountsATestOrder(t *testing.T) {
	w := liveWorld(t)
	p := w.Create("live")
	payOutside(w, p, "1")
	w.Notify(p, Confirmation(t, p)).Is(http.StatusOK)
	Equal(t, w.Await(p, "open unproven").AmountPaid, "0.00")
	w.Hosted(p)
}

func TestALiveRefundWaitsOutPayUsFirstTenMinutes(t *testing.T) {
	w := liveWorld(t)
	p := w.Create("live")
	payOutside(w, p, "0")
	w.Sync(p)
	Equal(t, w.Refund(p, nil).Refund().Status, "pending")
	w.Advance(9 * time.Minute)
	w.Restart()
	Equal(t, []any{Summary(w.Sync(p)), w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []any{"paid", 0})
	w.Later(p, 4*time.Minute, "refunded")
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 1)
}

func TestASlowGatewayHoldsUpNoOtherAccount(t *testing.T) {
	released := make(chan struct{})
	stuck := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-released }))
	t.Cleanup(stuck.Close)
	defer close(released)
	w := OnSQLite(t, Options{Accounts: strings.Replace(CountryAccount("CO", 512321), "${SANDBOX}", stuck.URL, 1)})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	for range 40 {
		w.Hosted(w.Create("payu-CO"))
	}
	p := w.Create("payu")
	w.Pay(p, sandbox.Approve)
	w.Advance(7 * time.Minute)
	Within(t, 20*time.Second, "paid", func() string { return Summary(w.Read(p)) })
}

func TestRoutineQueriesKeepToTheAccountsRate(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: strings.Replace(CountryAccount("CO", 512321), `"1ms"`, `"1h"`, 1)})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	var payments []view.Payment
	for range 3 {
		payments = append(payments, w.Create("payu-CO"))
		w.Pay(payments[len(payments)-1], sandbox.Approve)
	}
	paid := func() int { return len(ListOf[Object](w.Get("/v1/payments?status=paid")).Data) }
	w.Advance(7 * time.Minute)
	Eventually(t, 1, paid)

	// A notification does not wait its turn.
	w.Sandbox.SetDelivery(sandbox.Delivery{})
	notified := w.Create("payu-CO")
	w.Pay(notified, sandbox.Approve)
	w.Await(notified, "paid")
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallQuery), 2)
	w.Advance(time.Hour)
	Eventually(t, 3, paid)
	w.Advance(time.Hour)
	Eventually(t, 4, paid)
}

func TestAGatewayThatCannotBeReachedCostsNothing(t *testing.T) {
	closed := httptest.NewServer(nil)
	closed.Close()
	w := OnSQLite(t, Options{Accounts: CountryAccount("CO", 512321)})
	paid, unpaid, reachable := w.Attempt(w.Create("payu-CO"), ByCard()).Payment(), w.Create("payu-CO"), w.Options
	w.Options.Accounts = strings.Replace(reachable.Accounts, "${SANDBOX}", closed.URL, 1)
	w.Restart()
	charge := func() Response { return w.Post(PathOf(unpaid)+"/attempts", ByCard(), "Idempotency-Key", "k") }
	charge().Refuses(http.StatusBadGateway, "")
	w.Expect(unpaid, "open")
	Equal(t, w.Refund(paid, nil).Refund().Status, "pending")

	w.Options = reachable
	w.Restart()
	Equal(t, charge().Payment().Status, "paid")
	w.Later(paid, 4*time.Minute, "refunded")
}

func TestAFormPaidLongAfterItsExpiryIsFoundWithoutANotification(t *testing.T) {
	for _, account := range []string{"payu", "izipay"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Create(account, Object{"expires_at": w.Sandbox.Now().Add(15 * time.Minute)})
			form := w.Hosted(p)
			w.Advance(50 * time.Minute)
			w.Await(p, "expired")
			w.Sync(p)
			checkout, err := w.Sandbox.Open(t.Context(), form.URL, FormOf(form))
			Must(t, err)
			_, err = w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
			Must(t, err)
			w.Advance(25 * time.Hour)
			w.Await(p, "paid paid_late")
		})
	}
}

func TestAStaleRowInWompisSearchDoesNotHideAnApproval(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		if c.Has("/transactions?reference") {
			return Replace(c.Forward(), `"status":\s*"APPROVED"`, `"status":"PENDING"`)
		}
		return c.Forward()
	})
	p := w.Create("wompi")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
}
