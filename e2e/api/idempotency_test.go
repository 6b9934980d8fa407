package api

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestARefundsKeyHoldsWhicheverAPIKeyRepeatsIt(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p, other := w.Paid(w.Create("izipay")), w.Paid(w.Create("izipay"))
		ask := func(c Client, p view.Payment, amount string) Response {
			return c.Post(PathOf(p)+"/refunds", Object{"amount": amount}, "Idempotency-Key", "return-77")
		}
		id, first := w.IssueKey("izipay")
		made := ask(first, p, "10.00").Refund()
		w.Do(http.MethodDelete, "/v1/accounts/izipay/keys/"+id, nil).Is(http.StatusOK)
		_, second := w.IssueKey("izipay")
		Equal(t, ask(second, p, "10.00").Refund().ID, made.ID)
		ask(second, p, "20.00").Refuses(http.StatusUnprocessableEntity, "Idempotency-Key")
		ask(w.As(ScopedKey), p, "20.00").Is(http.StatusNotFound)
		Equal(t, len(w.Ledger(p, sandbox.KindRefund)), 1)

		// On another payment the same words are another caller's own, also when two callers race.
		holders := []Client{second, w.Client}
		ids := Together(6, func(i int) string { return string(ask(holders[i%2], other, "10.00").Refund().ID) })
		Equal(t, []int{len(slices.Compact(ids)), len(w.Ledger(other, sandbox.KindRefund))}, []int{1, 1})
	})
}

func TestANarrowedKeyReplaysNothingOutsideItsScope(t *testing.T) {
	const wide = `
[[keys]]
name = "erp"
secret = "erp-key-0123456789abcdefghijk"
`
	w := OnSQLite(t, Options{Accounts: wide})
	p := w.Paid(w.Create("payu"))
	event := w.Events(p)[0]
	requests := map[string]Object{
		"/v1/payments": Order("payu"), "/v1/subscriptions": Order("izipay", Object{"interval": "month"}), PathOf(p) + "/refunds": nil,
		"/v1/cards": {"account": "payu", "card": ByCard()["card"]}, "/v1/events/" + string(event.ID) + "/resend": nil, "/v1/accounts/payu/keys": {"name": "x"},
	}
	ask := func(path string, body Object) Response {
		return w.As("erp-key-0123456789abcdefghijk").Post(path, body, "Idempotency-Key", strings.ReplaceAll(path, "/", ""))
	}
	for path, body := range requests {
		Equal(t, ask(path, body).Status/100, 2)
	}
	inScope := ask("/v1/payments/"+string(w.Create("wompi").ID)+"/cancel", nil).Is(http.StatusOK).Payment()

	w.Options.Accounts = wide + `accounts = ["wompi"]`
	w.Restart()
	for path, body := range requests {
		if r := ask(path, body); r.Status != http.StatusNotFound && r.Status != http.StatusForbidden {
			t.Errorf("%s: %d %.200s", path, r.Status, r.Body)
		}
	}
	Equal(t, ask(PathOf(inScope)+"/cancel", nil).Is(http.StatusOK).Header.Get("Idempotent-Replayed"), "true")
}
