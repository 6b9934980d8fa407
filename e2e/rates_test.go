package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// atRealRates queries each simulator no more often than its gateway allows. The clock moves only when a test moves it.
func atRealRates(t *testing.T) *world {
	w := onSQLite(t, options{queryInterval: "real"})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	return w
}

func TestAtRealRatesEveryApprovedReturnIsAskedAboutAtOnce(t *testing.T) {
	for _, account := range apiAccounts {
		t.Run(account, func(t *testing.T) {
			w := atRealRates(t)
			// Abandoned forms fill the queue of routine queries.
			for range 5 {
				w.hosted(w.create(account))
			}
			w.advance(8 * time.Minute)
			eventually(t, true, func() bool { return w.sandbox.Calls("", sandbox.CallQuery) > 0 })
			for range 3 {
				p := w.create(account)
				w.follow(w.pay(p, sandbox.Approve)).is(http.StatusOK)
				w.get(checkoutPath(p)).lacks(`id="pay-hosted"`)
				w.await(p, "paid")
			}
		})
	}
}

func TestAtItsRealRateIzipayIsAskedAboutOneOrderAMinute(t *testing.T) {
	w := atRealRates(t)
	var unnoticed []view.Payment
	for range 3 {
		p := w.create("izipay")
		w.pay(p, sandbox.Approve)
		unnoticed = append(unnoticed, p)
	}
	found := func() int { return strings.Count(w.get("/v1/payments?status=paid").body, `"status":"paid"`) }
	w.advance(7 * time.Minute)
	for minute := range unnoticed {
		eventually(t, minute+1, found)
		equal(t, w.sandbox.Calls(sandbox.Izipay, sandbox.CallQuery), minute+1)
		w.advance(time.Minute)
	}
}
