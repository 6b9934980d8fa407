package lyra_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"time"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
)

func ExampleAccount_Form() {
	shop := lyra.Account{SiteID: "12345678", Key: "1122334455667788"}
	form, err := shop.Form(lyra.Payment{
		TransID: lyra.NewTransID(), // Store it with the order.
		Time:    time.Now(),
		Amount:  money.New(5124, money.PEN),
		Order:   lyra.Order{ID: "order-1001"},
		Return:  lyra.Return{Mode: lyra.ReturnPOST, URL: "https://shop.example/return"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(form.URL, form.Fields.Get("vads_amount"), form.Fields.Get("vads_currency"))
	// Output: https://secure.micuentaweb.pe/vads-payment/ 5124 604
}

func ExampleAccount_ParseNotification() {
	shop := lyra.Account{SiteID: "12345678", Key: "1122334455667788"}
	// A test signs its own message. A server passes the request's body.
	fields := url.Values{
		"vads_site_id": {"12345678"}, "vads_ctx_mode": {"TEST"}, "vads_url_check_src": {"PAY"},
		"vads_trans_id": {"k3x9ab"}, "vads_trans_status": {"AUTHORISED"}, "vads_operation_type": {"DEBIT"},
		"vads_amount": {"5124"}, "vads_currency": {"604"},
	}
	fields.Set("signature", shop.Sign(fields))

	result, err := shop.ParseNotification([]byte(fields.Encode()))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.TransID, result.Amount, result.Paid())
	// Output: k3x9ab 51.24 PEN true
}

func ExampleClient_Order() {
	// This server stands in for Lyra. A real shop leaves BaseURL empty.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprint(w, `{"status":"SUCCESS","answer":{"transactions":[{"amount":5124,"currency":"PEN","detailedStatus":"CAPTURED"}]}}`)
	}))
	defer server.Close()

	client := lyra.Client{Account: lyra.Account{SiteID: "12345678", BaseURL: server.URL, Password: "testpassword_example"}}
	charges, err := client.Order(context.Background(), "order-1001", lyra.OperationDebit)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, charge := range charges {
		fmt.Println(charge.OrderID, charge.Amount, charge.Status.Class())
	}
	// Output: order-1001 51.24 PEN paid
}
