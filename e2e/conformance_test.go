package e2e

import (
	"cmp"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// apiAccounts has an account of each gateway, with all its credentials.
var apiAccounts = []string{"payu", "izipay", "wompi", "mercadopago"}

// conforms runs a test for each gateway on each database. It may use nothing that is particular to a gateway.
func conforms(t *testing.T, test func(t *testing.T, w *world, p view.Payment)) {
	t.Parallel()
	for _, account := range apiAccounts {
		t.Run(account, func(t *testing.T) {
			everywhere(t, options{}, func(t *testing.T, w *world) { test(t, w, w.create(account)) })
		})
	}
}

// paid pays a payment, and lets a day pass so that gateways that capture at night have done so.
func (w *world) paid(p view.Payment) view.Payment {
	w.t.Helper()
	w.pay(p, sandbox.Approve)
	w.await(p, "paid")
	w.advance(25 * time.Hour)
	return w.sync(p)
}

func TestEveryGatewayPays(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.post("/v1/accounts/"+string(p.Account)+"/check", nil).is(http.StatusOK)
		w.sandbox.SetDelivery(sandbox.Delivery{Repeat: 2})
		back := w.pay(p, sandbox.Approve)
		equal(t, w.await(p, "paid").AmountPaid, p.Amount)
		w.follow(back).shows("paid")
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(p) })
	})
}

func TestEveryGatewayPaysAfterADecline(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.pay(p, sandbox.Decline)
		w.await(p, "declined")
		w.pay(p, sandbox.Decline, sandbox.Approve)
		equal(t, len(w.await(p, "paid").Attempts), 3)
		w.expectEvents(p, "payment.declined", "payment.paid")
	})
}

func TestEveryGatewayWaitsForCash(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.follow(w.pay(p, sandbox.Pending))
		w.await(p, "pending")
		w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
		w.await(p, "paid")
		w.expectEvents(p, "payment.pending", "payment.paid")
	})
}

func TestEveryGatewaySettlesWhenTheNotificationNeverComes(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.pay(p, sandbox.Approve)
		w.fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
		w.fault(sandbox.CallQuery, sandbox.FaultGarbage, 1)
		w.restart()
		w.expect(p, "open")
		w.later(p, 7*time.Minute, "paid")
		w.expectEvents(p, "payment.paid")
	})
}

func TestEveryGatewayIsAskedOnceAfterExpiry(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		p = w.create(string(p.Account), object{"expires_at": w.sandbox.Now().Add(2 * time.Minute)})
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.pay(p, sandbox.Approve)
		w.advance(2 * time.Minute)
		w.await(p, "paid paid_late")
	})
}

func TestEveryGatewayFlagsAWrongAmount(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		// Another installation sends the buyer to pay another amount under the same reference.
		// At Mercado Pago a smaller one would be a part of the order.
		amount := cmp.Or(map[string]string{"mercadopago": "70000"}[p.Gateway], "2000")
		other := w.elsewhere()
		other.pay(other.create(string(p.Account), object{"amount": amount, "gateway_reference": p.GatewayReference}), sandbox.Approve)
		equal(t, summary(w.sync(p)), "open amount_mismatch")
		equal(t, w.read(p).AmountPaid, "0.00")
	})
}

func TestEveryGatewayRefundsAPart(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.refund(p, nil).refuses(http.StatusConflict, "")
		w.paid(p)
		w.post(pathOf(p)+"/refunds", nil).refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		w.refund(p, object{"amount": "999999"}).refuses(http.StatusUnprocessableEntity, "amount")
		part := map[string]string{"COP": "10000.00", "PEN": "10.00"}[p.Currency]
		ask := func(int) string {
			return w.post(pathOf(p)+"/refunds", object{"amount": part}, "Idempotency-Key", "r1").is(http.StatusCreated).body
		}
		equal(t, len(slices.Compact(together(4, ask))), 1)
		p = w.later(p, time.Minute, "partially_refunded")
		equal(t, []any{p.AmountRefunded, len(p.Refunds), len(w.ledger(p, sandbox.KindRefund))}, []any{part, 1, 1})
		w.expectEvents(p, "payment.paid", "payment.partially_refunded", "refund.succeeded")
	})
}

func TestEveryGatewayRefundsOnceWhenTheAnswerIsLost(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.paid(p)
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		// A gateway may give a whole charge back by a void, which the sandbox counts as a capture call.
		w.fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
		w.fault(sandbox.CallCapture, sandbox.FaultLoseAnswer, 1)
		statuses := together(6, func(int) int { return w.refund(p, nil).status })
		slices.Sort(statuses)
		equal(t, statuses, []int{201, 409, 409, 409, 409, 409})
		p = w.later(p, time.Minute, "refunded")
		calls := w.sandbox.Calls("", sandbox.CallRefund) + w.sandbox.Calls("", sandbox.CallCapture)
		equal(t, []any{len(p.Refunds), p.Refunds[0].Source, calls}, []any{1, "shop", 1})
	})
}

func TestEveryGatewaysPanelRefundsArePickedUp(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		w.paid(p)
		w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
		if p.Gateway == "wompi" {
			// All that Wompi reports of its panel is a void.
			equal(t, w.await(p, "canceled").AmountPaid, "0.00")
			return
		}
		p = w.await(p, "refunded")
		equal(t, []string{p.AmountPaid, p.AmountRefunded, p.Refunds[0].Source}, []string{p.Amount, p.Amount, "gateway"})
	})
}
