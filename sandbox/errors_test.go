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
	s.offer("10", `,"payer":[]`, 400, "payer: got array, want an object")
	tooLarge := `"` + strings.Repeat("a", 1<<20)
	wantText(t, s.request(http.MethodPost, paymentsPath, "application/json", tooLarge).body, "at most 1048576 bytes")
	wantText(t, s.request(http.MethodPost, payuPath, "application/x-www-form-urlencoded", "a=%zz").body, "must be URL-encoded")
}
