package payu_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

func ExampleAccount_Form() {
	account := payu.Account{MerchantID: "508029", AccountID: "512321", APIKey: "4Vj8eK4rloUd272L48hsrarnUA"}
	form, err := account.Form(payu.Checkout{
		Reference:       "TestPayU",
		Description:     "Coffee, 500 g",
		Amount:          money.New(20000_00, money.COP),
		ConfirmationURL: "https://shop.example/payu",
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(form.URL)
	fmt.Println(form.Fields.Get("amount"), form.Fields.Get("signature"))
	// Output:
	// https://sandbox.checkout.payulatam.com/ppp-web-gateway-payu/
	// 20000 7ee7cf808ce6a39b17481c54f2c57acc
}

func ExampleAccount_ParseConfirmation() {
	account := payu.Account{MerchantID: "508029", APIKey: "4Vj8eK4rloUd272L48hsrarnUA"}
	// A test signs its own message. A server passes the request's body.
	fields := url.Values{
		"merchant_id": {"508029"}, "reference_sale": {"order-1001"}, "value": {"150.26"}, "currency": {"USD"}, "state_pol": {"4"},
	}
	digest, err := account.SignConfirmation(fields)
	if err != nil {
		log.Fatal(err)
	}
	fields.Set("sign", digest)

	confirmation, err := account.ParseConfirmation([]byte(fields.Encode()))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(confirmation.Reference, confirmation.Amount, confirmation.State.Name())
	// Output: order-1001 150.26 USD APPROVED
}

func ExampleClient_Pay() {
	// This server stands in for PayU. Leave BaseURL empty to reach PayU's sandbox.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"code":"SUCCESS","transactionResponse":{"state":"PENDING","extraParameters":{"BANK_URL":"https://bank.example/pay"}}}`)
	}))
	defer server.Close()

	client := payu.Client{Account: payu.Account{
		MerchantID: "508029", AccountID: "512321", APIKey: "4Vj8eK4rloUd272L48hsrarnUA", APILogin: "pRRXKOl8ikMmt9u", BaseURL: server.URL,
	}}
	outcome, err := client.Pay(context.Background(), payu.Charge{
		Country: "CO", Method: "PSE", Bank: "1022", Reference: "order-1001", Amount: money.New(65000_00, money.COP),
		Payer:       payu.Person{FullName: "Ana Ruiz", DocumentType: "CC", Document: "1.020.304.050"},
		ResponseURL: "https://shop.example/return",
	})
	if err != nil {
		// If it matches wire.ErrUnknownOutcome, ask OrdersByReference before charging again.
		fmt.Println(err)
		return
	}
	fmt.Println(outcome.State.Name(), outcome.NextStep().URL)
	// Output: PENDING https://bank.example/pay
}
