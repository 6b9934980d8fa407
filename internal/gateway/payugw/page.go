package payugw

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

const (
	// maxReference leaves room for a later attempt's suffix within PayU's 255.
	maxReference   = 240
	maxVoucherLife = 7 * 24 * time.Hour
)

var formMembers = map[string]string{
	"referenceCode": "gateway_reference", "description": "description", "amount": "amount", "currency": "currency", "tax": "tax",
	"buyerEmail": "buyer.email", "buyerDocument": "buyer.document", "buyerDocumentType": "buyer.document_type",
	"paymentMethods": "payment_methods", "billing": "buyer.address", "shipping": "shipping.address",
}

func (a *adapter) Check(p *payment.Payment) error {
	local, currency := a.rules.Currency, p.Amount.Currency()
	limit, _ := money.ParseNumber("9999999999", currency)
	switch {
	case currency != local && currency != money.USD:
		return payment.Invalid("currency", "must be %s or USD on a PayU account in %s", local, a.country)
	case currency == money.COP && !p.Amount.Whole():
		return payment.Invalid("amount", "has decimals, and PayU takes only whole Colombian pesos")
	case p.Amount.Minor() > limit.Minor():
		return payment.Invalid("amount", "is over PayU's limit of ten digits")
	case p.ManualCapture && a.account.APILogin == "":
		return payment.Invalid("capture", "can be manual only through PayU's API, which needs the account's api_login")
	case p.ManualCapture && !a.rules.TwoStep:
		return payment.Invalid("capture", "cannot be manual: PayU has no two-step payments in %s", a.country)
	case len(p.GatewayReference) > maxReference:
		return payment.Invalid("gateway_reference", "must be at most %d bytes", maxReference)
	}
	_, err := a.form(gateway.Checkout{Payment: p}, p.GatewayReference)
	return err
}

func (a *adapter) Start(_ context.Context, checkout gateway.Checkout, attempt *payment.Attempt) error {
	if checkout.Payment.ManualCapture {
		return payment.Invalid("method", "PayU's page always captures at once; a payment with manual capture needs a card attempt")
	}
	form, err := a.form(checkout, attempt.Reference)
	attempt.Action = gateway.FormAction(form.URL, form.Fields)
	return err
}

func (a *adapter) form(checkout gateway.Checkout, reference string) (payu.Form, error) {
	p := checkout.Payment
	buyer := person(p.Buyer)
	sale := payu.Checkout{
		Reference: reference, Description: description(p), Amount: p.Amount, VoucherExpiry: voucherExpiry(checkout),
		ResponseURL: checkout.ReturnURL, ConfirmationURL: checkout.NotifyURL,
		Buyer: buyer, Payer: buyer, Billing: address(p.Buyer.Address), Shipping: address(p.Shipping.Address),
		PaymentMethods: p.Methods, Page: payu.Page{Language: string(checkout.Language)},
	}
	if p.Tax != nil {
		sale.Tax, sale.TaxBase = p.Tax.Amount, p.Tax.Base
	}
	form, err := a.account.Form(sale)
	if err == nil && a.rulesOutCards(p.Methods) {
		// Colombia's sandbox declines other methods if they are marked as tests. The mark is not signed.
		form.Fields.Set("test", "0")
	}
	return form, gateway.Rename(err, formMembers)
}

func (a *adapter) rulesOutCards(codes []string) bool {
	mayBeCard := func(code string) bool {
		info, known := a.methodCoded(code)
		return !known || nameOf(info) == payment.MethodCard
	}
	return a.country == "CO" && len(codes) > 0 && !slices.ContainsFunc(codes, mayBeCard)
}

func description(p *payment.Payment) string {
	return gateway.BreakLongNumbers(cmp.Or(p.Description, p.Reference), " ")
}

// voucherExpiry is zero where PayU's default, which is also its limit, comes first.
func voucherExpiry(checkout gateway.Checkout) time.Time {
	if checkout.Payment.ExpiresAt.Sub(checkout.Now) >= maxVoucherLife {
		return time.Time{}
	}
	return checkout.Payment.ExpiresAt
}

func address(a payment.Address) payu.Address {
	return payu.Address{Lines: [3]string{a.Line1, a.Line2}, City: a.City, State: a.State, PostalCode: a.PostalCode, Country: a.Country}
}
