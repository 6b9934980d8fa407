package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

// with gives the quirks to every order.
func (s *shop) with(quirks ...sandbox.Quirk) {
	s.t.Helper()
	for _, quirk := range quirks {
		must(s.t, s.AddQuirk(quirk, ""))
	}
}

// wantLedger checks every line, each written as "kind state amount".
func (s *shop) wantLedger(want ...string) {
	s.t.Helper()
	var got []string
	for _, line := range s.Transactions(sandbox.TransactionFilter{}) {
		got = append(got, fmt.Sprintf("%s %s %d", line.Kind, line.State, line.Amount))
	}
	equal(s.t, "ledger", strings.Join(got, ", "), strings.Join(want, ", "))
}

func TestControlAPIAimsAndClearsQuirks(t *testing.T) {
	s := newShop(t)
	uuid := s.paid(nil)
	s.call("POST quirks", `{"type": "queries_refused", "reference": "order"}`, 204)
	s.rest("Transaction/Get", uuid, fields{"status": "PAID"})
	s.call("POST quirks", `{"type": "queries_refused", "reference": "order-1"}`, 204)
	s.rest("Transaction/Get", uuid, failsWith("PSP_100"))
	s.rest("Order/Get", `"orderId":"order-2"`, failsWith("PSP_010"))
	s.call("POST quirks/clear", "", 204)
	s.rest("Transaction/Get", uuid, fields{"status": "PAID"})
	wantText(t, s.call("POST quirks", `{"type": "moody"}`, 400), "moody", "slow_cash")
	wantText(t, fmt.Sprint(s.AddQuirk("", "")), "must be one of")
}

func TestQueriesAreRefusedThoughTheCredentialsPass(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkQueriesRefused)

	uuid := s.paid(nil)
	s.rest("Charge/SDKTest", `"value":"hola"`, fields{"value": "hola"})
	s.rest("Order/Get", `"orderId":"none"`, failsWith("PSP_100"))
	s.rest("Transaction/CancelOrRefund", uuid, failsWith("PSP_100"))

	ping := envelope("PING", `"language": "es"`)
	equal(t, "payments ping", s.api(paymentsPath, ping).Get("code"), "SUCCESS")
	equal(t, "reports ping", s.api(reportsPath, ping).Get("code"), "ERROR")
	equal(t, "order", s.order(s.charge(byCard, nil)).Get("code"), "ERROR")

	path := s.payment(sandbox.Approve)
	s.want("GET /users/me", "", "", 200)
	for _, read := range []string{"/v1/payments/search", path, path + "/refunds"} {
		s.want("GET "+read, "", "", 403, `"error":"forbidden"`)
	}
	s.wantLedger("charge approved 5124", "charge approved 5000000", "charge approved 11990")
}
