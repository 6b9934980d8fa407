package sandbox_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

func TestErrorsQuoteNeitherGoTypesNorTheDecoder(t *testing.T) {
	s := newMPSeller(t)
	for _, body := range []string{
		"", "{", "<a/>", "[]", "7", `{"items": 1, "times": "x", "amount": "x"}`, `{"payer": [], "customer": [], "type": {}}`,
		`{"items": [{"quantity": 1.5}], "times": 1.5, "initialAmountNumber": -1}`, `{"metadata": 1}`,
	} {
		for _, answer := range []string{
			s.want("POST /checkout/preferences", "", body, 400),
			s.restAs(sandbox.LyraPassword, "Order/Get", body).Get("answer.errorMessage"),
			s.api(paymentsPath, body).Get("error"),
			s.call("POST faults", body, 400),
		} {
			wantNoText(t, answer, "json:", "Go ", "struct", "unmarshal", "int64", "want int", "invalid character", "unexpected", "EOF")
		}
	}
	s.offer("10", `,"payer":[1]`, 400, "payer: got array, want an object")
	tooLarge := `"` + strings.Repeat("a", 1<<20)
	wantText(t, s.api(paymentsPath, tooLarge).Get("error"), "at most 1048576 bytes")
	wantText(t, s.request(http.MethodPost, payuPath, "application/x-www-form-urlencoded", "a=%zz").body, "must be URL-encoded")
}

func TestWhatAnAPILacksIsRefusedInItsGatewaysShape(t *testing.T) {
	s := newShop(t)
	for call, want := range map[string]fields{
		"GET " + paymentsPath:                {"code": "ERROR"},
		"POST /payments-api/rest/v4.3/plans": {"code": "ERROR"},
		"GET /api-payment/V4/Order/Get":      {"status": "ERROR", "answer.errorCode": "INT_901"},
		"POST /v1/payment_sources":           {"error.type": "NOT_FOUND_ERROR"},
		"DELETE /v1/transactions/7":          {"error.type": "NOT_FOUND_ERROR"},
		"DELETE /v1/payments/7":              {"error": "not_found", "status": "404"},
		"POST /v1/customers":                 {"error": "not_found"},
		"GET /checkout/preferences":          {"error": "not_found"},
	} {
		method, path, _ := strings.Cut(call, " ")
		wantFields(t, s.flat(s.request(method, path, "application/json", "{}").body), want)
	}
}
