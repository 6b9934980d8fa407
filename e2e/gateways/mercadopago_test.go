package gateways

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAChargebacksOwnWebhookLeadsToItsPayment(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkChargebackTopic)
	p := w.Paid(w.Create("mercadopago"))
	// Routine looks are over by then.
	w.Advance(45 * Day)
	w.Sync(p)
	w.Act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.Await(p, "paid disputed")
	w.Act(p, sandbox.KindCharge, sandbox.ActionLoseDispute, 0)
	w.Await(p, "charged_back disputed")
}

func TestYapeAtMercadoPagoIsNotACard(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkYape, sandbox.QuirkNoFunds)
	p := w.Create("mercadopago")
	w.Pay(p, sandbox.Decline, sandbox.Approve)
	w.Get(PathOf(w.Await(p, "paid"))).Has(`"paid_with":"yape"`, `"decline_reason":"over_limit"`).Lacks(`"paid_with":"card"`)
}

func TestMandatory3DSecureIsAFailedAuthentication(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		return Replace(c.Forward(), `cc_rejected_\w+`, "cc_rejected_3ds_mandatory")
	})
	p := w.Create("mercadopago")
	w.Pay(p, sandbox.Decline)
	w.Get(PathOf(w.Await(p, "declined"))).Has(`"decline_reason":"authentication_failed"`)
}

func TestATaxThatMercadoPagoAddsIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkTaxAdded)
	p := w.Create("mercadopago", Object{"amount": "119000"})
	w.Pay(p, sandbox.Approve)
	Equal(t, w.Await(p, "paid amount_mismatch").AmountPaid, "119000.00")
}

func TestInterestThatTheBuyerPaysIsNotFlagged(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		answer := Replace(Replace(c.Forward(), `"fee_details"`, `"own_fees"`), `"total_paid_amount":\s*65000`, `"total_paid_amount":72000`)
		return Replace(answer, `"currency_id"`, `"fee_details":[{"type":"financing_fee","amount":7000,"fee_payer":"payer"}],"currency_id"`)
	})
	p := w.Create("mercadopago")
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
}
