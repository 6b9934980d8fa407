package sandbox_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// call takes a route such as "GET clock", and returns the answer's body.
func (s *shop) call(route, body string, wantStatus int) string {
	s.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	got := s.request(method, "/sandbox/"+path, "application/json", body)
	if got.status != wantStatus {
		s.t.Errorf("%s %s: status %d, want %d: %s", route, body, got.status, wantStatus, got.body)
	}
	return got.body
}

func TestControlAPITakesACashPaymentToItsEnd(t *testing.T) {
	s := newShop(t)
	flat := fields{}
	for name, values := range s.lyraForm(nil) {
		flat[name] = values[0]
	}
	request, err := json.Marshal(map[string]any{"action": s.URL() + lyraPath, "fields": flat})
	must(t, err)
	var checkout sandbox.Checkout
	must(t, json.Unmarshal([]byte(s.call("POST checkouts", string(request), http.StatusOK)), &checkout))

	s.call("PUT delivery", `{"delay": "1h", "repeat": 1}`, http.StatusNoContent)
	wantText(t, s.call("POST checkouts/"+checkout.ID+"/pay", `{"outcome": "pending"}`, http.StatusOK),
		`"method":"GET"`, `"vads_trans_status":"WAITING_FOR_PAYMENT"`)
	s.call("PUT delivery", `{"hold": true}`, http.StatusNoContent)
	s.call("POST transactions/"+s.lastTransaction().ID+"/actions", `{"type": "approve"}`, http.StatusNoContent)
	s.call("POST notifications/flush", "", http.StatusNoContent)
	wantText(t, s.call("GET notifications", "", http.StatusOK), `"state":"queued"`, `"id":"ntf_2"`, `"state":"held"`)
	s.call("POST notifications/deliver", `{"ids": ["ntf_2"]}`, http.StatusNoContent)
	s.call("POST clock/advance", `{"duration": "61m"}`, http.StatusOK)

	s.wantReceived("vads_trans_status", "CAPTURED", "WAITING_FOR_PAYMENT", "WAITING_FOR_PAYMENT")
	wantText(t, s.call("GET transactions?gateway=izipay&reference=order-1", "", http.StatusOK), `"kind":"charge","state":"approved","amount":5124`)
	wantText(t, s.call("GET transactions?gateway=payu", "", http.StatusOK), `{"transactions":[]}`)
	var clock struct{ Now time.Time }
	must(t, json.Unmarshal([]byte(s.call("GET clock", "", http.StatusOK)), &clock))
	equal(t, "offset", time.Until(clock.Now).Round(time.Minute), 61*time.Minute)
}

func TestControlAPIExplainsBadRequests(t *testing.T) {
	s := newShop(t)
	checkout := s.openPayU(nil)
	s.pay(checkout, sandbox.Approve)
	pay, act := "POST checkouts/"+checkout.ID+"/pay", "POST transactions/"+s.lastTransaction().ID+"/actions"
	for _, c := range []struct {
		route, body string
		status      int
		says        string
	}{
		{"POST checkouts", `{}`, 400, "action must be"},
		{"POST checkouts", `{"action": "/elsewhere"}`, 404, "/elsewhere"},
		{"POST checkouts", `{"action": "/vads-payment/", "fields": {}}`, 400, `"form_error":{"code":"01","field":"vads_version"`},
		{"POST checkouts/none/pay", `{"outcome": "approve"}`, 404, "checkout"},
		{pay, `{"outcome": "win"}`, 400, "approve, decline, pending or abandon"},
		{pay, `{"outcome": "approve"}`, 409, "no further try"},
		{pay, `outcome=approve`, 400, "JSON object"},
		{pay, `{} {}`, 400, "single JSON object"},
		{"POST transactions/none/actions", `{"type": "expire"}`, 404, "transaction"},
		{act, `{"type": "expire"}`, 409, "already approved"},
		{act, `{"type": "shred"}`, 400, "approve, decline, expire, refund"},
		{act, `{"type": "approve", "amount": 1}`, 400, "the whole 2000000"},
		{act, `{"type": "approve", "amount": 1.5}`, 400, "amount: got number 1.5"},
		{"GET transactions?gateway=lyra", "", 400, "izipay"},
		{"PUT delivery", `{"dorp": true}`, 400, "dorp"},
		{"PUT delivery", `{"delay": "-1s"}`, 400, "delay"},
		{"PUT delivery", `{"repeat": 101}`, 400, "from 0 to 100"},
		{"POST notifications/deliver", `{}`, 400, "ids"},
		{"POST clock/advance", `{"duration": "1 day"}`, 400, "such as 90s"},
		{"POST clock/advance", `{"duration": "2000000h"}`, 400, "100 years"},
		{"GET clock/advance", "", 405, "takes POST"},
		{"GET nothing", "", 404, "no endpoint"},
	} {
		wantText(t, s.call(c.route, c.body, c.status), `{"error":"`, c.says)
	}
}

func TestControlAPIRefusesOtherSitesPages(t *testing.T) {
	req := httptest.NewRequest(http.MethodPost, "/sandbox/clock/advance", strings.NewReader(`{"duration": "1h"}`))
	req.Header.Set("Sec-Fetch-Site", "cross-site")
	answer := httptest.NewRecorder()
	newShop(t).ServeHTTP(answer, req)
	equal(t, "status", answer.Code, http.StatusForbidden)
}
