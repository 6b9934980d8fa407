package mercadopago_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

// A shop makes a link, the buyer pays it, and the shop fetches the payment that the return names.
func Example() {
	// The simulator stands in for Mercado Pago and the buyer. A real shop leaves BaseURL empty.
	ctx, simulator := context.Background(), sandbox.New(sandbox.Options{})
	defer simulator.Close()
	server := httptest.NewServer(simulator)
	defer server.Close()
	client := mercadopago.Client{Account: mercadopago.Account{AccessToken: sandbox.MercadoPagoPeruToken, BaseURL: server.URL}}

	checkout, err := client.CreatePreference(ctx, mercadopago.Preference{
		Reference: "order-1001", Amount: money.New(119_90, money.PEN), ReturnURL: "https://shop.example/return",
	})
	if err != nil {
		log.Panic(err)
	}
	page, err := simulator.Open(ctx, checkout.URL, nil)
	if err != nil {
		log.Panic(err)
	}
	back, err := simulator.Pay(ctx, page.ID, sandbox.Approve)
	if err != nil {
		log.Panic(err)
	}

	payment, err := client.Payment(ctx, mercadopago.ReturnedPayment(back.Fields))
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(payment.Reference, payment.Amount, payment.Status)
	// Output: order-1001 119.90 PEN approved
}

func ExampleAccount_ParseNotification() {
	account := mercadopago.Account{WebhookSecret: "your_secret_key_here"}
	// A test signs its own message. A server passes the request's URL.RawQuery and Header.
	digest := account.SignNotification(mercadopago.Manifest{DataID: "150000000001", RequestID: "0b9f6c1e", Timestamp: "1769351608"})
	header := http.Header{"X-Request-Id": {"0b9f6c1e"}, "X-Signature": {"ts=1769351608,v1=" + digest}}

	notification, err := account.ParseNotification([]byte("data.id=150000000001&type=payment"), header)
	if err != nil {
		log.Fatal(err)
	}
	// Only Client.Payment says whether it is paid, and for which order.
	fmt.Println("fetch payment", notification.Payment)
	// Output: fetch payment 150000000001
}
