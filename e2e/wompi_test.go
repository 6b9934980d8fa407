package e2e

import (
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

func TestPointsPayOnlyWhatWasRedeemed(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.quirks(sandbox.QuirkPoints)
		half := w.create("wompi", object{"amount": "14000"})
		w.pay(half, sandbox.Pending)
		equal(t, w.await(half, "partially_paid").AmountPaid, "7000.00")
		w.get(checkoutPath(half) + "?lang=en").shows("partially_paid").has("Contact the shop")
		w.expectEvents(half, "payment.partially_paid")

		whole := w.create("wompi", object{"amount": "14000"})
		w.pay(whole, sandbox.Approve)
		equal(t, w.await(whole, "paid").AmountPaid, "14000.00")
		equal(t, summary(w.sync(whole)), "paid")
	})
}

func TestPointsThatShowOnlyTheirShareAddUpToo(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		return replace(c.forward(), `"amount_in_cents":\s*1400000`, `"amount_in_cents":700000`)
	})
	w.quirks(sandbox.QuirkPoints)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.create("wompi", object{"amount": "14000"})
	w.pay(p, sandbox.Approve)
	equal(t, summary(w.sync(p)), "paid")
}

func TestADeclineAtWompiSaysWhy(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkNoFunds)
	p := w.create("wompi")
	w.pay(p, sandbox.Decline)
	w.get(pathOf(w.await(p, "declined"))).has(`"decline_reason":"insufficient_funds"`)
}

func TestPSEAtWompiHasItsCUS(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkBankTransfer)
	p := w.create("wompi")
	w.pay(p, sandbox.Pending)
	w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
	details := w.await(p, "paid").Attempts[0].Details
	if details["cus"] == "" || details["bank_code"] == "" {
		t.Fatalf("the details are %v", details)
	}
	w.get(checkoutPath(p)).shows("paid").has("CUS", details["cus"])
	w.signIn(shopKey).open("/payments?q=" + details["cus"]).is(http.StatusSeeOther).has(string(p.ID))
}

func TestPointsCountOnlyOnceWompiSaysHowManyWereRedeemed(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		return replace(c.forward(), `"(redeemed_amount_in_cents_pcol|remaining_amount_in_cents)"`, `"not_${1}"`)
	})
	w.quirks(sandbox.QuirkPoints)
	p := w.create("wompi", object{"amount": "14000"})
	w.pay(p, sandbox.Pending)
	equal(t, summary(w.sync(p)), "pending")
}

func TestAnotherOrdersChargeDoesNotCompleteThePoints(t *testing.T) {
	var child atomic.Pointer[string]
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		if child.Load() == nil {
			return c.forward()
		}
		answer := replace(c.forward(), `"points_redeemed"`, `"child_transaction_id":"`+*child.Load()+`","points_redeemed"`)
		return replace(answer, `"last_four"`, `"parent_transaction_id":"1","last_four"`)
	})
	other := w.paid(w.create("wompi", object{"amount": "7000"}))
	child.Store(&w.ledger(other, sandbox.KindCharge)[0].ID)
	w.quirks(sandbox.QuirkPoints)
	p := w.create("wompi", object{"amount": "14000"})
	w.pay(p, sandbox.Pending)
	equal(t, []string{summary(w.sync(p)), summary(w.sync(other))}, []string{"partially_paid", "paid"})
}
