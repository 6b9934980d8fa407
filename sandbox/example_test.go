package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"

	"github.com/recaudo/recaudo/sandbox"
)

// A buyer's first card is declined and the second approved.
func Example() {
	ctx := context.Background()
	shop := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println("confirmation:", r.FormValue("value"), r.FormValue("response_message_pol"))
	}))
	defer shop.Close()
	gateways := sandbox.New(sandbox.Options{}) // in a test: sandbox.Start(t, sandbox.Options{})
	defer gateways.Close()

	checkout, err := gateways.Open(ctx, "/ppp-web-gateway-payu/", url.Values{
		"merchantId":      {sandbox.PayUMerchantID},
		"accountId":       {sandbox.PayUAccountID},
		"referenceCode":   {"TestPayU"},
		"description":     {"Coffee"},
		"amount":          {"20000"},
		"currency":        {"COP"},
		"signature":       {"7ee7cf808ce6a39b17481c54f2c57acc"},
		"confirmationUrl": {shop.URL},
	})
	if err != nil {
		panic(err)
	}
	_, first := gateways.Pay(ctx, checkout.ID, sandbox.Decline)
	_, second := gateways.Pay(ctx, checkout.ID, sandbox.Approve)
	if err := errors.Join(first, second, gateways.Flush(ctx)); err != nil {
		panic(err)
	}
	// Output:
	// confirmation: 20000.00 PAYMENT_NETWORK_REJECTED
	// confirmation: 20000.00 APPROVED
}
