package gateways

import (
	"net/http"
	"sync/atomic"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestPointsPayOnlyWhatWasRedeemed(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.Quirks(sandbox.QuirkPoints)
		half := w.Create("wompi", Object{"amount": "14000"})
		w.Pay(half, sandbox.Pending)
		Equal(t, w.Await(half, "partially_paid").AmountPaid, "7000.00")
		w.Get(CheckoutPath(half) + "?lang=en").Shows("partially_paid").Has("Contact the shop")
		w.ExpectEvents(half, "payment.partially_paid")

		whole := w.Create("wompi", Object{"amount": "14000"})
		w.Pay(whole, sandbox.Approve)
		Equal(t, w.Await(whole, "paid").AmountPaid, "14000.00")
		Equal(t, Summary(w.Sync(whole)), "paid")
	})
}

func TestPointsThatShowOnlyTheirShareAddUpToo(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		return Replace(c.Forward(), `"amount_in_cents":\s*1400000`, `"amount_in_cents":700000`)
	})
	w.Quirks(sandbox.QuirkPoints)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.Create("wompi", Object{"amount": "14000"})
	w.Pay(p, sandbox.Approve)
	Equal(t, Summary(w.Sync(p)), "paid")
}

func TestADeclineAtWompiSaysWhy(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkNoFunds)
	p := w.Create("wompi")
	w.Pay(p, sandbox.Decline)
	w.Get(PathOf(w.Await(p, "declined"))).Has(`"decline_reason":"insufficient_funds"`)
}

func TestPSEAtWompiHasItsCUS(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkBankTransfer)
	p := w.Create("wompi")
	w.Pay(p, sandbox.Pending)
	w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
	details := w.Await(p, "paid").Attempts[0].Details
	if details["cus"] == "" || details["bank_code"] == "" {
		t.Fatalf("the details are %v", details)
	}
	w.Get(CheckoutPath(p)).Shows("paid").Has("CUS", details["cus"])
	w.SignIn(ShopKey).Open("/payments?q=" + details["cus"]).Is(http.StatusSeeOther).Has(string(p.ID))
}

func TestPointsCountOnlyOnceWompiSaysHowManyWereRedeemed(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		return Replace(c.Forward(), `"(redeemed_amount_in_cents_pcol|remaining_amount_in_cents)"`, `"not_${1}"`)
	})
	w.Quirks(sandbox.QuirkPoints)
	p := w.Create("wompi", Object{"amount": "14000"})
	w.Pay(p, sandbox.Pending)
	Equal(t, Summary(w.Sync(p)), "pending")
}

func TestAnotherOrdersChargeDoesNotCompleteThePoints(t *testing.T) {
	var child atomic.Pointer[string]
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		if child.Load() == nil {
			return c.Forward()
		}
		answer := Replace(c.Forward(), `"points_redeemed"`, `"child_transaction_id":"`+*child.Load()+`","points_redeemed"`)
		return Replace(answer, `"last_four"`, `"parent_transaction_id":"1","last_four"`)
	})
	other := w.Paid(w.Create("wompi", Object{"amount": "7000"}))
	child.Store(&w.Ledger(other, sandbox.KindCharge)[0].ID)
	w.Quirks(sandbox.QuirkPoints)
	p := w.Create("wompi", Object{"amount": "14000"})
	w.Pay(p, sandbox.Pending)
	Equal(t, []string{Summary(w.Sync(p)), Summary(w.Sync(other))}, []string{"partially_paid", "paid"})
}
