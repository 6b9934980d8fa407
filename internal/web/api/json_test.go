package api

import (
	"bytes"
	"encoding/json"
	"testing"
)

func FuzzRequestsHaveOneCanonicalSpelling(f *testing.F) {
	for _, seed := range []string{
		`{"amount":6.5e4,"currency":"COP","tax":{"rate":19},"items":[{"amount":"1"}],"metadata":[]}`, "\ufeff{\"a\":\"\xe9\"}", `{"a":1,"a":2}`,
		`[[[[[[[[[[`, `{"card":{"expiry":"05/30"}}`, "{\x00}\x00", `{"a":[null,[]]} x`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		canonical, err := canonicalJSON(body)
		if err != nil {
			return
		}
		if again, err := canonicalJSON(canonical); err != nil || !bytes.Equal(again, canonical) || !json.Valid(canonical) {
			t.Fatalf("%q became %q and then %q, %v", body, canonical, again, err)
		}
		var payment PaymentRequest
		if json.Unmarshal(canonical, &payment) == nil {
			if request, err := payment.read(); err == nil && request.Amount.Minor() <= 0 {
				t.Fatalf("%s asks for %v", canonical, request.Amount)
			}
		}
		var attempt AttemptRequest
		if json.Unmarshal(canonical, &attempt) == nil && attempt.Card != nil {
			if card, err := attempt.Card.read(); err == nil && (card.ExpiryMonth > 12 || card.ExpiryYear/100 != 20) {
				t.Fatalf("%s expires in %d-%d", canonical, card.ExpiryYear, card.ExpiryMonth)
			}
		}
	})
}
