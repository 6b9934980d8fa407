package mercadopago_test

import (
	"fmt"
	"net/http"

	"github.com/recaudo/recaudo/mercadopago"
)

func Example() {
	// From a webhook's request: r.URL.RawQuery and r.Header.
	query := "data.id=150000000001&type=payment"
	header := http.Header{
		"X-Request-Id": {"0b9f6c1e-5a42-4c0d-9d57-3f1e2a7b8c90"},
		"X-Signature":  {"ts=1769351608,v1=9a9464562f0255deb1d423c308aa36c78bdf8a473f6ff98a0a06ab1690c2dc04"},
	}
	n, err := mercadopago.ParseNotification(query)
	if err == nil && !n.Legacy {
		err = n.Verify("your_secret_key_here", header)
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	// Only Client.Payment says whether it is paid, and for which order.
	fmt.Println("fetch payment", n.Payment)
	// Output: fetch payment 150000000001
}
