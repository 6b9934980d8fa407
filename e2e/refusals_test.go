package e2e

import (
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// A refund that is reported as failed invites another, so each of these asks what shows that no money moved.

func tenth(p view.Payment) object {
	return object{"amount": map[string]string{"COP": "6500.00", "PEN": "9.00", "MXN": "100.00"}[p.Currency]}
}

func TestNoGatewayFreesARefundThatItMadeAndSaidThatItRefused(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		p = w.paid(p)
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.fault(sandbox.CallRefund, sandbox.FaultFalseRefusal, 1)
		if status := w.refund(p, tenth(p)).refund().Status; status == "failed" {
			t.Fatal("the refund was reported as failed, though the gateway made it")
		}
		w.refund(p, object{"amount": p.Amount}).refuses(http.StatusConflict, "amount")
		if p.Gateway == "wompi" {
			// No query shows a refund at Wompi, so only a person can tell.
			w.expect(p, "paid unknown_outcome")
			return
		}
		p = w.later(p, time.Minute, "partially_refunded")
		equal(t, []any{len(p.Refunds), p.Refunds[0].Source, len(w.ledger(p, sandbox.KindRefund))}, []any{1, "shop", 1})
		w.get("/v1/events?payment=" + string(p.ID)).lacks("refund.failed")
	})
}

func TestAVagueRefusalFreesARefundOnlyWhereAQueryWouldShowIt(t *testing.T) {
	conforms(t, func(t *testing.T, w *world, p view.Payment) {
		p = w.paid(p)
		w.fault(sandbox.CallRefund, sandbox.FaultRefuse, 1)
		refund := w.refund(p, tenth(p)).refund()
		// PayU lists no refund while it reviews it, and Wompi never does.
		if p.Gateway == "payu" || p.Gateway == "wompi" {
			equal(t, summary(w.read(p)), "paid unknown_outcome")
			w.post(pathOf(p)+"/resolve", object{"review": "unknown_outcome", "note": "not in the panel", "target": refund.ID, "outcome": "failed"}).is(http.StatusOK)
		}
		p = w.expect(p, "paid")
		equal(t, p.Refunds[0].Status, "failed")
		w.refund(p, tenth(p)).refund()
		w.later(p, time.Minute, "partially_refunded")
		equal(t, len(w.ledger(p, sandbox.KindRefund)), 1)
	})
}

func TestARefusalThatNoQueryConfirmsHoldsItsAmount(t *testing.T) {
	var w *world
	w = proxiedWorld(t, options{}, func(c *proxiedCall) string {
		if c.has("/refunds") && c.has("amount") {
			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		}
		return c.forward()
	})
	p := w.paid(w.create("mercadopago"))
	w.fault(sandbox.CallRefund, sandbox.FaultRefuse, 1)
	equal(t, w.refund(p, nil).refund().Status, "pending")
	w.expect(p, "paid unknown_outcome")
	w.refund(p, nil).refuses(http.StatusConflict, "amount")

	w.sandbox.ClearFaults()
	equal(t, refundStatuses(w.later(p, time.Minute, "paid")), []string{"65000.00 failed"})
}

func TestAChargeOrCaptureThatWasMadeAndRefusedCountsOnce(t *testing.T) {
	w := onSQLite(t, inMexico)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.fault(sandbox.CallCharge, sandbox.FaultFalseRefusal, 1)
	p := w.create("payu")
	equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "paid")

	w.fault(sandbox.CallCharge, sandbox.FaultRefuse, 1)
	p = w.create("payu")
	w.attempt(p, byCard()).refuses(http.StatusBadGateway, "")
	equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "paid")

	for _, account := range []string{"payu-MX", "izipay"} {
		for action, want := range map[string]string{"/capture": "paid", "/cancel": "canceled"} {
			if account == "izipay" {
				p = w.create(account, object{"capture": "manual"})
				w.pay(p, sandbox.Approve)
			} else {
				p = w.create(account, object{"amount": "1000", "currency": "MXN", "capture": "manual"})
				w.attempt(p, byCard()).is(http.StatusOK)
			}
			equal(t, summary(w.sync(p)), "authorized")
			w.fault(sandbox.CallCapture, sandbox.FaultFalseRefusal, 1)
			equal(t, summary(w.post(pathOf(p)+action, nil).is(http.StatusOK).payment()), want)
		}
	}
}

func TestARefundThatMercadoPagoIsSlowToMakeIsPending(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.paid(w.create("mercadopago"))
	w.quirks(sandbox.QuirkSlowRefund)
	equal(t, w.refund(p, tenth(p)).refund().Status, "pending")
	equal(t, refundStatuses(w.sync(p)), []string{"6500.00 pending"})
	equal(t, refundStatuses(w.later(p, 5*time.Minute, "partially_refunded")), []string{"6500.00 succeeded"})
	w.expectEvents(p, "payment.paid", "payment.partially_refunded", "refund.succeeded")
}

func TestAnOlderPanelRefundIsNotTakenForTheShopsInSilence(t *testing.T) {
	for _, account := range []string{"payu", "izipay", "mercadopago"} {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			p := w.paid(w.create(account))
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			w.act(p, sandbox.KindCharge, sandbox.ActionRefund, map[string]int64{"COP": 650000, "PEN": 900}[p.Currency])
			w.advance(time.Hour)
			w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.fault(sandbox.CallRefund, sandbox.FaultServerError, -1)
			w.refund(p, tenth(p)).refund()
			w.sandbox.ClearFaults()

			p = w.later(p, time.Minute, "partially_refunded refund_assumed")
			equal(t, len(w.ledger(p, sandbox.KindRefund)), 1)
			equal(t, summary(w.resolve(p, "refund_assumed")), "partially_refunded")
		})
	}
}

func TestAnAnswerWithoutTheChargeConfirmsNoRefusal(t *testing.T) {
	var refunded atomic.Bool
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		// The fault that garbles the refund's answer makes the order read as unknown.
		if c.has("Order/Get") && refunded.CompareAndSwap(true, false) {
			return lyraError("PSP_010")
		}
		refunded.CompareAndSwap(false, c.has("CancelOrRefund"))
		return c.forward()
	})
	p := w.paid(w.create("izipay"))
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.fault(sandbox.CallRefund, sandbox.FaultFalseRefusal, 1)
	w.refund(p, tenth(p)).refund()
	equal(t, refundStatuses(w.later(p, time.Minute, "partially_refunded")), []string{"9.00 succeeded"})
}

func TestARefusalThatSpeaksOfARefundUnderWayIsBelieved(t *testing.T) {
	for name, c := range map[string]struct {
		account, call string
		status        int
		answer        string
	}{
		"in the message": {"mercadopago", "/refunds", 400, `{"message":"A refund is already in process","error":"bad_request","cause":[]}`},
		"in the cause":   {"mercadopago", "/refunds", 400, `{"message":"bad request","cause":[{"code":1,"description":"The refund is being processed"}]}`},
		"in an error":    {"wompi", "/void", 422, `{"error":{"type":"UNPROCESSABLE","reason":"Ya existe una anulación en proceso"}}`},
		"in a decline":   {"wompi", "/void", 201, `{"data":{"status":"DECLINED","status_message":"Anulación en proceso"}}`},
	} {
		t.Run(name, func(t *testing.T) {
			w := proxiedWorld(t, options{}, func(call *proxiedCall) string {
				if call.has(c.call) && (call.has("amount") || c.account == "wompi") {
					call.status = c.status
					return c.answer
				}
				return call.forward()
			})
			p := w.paid(w.create(c.account))
			equal(t, w.refund(p, nil).refund().Status, "pending")
			equal(t, []any{summary(w.sync(p)), w.moneyCalls()}, []any{"paid unknown_outcome", 0})
		})
	}
}

func TestWompisRefundIsNotRepeatedAfterATooManyRequests(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		if answer := c.forward(); !c.has("/refunds") {
			return answer
		}
		c.status = http.StatusTooManyRequests
		return `{"error":{"type":"TOO_MANY_REQUESTS","reason":"slow down"}}`
	})
	p := w.paid(w.create("wompi"))
	w.refund(p, tenth(p)).refund()
	w.expect(p, "paid unknown_outcome")
	equal(t, len(w.ledger(p, sandbox.KindRefund)), 1)
}
