package settlement

import (
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// A refund that is reported as failed invites another, so each of these asks what shows that no money moved.

func tenth(p view.Payment) Object {
	return Object{"amount": map[string]string{"COP": "6500.00", "PEN": "9.00", "MXN": "100.00"}[p.Currency]}
}

func TestNoGatewayFreesARefundThatItMadeAndSaidThatItRefused(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		p = w.Paid(p)
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		w.Fault(sandbox.CallRefund, sandbox.FaultFalseRefusal, 1)
		if status := w.Refund(p, tenth(p)).Refund().Status; status == "failed" {
			t.Fatal("the refund was reported as failed, though the gateway made it")
		}
		w.Refund(p, Object{"amount": p.Amount}).Refuses(http.StatusConflict, "amount")
		if p.Gateway == "wompi" {
			// No query shows a refund at Wompi, so only a person can tell.
			w.Expect(p, "paid unknown_outcome")
			return
		}
		p = w.Later(p, time.Minute, "partially_refunded")
		Equal(t, []any{len(p.Refunds), p.Refunds[0].Source, len(w.Ledger(p, sandbox.KindRefund))}, []any{1, "shop", 1})
		w.Get("/v1/events?payment=" + string(p.ID)).Lacks("refund.failed")
	})
}

func TestAVagueRefusalFreesARefundOnlyWhereAQueryWouldShowIt(t *testing.T) {
	Conforms(t, func(t *testing.T, w *World, p view.Payment) {
		p = w.Paid(p)
		w.Fault(sandbox.CallRefund, sandbox.FaultRefuse, 1)
		refund := w.Refund(p, tenth(p)).Refund()
		// PayU lists no refund while it reviews it, and Wompi never does.
		if p.Gateway == "payu" || p.Gateway == "wompi" {
			Equal(t, Summary(w.Read(p)), "paid unknown_outcome")
			w.Post(PathOf(p)+"/resolve", Object{"review": "unknown_outcome", "note": "not in the panel", "target": refund.ID, "outcome": "failed"}).Is(http.StatusOK)
		}
		p = w.Expect(p, "paid")
		Equal(t, p.Refunds[0].Status, "failed")
		w.Refund(p, tenth(p)).Refund()
		w.Later(p, time.Minute, "partially_refunded")
		Equal(t, len(w.Ledger(p, sandbox.KindRefund)), 1)
	})
}

func TestARefusalThatNoQueryConfirmsHoldsItsAmount(t *testing.T) {
	var w *World
	w = ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		if c.Has("/refunds") && c.Has("amount") {
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		}
		return c.Forward()
	})
	p := w.Paid(w.Create("mercadopago"))
	w.Fault(sandbox.CallRefund, sandbox.FaultRefuse, 1)
	Equal(t, w.Refund(p, nil).Refund().Status, "pending")
	w.Expect(p, "paid unknown_outcome")
	w.Refund(p, nil).Refuses(http.StatusConflict, "amount")

	w.Sandbox.ClearFaults()
	Equal(t, RefundStatuses(w.Later(p, time.Minute, "paid")), []string{"65000.00 failed"})
}

func TestAChargeOrCaptureThatWasMadeAndRefusedCountsOnce(t *testing.T) {
	w := OnSQLite(t, InMexico)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Fault(sandbox.CallCharge, sandbox.FaultFalseRefusal, 1)
	p := w.Create("payu")
	Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "paid")

	w.Fault(sandbox.CallCharge, sandbox.FaultRefuse, 1)
	p = w.Create("payu")
	w.Attempt(p, ByCard()).Refuses(http.StatusBadGateway, "")
	Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "paid")

	for _, account := range []string{"payu-MX", "izipay"} {
		for action, want := range map[string]string{"/capture": "paid", "/cancel": "canceled"} {
			if account == "izipay" {
				p = w.Create(account, Object{"capture": "manual"})
				w.Pay(p, sandbox.Approve)
			} else {
				p = w.Create(account, Object{"amount": "1000", "currency": "MXN", "capture": "manual"})
				w.Attempt(p, ByCard()).Is(http.StatusOK)
			}
			Equal(t, Summary(w.Sync(p)), "authorized")
			w.Fault(sandbox.CallCapture, sandbox.FaultFalseRefusal, 1)
			Equal(t, Summary(w.Post(PathOf(p)+action, nil).Is(http.StatusOK).Payment()), want)
		}
	}
}

func TestARefundThatMercadoPagoIsSlowToMakeIsPending(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Paid(w.Create("mercadopago"))
	w.Quirks(sandbox.QuirkSlowRefund)
	Equal(t, w.Refund(p, tenth(p)).Refund().Status, "pending")
	Equal(t, RefundStatuses(w.Sync(p)), []string{"6500.00 pending"})
	Equal(t, RefundStatuses(w.Later(p, 5*time.Minute, "partially_refunded")), []string{"6500.00 succeeded"})
	w.ExpectEvents(p, "payment.paid", "payment.partially_refunded", "refund.succeeded")
}

func TestAnOlderPanelRefundIsNotTakenForTheShopsInSilence(t *testing.T) {
	for _, account := range []string{"payu", "izipay", "mercadopago"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			p := w.Paid(w.Create(account))
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, map[string]int64{"COP": 650000, "PEN": 900}[p.Currency])
			w.Advance(time.Hour)
			w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
			w.Fault(sandbox.CallRefund, sandbox.FaultServerError, -1)
			w.Refund(p, tenth(p)).Refund()
			w.Sandbox.ClearFaults()

			p = w.Later(p, time.Minute, "partially_refunded refund_assumed")
			Equal(t, len(w.Ledger(p, sandbox.KindRefund)), 1)
			Equal(t, Summary(w.Resolve(p, "refund_assumed")), "partially_refunded")
		})
	}
}

func TestAnAnswerWithoutTheChargeConfirmsNoRefusal(t *testing.T) {
	var refunded atomic.Bool
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		// The fault that garbles the refund's answer makes the order read as unknown.
		if c.Has("Order/Get") && refunded.CompareAndSwap(true, false) {
			return LyraError("PSP_010")
		}
		refunded.CompareAndSwap(false, c.Has("CancelOrRefund"))
		return c.Forward()
	})
	p := w.Paid(w.Create("izipay"))
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Fault(sandbox.CallRefund, sandbox.FaultFalseRefusal, 1)
	w.Refund(p, tenth(p)).Refund()
	Equal(t, RefundStatuses(w.Later(p, time.Minute, "partially_refunded")), []string{"9.00 succeeded"})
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
			w := ProxiedWorld(t, Options{}, func(call *ProxiedCall) string {
				if call.Has(c.call) && (call.Has("amount") || c.account == "wompi") {
					call.Status = c.status
					return c.answer
				}
				return call.Forward()
			})
			p := w.Paid(w.Create(c.account))
			Equal(t, w.Refund(p, nil).Refund().Status, "pending")
			Equal(t, []any{Summary(w.Sync(p)), w.MoneyCalls()}, []any{"paid unknown_outcome", 0})
		})
	}
}

func TestWompisRefundIsNotRepeatedAfterATooManyRequests(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		if answer := c.Forward(); !c.Has("/refunds") {
			return answer
		}
		c.Status = http.StatusTooManyRequests
		return `{"error":{"type":"TOO_MANY_REQUESTS","reason":"slow down"}}`
	})
	p := w.Paid(w.Create("wompi"))
	w.Refund(p, tenth(p)).Refund()
	w.Expect(p, "paid unknown_outcome")
	Equal(t, len(w.Ledger(p, sandbox.KindRefund)), 1)
}
