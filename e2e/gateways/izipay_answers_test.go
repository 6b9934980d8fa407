package gateways

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAPartialApprovalAtIzipayNeverPaysTheOrder(t *testing.T) {
	for want, amounts := range map[string]string{
		"partially_paid": `"amount":9000,"currency":"PEN","transactionDetails":{"cardDetails":{"authorizationResponse":{"amount":1000,"currency":"PEN"}}}`,
		"open amount_mismatch": `"amount":2400,"currency":"USD","transactionDetails":{"effectiveAmount":9000,"effectiveCurrency":"PEN",
			"cardDetails":{"authorizationResponse":{"amount":267,"currency":"USD"}}}`,
	} {
		t.Run(want, func(t *testing.T) {
			w := ProxiedWorld(t, Options{}, func(*ProxiedCall) string {
				return `{"status":"SUCCESS","answer":{"orderId":"PART-1","transactions":[
					{"uuid":"` + UUID("1") + `","operationType":"DEBIT","detailedStatus":"PARTIALLY_AUTHORISED",` + amounts + `}]}}`
			})
			Equal(t, Summary(w.Sync(w.Create("izipay", Object{"gateway_reference": "PART-1"}))), want)
		})
	}
}

// The buyer is refused and then approved, and only the refusal's notification comes. Asking about it alone is enough
// while a later look at the whole order is still to come.
func TestALateRefusalDoesNotEndTheWatchForAnApproval(t *testing.T) {
	var orderQueries atomic.Int64
	w := ProxiedWorld(t, Options{Top: `reconcile_after = "2h"`}, func(c *ProxiedCall) string {
		if c.Has(`"orderId"`) {
			orderQueries.Add(1)
		}
		return c.Forward()
	})
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	refuseLate := func(reference string) {
		for _, n := range w.Sandbox.Notifications() {
			if n.Reference == reference && strings.Contains(n.Body, "=REFUSED") {
				w.As("").Post("/notify/izipay", n.Body, "Content-Type", FormType).Is(http.StatusOK)
			}
		}
	}
	early := w.Create("izipay")
	w.Pay(early, sandbox.Decline, sandbox.Approve)
	refuseLate(early.GatewayReference)
	w.Await(early, "declined")
	Equal(t, orderQueries.Load(), 0)

	// The look at its expiry finds nothing, since the buyer is still on the page.
	late := w.Create("izipay", Object{"expires_at": w.Sandbox.Now().Add(5 * time.Minute)})
	checkout := w.Open(late)
	w.Advance(6 * time.Minute)
	Eventually(t, true, func() bool { return strings.Contains(w.Get(PathOf(late)+"/activity").Body, "no_news") })
	for _, outcome := range []sandbox.Outcome{sandbox.Decline, sandbox.Approve} {
		_, err := w.Sandbox.Pay(t.Context(), checkout.ID, outcome)
		Must(t, err)
	}
	w.Advance(30 * time.Minute)
	refuseLate(late.GatewayReference)
	w.Await(late, "paid paid_late")
	w.Later(early, time.Hour, "paid")
}

func TestAFaultThatReadsAsNotFoundDoesNotFailARefund(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		if answer := c.Forward(); !c.Has("CancelOrRefund") {
			return answer
		}
		return LyraError("PSP_010")
	})
	p := w.Paid(w.Create("izipay"))
	w.Refund(p, Object{"amount": "10"}).Refund()
	Equal(t, RefundStatuses(w.Sync(p)), []string{"10.00 succeeded"})
}

func TestALoweredTotalShowsOnAConvertedCharge(t *testing.T) {
	w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
		// The sum ordered stays in effectiveAmount and effectiveCurrency.
		return Replace(c.Forward(), `"currency":\s*"PEN"`, `"currency":"USD"`)
	})
	p := w.Create("izipay", Object{"capture": "manual"})
	w.Pay(p, sandbox.Approve)
	w.Await(p, "authorized")
	w.Post(PathOf(p)+"/capture", Object{"amount": "40"}).Is(http.StatusOK)
	p = w.Sync(p)
	Equal(t, []string{p.AmountPaid, p.AmountRefunded}, []string{"90.00", "50.00"})
}

func TestASubscriptionIsCanceledOnlyOnceItsChargesStop(t *testing.T) {
	for name, c := range map[string]struct {
		refusal             string
		noToken, unnotified bool
		removeCard          bool
		status              string
		charges             int
	}{
		"a fault that reads as not found":   {refusal: LyraError("PSP_010"), status: "canceling", charges: 3},
		"no such token":                     {refusal: LyraError("PSP_030"), status: "canceling", charges: 3},
		"no such token, for a removed card": {refusal: LyraError("PSP_030"), removeCard: true, status: "canceled", charges: 1},
		"a token only in the notification":  {noToken: true, status: "canceled", charges: 1},
		"a token nowhere":                   {noToken: true, unnotified: true, status: "canceling", charges: 3},
	} {
		t.Run(name, func(t *testing.T) {
			w := ProxiedWorld(t, Options{}, func(call *ProxiedCall) string {
				if call.Has("V4/Subscription/") && c.refusal != "" {
					return c.refusal
				} else if c.noToken {
					return Replace(call.Forward(), `"paymentMethodToken":\s*"[^"]*"`, `"paymentMethodToken":null`)
				}
				return call.Forward()
			})
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: c.unnotified})
			s, first := w.Subscribe()
			w.Pay(first, sandbox.Approve)
			Equal(t, Summary(w.Sync(first)), "paid")
			cards := ListOf[struct{ ID string }](w.Get("/v1/cards")).Data
			Equal(t, len(cards) == 0, c.noToken)
			if c.removeCard {
				w.Do(http.MethodDelete, "/v1/cards/"+cards[0].ID, nil)
			}
			w.Post("/v1/subscriptions/"+s.ID+"/cancel", nil).Is(http.StatusOK).Has(`"status":"` + c.status + `"`)
			w.Advance(70 * 24 * time.Hour)
			Equal(t, len(w.Ledger(first, sandbox.KindCharge)), c.charges)
			Eventually(t, c.charges, func() int { return strings.Count(w.Charges(s), "paid") })
		})
	}
}
