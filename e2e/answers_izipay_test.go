package e2e

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestAPartialApprovalAtIzipayNeverPaysTheOrder(t *testing.T) {
	for want, amounts := range map[string]string{
		"partially_paid": `"amount":9000,"currency":"PEN","transactionDetails":{"cardDetails":{"authorizationResponse":{"amount":1000,"currency":"PEN"}}}`,
		"open amount_mismatch": `"amount":2400,"currency":"USD","transactionDetails":{"effectiveAmount":9000,"effectiveCurrency":"PEN",
			"cardDetails":{"authorizationResponse":{"amount":267,"currency":"USD"}}}`,
	} {
		t.Run(want, func(t *testing.T) {
			w := proxiedWorld(t, options{}, func(*proxiedCall) string {
				return `{"status":"SUCCESS","answer":{"orderId":"PART-1","transactions":[
					{"uuid":"` + uuid("1") + `","operationType":"DEBIT","detailedStatus":"PARTIALLY_AUTHORISED",` + amounts + `}]}}`
			})
			equal(t, summary(w.sync(w.create("izipay", object{"gateway_reference": "PART-1"}))), want)
		})
	}
}

// The buyer is refused and then approved, and only the refusal's notification comes. Asking about it alone is enough
// while a later look at the whole order is still to come.
func TestALateRefusalDoesNotEndTheWatchForAnApproval(t *testing.T) {
	var orderQueries atomic.Int64
	w := proxiedWorld(t, options{top: `reconcile_after = "2h"`}, func(c *proxiedCall) string {
		if c.has(`"orderId"`) {
			orderQueries.Add(1)
		}
		return c.forward()
	})
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	refuseLate := func(reference string) {
		for _, n := range w.sandbox.Notifications() {
			if n.Reference == reference && strings.Contains(n.Body, "=REFUSED") {
				w.as("").post("/notify/izipay", n.Body, "Content-Type", formType).is(http.StatusOK)
			}
		}
	}
	early := w.create("izipay")
	w.pay(early, sandbox.Decline, sandbox.Approve)
	refuseLate(early.GatewayReference)
	w.await(early, "declined")
	equal(t, orderQueries.Load(), 0)

	// The look at its expiry finds nothing, since the buyer is still on the page.
	late := w.create("izipay", object{"expires_at": w.sandbox.Now().Add(5 * time.Minute)})
	checkout := w.open(late)
	w.advance(6 * time.Minute)
	eventually(t, true, func() bool { return strings.Contains(w.get(pathOf(late)+"/activity").body, "no_news") })
	for _, outcome := range []sandbox.Outcome{sandbox.Decline, sandbox.Approve} {
		_, err := w.sandbox.Pay(t.Context(), checkout.ID, outcome)
		must(t, err)
	}
	w.advance(30 * time.Minute)
	refuseLate(late.GatewayReference)
	w.await(late, "paid paid_late")
	w.later(early, time.Hour, "paid")
}

func lyraError(code string) string { return `{"status":"ERROR","answer":{"errorCode":"` + code + `"}}` }

func TestAFaultThatReadsAsNotFoundDoesNotFailARefund(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		if answer := c.forward(); !c.has("CancelOrRefund") {
			return answer
		}
		return lyraError("PSP_010")
	})
	p := w.paid(w.create("izipay"))
	w.refund(p, object{"amount": "10"}).refund()
	equal(t, refundStatuses(w.sync(p)), []string{"10.00 succeeded"})
}

func TestALoweredTotalShowsOnAConvertedCharge(t *testing.T) {
	w := proxiedWorld(t, options{}, func(c *proxiedCall) string {
		// The sum ordered stays in effectiveAmount and effectiveCurrency.
		return replace(c.forward(), `"currency":\s*"PEN"`, `"currency":"USD"`)
	})
	p := w.create("izipay", object{"capture": "manual"})
	w.pay(p, sandbox.Approve)
	w.await(p, "authorized")
	w.post(pathOf(p)+"/capture", object{"amount": "40"}).is(http.StatusOK)
	p = w.sync(p)
	equal(t, []string{p.AmountPaid, p.AmountRefunded}, []string{"90.00", "50.00"})
}

func TestASubscriptionIsCanceledOnlyOnceItsChargesStop(t *testing.T) {
	for name, c := range map[string]struct {
		refusal             string
		noToken, unnotified bool
		removeCard          bool
		status              string
		charges             int
	}{
		"a fault that reads as not found":   {refusal: lyraError("PSP_010"), status: "canceling", charges: 3},
		"no such token":                     {refusal: lyraError("PSP_030"), status: "canceling", charges: 3},
		"no such token, for a removed card": {refusal: lyraError("PSP_030"), removeCard: true, status: "canceled", charges: 1},
		"a token only in the notification":  {noToken: true, status: "canceled", charges: 1},
		"a token nowhere":                   {noToken: true, unnotified: true, status: "canceling", charges: 3},
	} {
		t.Run(name, func(t *testing.T) {
			w := proxiedWorld(t, options{}, func(call *proxiedCall) string {
				if call.has("V4/Subscription/") && c.refusal != "" {
					return c.refusal
				} else if c.noToken {
					return replace(call.forward(), `"paymentMethodToken":\s*"[^"]*"`, `"paymentMethodToken":null`)
				}
				return call.forward()
			})
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: c.unnotified})
			s, first := w.subscribe()
			w.pay(first, sandbox.Approve)
			equal(t, summary(w.sync(first)), "paid")
			cards := listOf[struct{ ID string }](w.get("/v1/cards")).Data
			equal(t, len(cards) == 0, c.noToken)
			if c.removeCard {
				w.do(http.MethodDelete, "/v1/cards/"+cards[0].ID, nil)
			}
			w.post("/v1/subscriptions/"+s.ID+"/cancel", nil).is(http.StatusOK).has(`"status":"` + c.status + `"`)
			w.advance(70 * 24 * time.Hour)
			equal(t, len(w.ledger(first, sandbox.KindCharge)), c.charges)
			eventually(t, c.charges, func() int { return strings.Count(w.charges(s), "paid") })
		})
	}
}
