package payugw

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/wire"
)

func TestAQueryMarksAnotherAccountsOrderAsForeign(t *testing.T) {
	for name, c := range map[string]struct{ mode, from, to, want string }{
		"ours":                     {"live", "", "", "charge sale approved"},
		"another account's":        {"live", "700200", "700999", "charge sale approved foreign"},
		"another merchant's":       {"live", "700100", "700999", "charge sale approved foreign"},
		"a test on a live account": {"live", `"isTest":false`, `"isTest":true`, "charge sale approved foreign"},
		"a test on a test account": {"test", `"isTest":false`, `"isTest":true`, "charge sale approved"},
		"another reference's":      {"live", `"order"`, `"order-9"`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, fields{"mode": c.mode})
			equal(t, describe(f.query(strings.Replace(order("CAPTURED", sale), c.from, c.to, 1))), c.want)
		})
	}
}

func TestAQueryObservesEveryCharge(t *testing.T) {
	for name, c := range map[string]struct {
		listed []row
		want   string
	}{
		"none":                      {nil, ""},
		"a decline and an approval": {[]row{{id: "try", kind: sale.kind, state: "DECLINED"}, sale}, "charge try declined declined; charge sale approved"},
		"an authorization":          {[]row{authorization}, "charge sale authorized"},
		"an expired authorization":  {[]row{authorization.in("EXPIRED")}, "charge sale lapsed timed_out"},
		"another amount":            {[]row{{id: "sale", kind: sale.kind, value: "100"}}, "charge sale approved 100"},
		"a converted amount":        {[]row{{id: "sale", kind: sale.kind, value: "12.50", currency: "USD"}}, "charge sale approved"},
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, describe(newFixture(t, nil).query(order("IN_PROGRESS", c.listed...))), c.want)
		})
	}
}

func TestAQueryAsksNewestFirstAndKeepsWhatItLearnedDespiteAFailure(t *testing.T) {
	f := newFixture(t, nil)
	f.addAttempt("order-2")
	f.answers[search+"order-2"], f.answers[searchOrder] = outage, orders(order("CAPTURED", sale))
	seen, err := f.port.Querier.Query(t.Context(), f.p)
	equal(t, describe(seen), "charge sale approved")
	equal(t, errors.Is(err, wire.ErrUnknownOutcome), true)
	equal(t, strings.Join(f.calls, ", "), search+"order-2, "+searchOrder)
}

func TestTheCheckTriesBothAPIsAndTellsABarFromAFailure(t *testing.T) {
	pong := success(`"error":null`)
	for name, c := range map[string]struct {
		payments, reports, search answer
		fails, barred             bool
	}{
		"all is well":                  {pong, pong, success(`"result":null`), false, false},
		"wrong credentials":            {refusal("Invalid credentials"), pong, orders(), true, false},
		"no login to the Queries API":  {pong, refusal("Credenciales inválidas"), orders(), true, true},
		"a search that is denied":      {pong, pong, refusal("Access denied"), true, true},
		"a search refused with a 401":  {pong, pong, answer{http.StatusUnauthorized, ""}, true, true},
		"a search refused in passing":  {pong, pong, refusal("Too many requests"), true, false},
		"an outage of the Queries API": {pong, outage, outage, true, false},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.answers = map[string]answer{"payments PING": c.payments, "reports PING": c.reports, search + "recaudo-check": c.search}
			if err := f.port.Querier.Ping(t.Context()); (err != nil) != c.fails || errors.Is(err, gateway.ErrQueriesBarred) != c.barred {
				t.Errorf("got %v", err)
			}
		})
	}
}
