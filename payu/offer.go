package payu

import (
	"context"
	"strings"
)

// Ping checks that the Payments API can be reached with the account's credentials.
func (c Client) Ping(ctx context.Context) error {
	_, err := c.call(ctx, command{name: "PING"}, newRequest())
	return err
}

// PingQueries checks that the Queries API answers, which [Client.Ping] does not, and changes nothing.
func (c Client) PingQueries(ctx context.Context) error {
	_, err := c.call(ctx, command{name: "PING", query: true}, newRequest())
	return err
}

// OfferedMethod is a payment method that the merchant has. Name and Country are in upper case.
type OfferedMethod struct {
	Name, Country string
	Enabled       bool
}

// PaymentMethods lists the merchant's methods in all its countries. PayU sometimes answers with none.
func (c Client) PaymentMethods(ctx context.Context) ([]OfferedMethod, error) {
	reply, err := c.call(ctx, command{name: "GET_PAYMENT_METHODS"}, newRequest())
	if err != nil {
		return nil, err
	}
	var methods []OfferedMethod
	for _, method := range reply.get("paymentMethods").items() {
		if name := method.get("description").prose(); name != "" {
			country := method.get("country").prose()
			methods = append(methods, OfferedMethod{strings.ToUpper(name), strings.ToUpper(country), method.get("enabled").bool()})
		}
	}
	return methods, nil
}

// PSEBank is a bank that takes PSE debits. Code goes in [Charge.Bank].
type PSEBank struct{ Code, Name string }

// promptBank is the code of the "choose your bank" entry that heads PayU's list.
const promptBank = "0"

// Banks lists PSE's banks, without the prompt that heads the list. PayU suggests asking once a day.
func (c Client) Banks(ctx context.Context) ([]PSEBank, error) {
	w := newRequest()
	w.set("bankListInformation.paymentMethod", methodPSE)
	w.set("bankListInformation.paymentCountry", "CO")
	reply, err := c.call(ctx, command{name: "GET_BANKS_LIST", unmarked: true}, w)
	if err != nil {
		return nil, err
	}
	var banks []PSEBank
	for _, bank := range reply.get("banks").items() {
		if code := bank.get("pseCode").text(); code != "" && code != promptBank {
			banks = append(banks, PSEBank{code, bank.get("description").prose()})
		}
	}
	return banks, nil
}
