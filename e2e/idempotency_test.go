package e2e

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func (w *world) issueKey(account string) (id string, holder client) {
	key := decode[struct{ ID, Secret string }](w.t, []byte(w.post("/v1/accounts/"+account+"/keys", object{"name": "shop"}).is(http.StatusCreated).body))
	return key.ID, w.as(key.Secret)
}

func TestARefundsKeyHoldsWhicheverAPIKeyRepeatsIt(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p, other := w.paid(w.create("izipay")), w.paid(w.create("izipay"))
		ask := func(c client, p view.Payment, amount string) response {
			return c.post(pathOf(p)+"/refunds", object{"amount": amount}, "Idempotency-Key", "return-77")
		}
		id, first := w.issueKey("izipay")
		made := ask(first, p, "10.00").refund()
		w.do(http.MethodDelete, "/v1/accounts/izipay/keys/"+id, nil).is(http.StatusOK)
		_, second := w.issueKey("izipay")
		equal(t, ask(second, p, "10.00").refund().ID, made.ID)
		ask(second, p, "20.00").refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		ask(w.as(scopedKey), p, "20.00").is(http.StatusNotFound)
		equal(t, len(w.ledger(p, sandbox.KindRefund)), 1)

		// On another payment the same words are another caller's own, also when two callers race.
		holders := []client{second, w.client}
		ids := together(6, func(i int) string { return string(ask(holders[i%2], other, "10.00").refund().ID) })
		equal(t, []int{len(slices.Compact(ids)), len(w.ledger(other, sandbox.KindRefund))}, []int{1, 1})
	})
}

func TestARefundsKeyFromTheFirstFormatHoldsUnderAnotherAPIKey(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) {
		restore(t, "testdata/format-1", database)
		w := newWorld(t, database, keptOptions)
		_, holder := w.issueKey("wompi")
		refunded := listOf[view.Payment](holder.get("/v1/payments")).Data[0]
		again := holder.post(pathOf(refunded)+"/refunds", nil, "Idempotency-Key", "wompi")
		equal(t, []string{string(again.refund().ID), again.header.Get("Idempotent-Replayed")}, []string{string(refunded.Refunds[0].ID), "true"})
	})
}

func TestANarrowedKeyReplaysNothingOutsideItsScope(t *testing.T) {
	const wide = `
[[keys]]
name = "erp"
secret = "erp-key-0123456789abcdefghijk"
`
	w := onSQLite(t, options{accounts: wide})
	p := w.paid(w.create("payu"))
	event := w.events(p)[0]
	requests := map[string]object{
		"/v1/payments": order("payu"), "/v1/subscriptions": order("izipay", object{"interval": "month"}), pathOf(p) + "/refunds": nil,
		"/v1/cards": {"account": "payu", "card": byCard()["card"]}, "/v1/events/" + string(event.ID) + "/resend": nil, "/v1/accounts/payu/keys": {"name": "x"},
	}
	ask := func(path string, body object) response {
		return w.as("erp-key-0123456789abcdefghijk").post(path, body, "Idempotency-Key", strings.ReplaceAll(path, "/", ""))
	}
	for path, body := range requests {
		equal(t, ask(path, body).status/100, 2)
	}
	inScope := ask("/v1/payments/"+string(w.create("wompi").ID)+"/cancel", nil).is(http.StatusOK).payment()

	w.options.accounts = wide + `accounts = ["wompi"]`
	w.restart()
	for path, body := range requests {
		if r := ask(path, body); r.status != http.StatusNotFound && r.status != http.StatusForbidden {
			t.Errorf("%s: %d %.200s", path, r.status, r.body)
		}
	}
	equal(t, ask(pathOf(inScope)+"/cancel", nil).is(http.StatusOK).header.Get("Idempotent-Replayed"), "true")
}
