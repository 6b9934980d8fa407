package conformance

import (
	"cmp"
	"net/http"
	"slices"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestEveryGatewayPays(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Post("/v1/accounts/"+string(p.Account)+"/check", nil).Is(http.StatusOK)
		w.Sandbox.SetDelivery(sandbox.Delivery{Repeat: 2})
		back := w.Pay(p, sandbox.Approve)
		Equal(t, w.Await(p, "paid").AmountPaid, p.Amount)
		w.Follow(back).Shows("paid")
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	})
}

func TestEveryGatewayPaysAfterADecline(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Pay(p, sandbox.Decline)
		w.Await(p, "declined")
		w.Pay(p, sandbox.Decline, sandbox.Approve)
		Equal(t, len(w.Await(p, "paid").Attempts), 3)
		w.ExpectEvents(p, "payment.declined", "payment.paid")
	})
}

func TestEveryGatewayWaitsForCash(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Follow(w.Pay(p, sandbox.Pending))
		w.Await(p, "pending")
		w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
		w.Await(p, "paid")
		w.ExpectEvents(p, "payment.pending", "payment.paid")
	})
}

func TestEveryGatewaySettlesWhenTheNotificationNeverComes(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.Pay(p, sandbox.Approve)
		w.Fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
		w.Fault(sandbox.CallQuery, sandbox.FaultGarbage, 1)
		w.Restart()
		w.Expect(p, "open")
		w.Later(p, 7*time.Minute, "paid")
		w.ExpectEvents(p, "payment.paid")
	})
}

func TestEveryGatewayIsAskedOnceAfterExpiry(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		p = w.Create(string(p.Account), Object{"expires_at": w.Sandbox.Now().Add(2 * time.Minute)})
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.Pay(p, sandbox.Approve)
		w.Advance(2 * time.Minute)
		w.Await(p, "paid paid_late")
	})
}

func TestEveryGatewayFlagsAWrongAmount(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		// Another installation sends the buyer to pay another amount under the same reference.
		// At Mercado Pago a smaller one would be a part of the order.
		amount := cmp.Or(map[string]string{"mercadopago": "70000"}[p.Gateway], "2000")
		other := w.Elsewhere()
		other.Pay(other.Create(string(p.Account), Object{"amount": amount, "gateway_reference": p.GatewayReference}), sandbox.Approve)
		Equal(t, Summary(w.Sync(p)), "open amount_mismatch")
		Equal(t, w.Read(p).AmountPaid, "0.00")
	})
}

func TestEveryGatewayRefundsAPart(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Refund(p, nil).Refuses(http.StatusConflict, "")
		w.Paid(p)
		w.Post(PathOf(p)+"/refunds", nil).Refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		w.Refund(p, Object{"amount": "999999"}).Refuses(http.StatusUnprocessableEntity, "amount")
		part := map[string]string{"COP": "10000.00", "PEN": "10.00"}[p.Currency]
		ask := func(int) string {
			return w.Post(PathOf(p)+"/refunds", Object{"amount": part}, "Idempotency-Key", "r1").Is(http.StatusCreated).Body
		}
		Equal(t, len(slices.Compact(Together(4, ask))), 1)
		p = w.Later(p, time.Minute, "partially_refunded")
		Equal(t, []any{p.AmountRefunded, len(p.Refunds), len(w.Ledger(p, sandbox.KindRefund))}, []any{part, 1, 1})
		w.ExpectEvents(p, "payment.paid", "payment.partially_refunded", "refund.succeeded")
	})
}

func TestEveryGatewayRefundsOnceWhenTheAnswerIsLost(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Paid(p)
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		// A gateway may give a whole charge back by a void, which the sandbox counts as a capture call.
		w.Fault(sandbox.CallRefund, sandbox.FaultLoseAnswer, 1)
		w.Fault(sandbox.CallCapture, sandbox.FaultLoseAnswer, 1)
		statuses := Together(6, func(int) int { return w.Refund(p, nil).Status })
		slices.Sort(statuses)
		Equal(t, statuses, []int{201, 409, 409, 409, 409, 409})
		p = w.Later(p, time.Minute, "refunded")
		calls := w.Sandbox.Calls("", sandbox.CallRefund) + w.Sandbox.Calls("", sandbox.CallCapture)
		Equal(t, []any{len(p.Refunds), p.Refunds[0].Source, calls}, []any{1, "shop", 1})
	})
}

func TestEveryGatewaysPanelRefundsArePickedUp(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		w.Paid(p)
		w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 0)
		if p.Gateway == "wompi" {
			// All that Wompi reports of its panel is a void.
			Equal(t, w.Await(p, "canceled").AmountPaid, "0.00")
			return
		}
		p = w.Await(p, "refunded")
		Equal(t, []string{p.AmountPaid, p.AmountRefunded, p.Refunds[0].Source}, []string{p.Amount, p.Amount, "gateway"})
	})
}
