package e2e

import (
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

func TestAChargebacksOwnWebhookLeadsToItsPayment(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkChargebackTopic)
	p := w.paid(w.create("mercadopago"))
	// Routine looks are over by then.
	w.advance(45 * day)
	w.sync(p)
	w.act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.await(p, "paid disputed")
	w.act(p, sandbox.KindCharge, sandbox.ActionLoseDispute, 0)
	w.await(p, "charged_back disputed")
}

func TestYapeAtMercadoPagoIsNotACard(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkYape, sandbox.QuirkNoFunds)
	p := w.create("mercadopago")
	w.pay(p, sandbox.Decline, sandbox.Approve)
	w.get(pathOf(w.await(p, "paid"))).has(`"paid_with":"yape"`, `"decline_reason":"over_limit"`).lacks(`"paid_with":"card"`)
}

func TestMandatory3DSecureIsAFailedAuthentication(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		return replace(c.forward(), `cc_rejected_\w+`, "cc_rejected_3ds_mandatory")
	})
	p := w.create("mercadopago")
	w.pay(p, sandbox.Decline)
	w.get(pathOf(w.await(p, "declined"))).has(`"decline_reason":"authentication_failed"`)
}

func TestATaxThatMercadoPagoAddsIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkTaxAdded)
	p := w.create("mercadopago", object{"amount": "119000"})
	w.pay(p, sandbox.Approve)
	equal(t, w.await(p, "paid amount_mismatch").AmountPaid, "119000.00")
}

func TestInterestThatTheBuyerPaysIsNotFlagged(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		answer := replace(replace(c.forward(), `"fee_details"`, `"own_fees"`), `"total_paid_amount":\s*65000`, `"total_paid_amount":72000`)
		return replace(answer, `"currency_id"`, `"fee_details":[{"type":"financing_fee","amount":7000,"fee_payer":"payer"}],"currency_id"`)
	})
	p := w.create("mercadopago")
	w.pay(p, sandbox.Approve)
	w.await(p, "paid")
}
