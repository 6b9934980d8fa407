package mercadopago_test

import (
	"net/http"
	"testing"

	"github.com/recaudo/recaudo/mercadopago"
)

func FuzzOnlyTheSignedPaymentVerifies(f *testing.F) {
	f.Add("data.id=123456&type=payment", "ts=1704908010,v1=e84416ccfe6ff3c10f572ee9716ae48e5ef0a4e8242142f2d60d0e76d385b02c")
	f.Add("topic=payment&id=../1", ",=,ts=")
	f.Fuzz(func(t *testing.T, query, signature string) {
		n, err := mercadopago.ParseUnverifiedNotification([]byte(query))
		if err != nil || n.Payment == "" {
			return
		}
		_, err = mercadopago.Account{WebhookSecret: "your_secret_key_here"}.ParseNotification([]byte(query), http.Header{"X-Signature": {signature}})
		if !n.Payment.Valid() || err == nil && n.Payment != "123456" {
			t.Fatalf("took %+v", n)
		}
	})
}
