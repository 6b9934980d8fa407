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

// atRealRates queries each simulator no more often than its gateway allows. The clock moves only when a test moves it.
func atRealRates(t *testing.T) *World {
	w := OnSQLite(t, Options{QueryInterval: "real"})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	return w
}

func TestAtRealRatesEveryApprovedReturnIsAskedAboutAtOnce(t *testing.T) {
	for _, account := range APIAccounts {
		t.Run(account, func(t *testing.T) {
			w := atRealRates(t)
			// Abandoned forms fill the queue of routine queries.
			for range 5 {
				w.Hosted(w.Create(account))
			}
			w.Advance(8 * time.Minute)
			Eventually(t, true, func() bool { return w.Sandbox.Calls("", sandbox.CallQuery) > 0 })
			for range 3 {
				p := w.Create(account)
				w.Follow(w.Pay(p, sandbox.Approve)).Is(http.StatusOK)
				w.Get(CheckoutPath(p)).Lacks(`id="pay-hosted"`)
				w.Await(p, "paid")
			}
		})
	}
}

func TestAtItsRealRateIzipayIsAskedAboutOneOrderAMinute(t *testing.T) {
	w := atRealRates(t)
	var unnoticed []view.Payment
	for range 3 {
		p := w.Create("izipay")
		w.Pay(p, sandbox.Approve)
		unnoticed = append(unnoticed, p)
	}
	found := func() int { return strings.Count(w.Get("/v1/payments?status=paid").Body, `"status":"paid"`) }
	w.Advance(7 * time.Minute)
	for minute := range unnoticed {
		Eventually(t, minute+1, found)
		Equal(t, w.Sandbox.Calls(sandbox.Izipay, sandbox.CallQuery), minute+1)
		w.Advance(time.Minute)
	}
}
