package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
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

// Wompi refunds the buyer but the answer is lost, so the shop must not send the refund again.
func ExampleSandbox_AddFault() {
	ctx, gateways := context.Background(), sandbox.New(sandbox.Options{})
	defer gateways.Close()
	server := httptest.NewServer(gateways)
	defer server.Close()
	account := wompi.Account{
		PublicKey: sandbox.WompiPublicKey, PrivateKey: sandbox.WompiPrivateKey, IntegritySecret: sandbox.WompiIntegritySecret, BaseURL: server.URL,
	}
	price := money.New(50_000_00, money.COP)
	address, signErr := account.CheckoutURL(wompi.Checkout{Reference: "order-1001", Amount: price})
	checkout, openErr := gateways.Open(ctx, address, nil)
	_, payErr := gateways.Pay(ctx, checkout.ID, sandbox.Approve)
	faultErr := gateways.AddFault(sandbox.Fault{Type: sandbox.FaultLoseAnswer, Calls: sandbox.CallRefund})
	if err := errors.Join(signErr, openErr, payErr, faultErr); err != nil {
		panic(err)
	}

	charge := gateways.Transactions(sandbox.TransactionFilter{Reference: "order-1001"})[0]
	_, err := wompi.Client{Account: account}.Refund(ctx, wompi.RefundRequest{TransactionID: wompi.TransactionID(charge.ID), Amount: price})
	fmt.Println("unknown outcome:", errors.Is(err, wire.ErrUnknownOutcome))
	for _, line := range gateways.Transactions(sandbox.TransactionFilter{}) {
		fmt.Println(line.Kind, line.State)
	}
	// Output:
	// unknown outcome: true
	// charge approved
	// refund approved
}
