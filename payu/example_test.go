package payu_test

import (
	"fmt"
	"log"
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
