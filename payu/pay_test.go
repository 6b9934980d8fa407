package payu_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

// chargeBy gives a valid charge for a method, after an optional change.
func chargeBy(country, method string, change func(*payu.Charge)) payu.Charge {
	c := cardCharge()
	rules, _ := payu.CountryRules(country)
	c.Country, c.Method = country, method
	if country != "CO" {
		c.Amount, _ = money.Parse("100", rules.Currency)
	}
	c.Payer = payu.Person{FullName: "Ana", Phone: "300 123 4567", DocumentType: "cc", Document: "1.020.304.050"}
	if country == "PE" {
		c.Payer.Phone = "+51 969 929 157"
	}
	c.Bank, c.BankName, c.OTP = "1022", "Banco", "557454"
	if change != nil {
		change(&c)
	}
	return c
}

func TestCardChargeSendsNothingEmptyAndIsSignedAsPayUPrints(t *testing.T) {
	for _, algorithm := range []payu.Algorithm{payu.MD5, payu.HMACSHA256} {
		client, requests := answering(t, 200, approvedReply)
		client.Account.Algorithm = algorithm
		must(client.Pay(t.Context(), cardCharge()))
		request := <-requests
		request.has(t, `path=/payments-api/4.0/service.cgi accept=application/json command="SUBMIT_TRANSACTION" test=true language="es"
			merchant.apiKey="`+account.APIKey+`" merchant.apiLogin="`+account.APILogin+`" transaction.type="AUTHORIZATION_AND_CAPTURE"
			transaction.order.accountId="512321" transaction.order.signature="7ee7cf808ce6a39b17481c54f2c57acc"
			transaction.order.additionalValues.TX_VALUE.value=20000 transaction.order.additionalValues.TX_TAX.value=0
			transaction.order.additionalValues.TX_TAX_RETURN_BASE.value=0 transaction.order.additionalValues.TX_TAX.currency="COP"
			transaction.creditCard.number="4111111111111111" transaction.creditCard.expirationDate="2035/05"
			transaction.creditCard.securityCode="777" transaction.extraParameters.INSTALLMENTS_NUMBER=1`)
		for path, value := range request {
			if value == `""` || value == "{}" || value == "null" {
				t.Errorf("%s is %s", path, value)
			}
		}
	}
}

func TestEachMethodSendsItsOwnMembers(t *testing.T) {
	for name, c := range map[string]struct {
		charge payu.Charge
		want   string
	}{
		"debit": {chargeBy("CO", "VISA_DEBIT", nil), `@debitCard.number="4111111111111111" @creditCard.number=`},
		"token": {chargeBy("CO", "VISA", func(c *payu.Charge) { c.Card, c.Token = nil, "tok" }),
			`@creditCardTokenId="tok" @creditCard.processWithoutCvv2=true`},
		"token with code": {chargeBy("CO", "VISA", func(c *payu.Charge) { c.Card, c.Token = &payu.CardDetails{SecurityCode: "777"}, "tok" }),
			`@creditCard.securityCode="777" @creditCard.processWithoutCvv2= @creditCard.expirationDate=`},
		"Google Pay": {chargeBy("CO", "VISA", func(c *payu.Charge) { c.Card, c.GooglePayToken = nil, "{}" }),
			`@paymentMethod="VISA" @digitalWallet.type="GOOGLE_PAY" @digitalWallet.message="{}" @creditCard.name="Ana"`},
		"authorization": {chargeBy("BR", "VISA", func(c *payu.Charge) {
			c.AuthorizeOnly, c.Amount, c.ThreeDS, c.ExternalThreeDS.ECI = true, money.New(1050, money.BRL), new(false), "05"
			c.Billing.City, c.Buyer = "Rio", payu.Person{DocumentType: "CNPJ", Document: "12.345.678/0001-95"}
		}), `@type="AUTHORIZATION" @order.additionalValues.TX_VALUE.value=10.50 @req3DSAuthentication=false @threeDomainSecure.eci="05"
			@threeDomainSecure.embedded=false @payer.billingAddress.city="Rio" @order.buyer.cnpj="12345678000195"`},
		"PSE": {chargeBy("CO", "PSE", func(c *payu.Charge) { c.Company, c.Device.IP = true, "192.0.2.1" }),
			`test=false @creditCard.number= @payer.dniType="CC" #FINANCIAL_INSTITUTION_CODE="1022" #USER_TYPE="J"
			#PSE_REFERENCE1="192.0.2.1" #PSE_REFERENCE2="CC" #PSE_REFERENCE3="1020304050" #INSTALLMENTS_NUMBER=`},
		"Nequi":      {chargeBy("CO", "NEQUI", nil), `test=false @payer.contactPhone="3001234567" #OTP=`},
		"Nequi, +57": {chargeBy("CO", "NEQUI", func(c *payu.Charge) { c.Payer.Phone = "+57 300-123-4567" }), `@payer.contactPhone="3001234567"`},
		"Nequi, 57":  {chargeBy("CO", "NEQUI", func(c *payu.Charge) { c.Payer.Phone = "573001234567" }), `@payer.contactPhone="3001234567"`},
		"Yape":       {chargeBy("PE", "YAPE", nil), `@payer.contactPhone="969929157" #OTP="557454"`},
		"Khipu":      {chargeBy("CL", "KHIPU", nil), `#FINANCIAL_INSTITUTION_CODE="1022" #FINANCIAL_INSTITUTION_NAME="Banco"`},
		"Efecty":     {chargeBy("CO", "EFECTY", func(c *payu.Charge) { c.ExpiresAt = march(2, 15) }), `@expirationDate="2026-03-02T15:00:00"`},
	} {
		t.Run(name, func(t *testing.T) {
			client, requests := answering(t, 200, approvedReply)
			must(client.Pay(t.Context(), c.charge))
			(<-requests).has(t, strings.NewReplacer("@", "transaction.", "#", "transaction.extraParameters.").Replace(c.want))
		})
	}
}

func TestEveryMethodInTheTableCanBeCharged(t *testing.T) {
	for country := range strings.FieldsSeq("AR BR CL CO MX PA PE") {
		methods := payu.Methods(country)
		if len(methods) == 0 {
			t.Errorf("%s has no methods", country)
		}
		for _, method := range methods {
			if err := chargeBy(country, method.Name, nil).Validate(); err != nil || method.Withdrawn != (method.Name == "BALOTO") {
				t.Errorf("%+v: %v", method, err)
			}
		}
	}
}

func TestBadChargeNamesItsFieldAndIsNotSent(t *testing.T) {
	client, requests := answering(t, 200, approvedReply)
	for _, c := range []struct {
		country, method, want string
		change                func(*payu.Charge)
	}{
		{"CO", "PIX", "paymentMethod: methods in CO", nil},
		{"UY", "VISA", "paymentMethod: a country", nil},
		{"CO", "EFECTY", "TX_VALUE: at least 20000.00 COP", func(c *payu.Charge) { c.Amount = pesos(19999) }},
		{"CO", "EFECTY", "TX_VALUE: at most 6000000.00 COP", func(c *payu.Charge) { c.Amount = pesos(6000001) }},
		{"CO", "PSE", "TX_VALUE: whole", func(c *payu.Charge) { c.Amount = money.New(2000050, money.COP) }},
		{"CO", "VISA", "TX_TAX: exceed", func(c *payu.Charge) { c.Tax, c.TaxBase = pesos(1), pesos(20000) }},
		{"CO", "VISA", "creditCard.number: Luhn", func(c *payu.Charge) { c.Card.Number = "4111111111111112" }},
		{"CO", "VISA", "creditCard.number: required", func(c *payu.Charge) { c.Card = nil }},
		{"CO", "VISA", "creditCard.expirationDate: month", func(c *payu.Charge) { c.Card.ExpiryMonth = 13 }},
		{"CO", "VISA", "creditCard.securityCode: digits", func(c *payu.Charge) { c.Card.SecurityCode = visaNumber }},
		{"CO", "VISA", "creditCard.name: required", func(c *payu.Charge) { c.Card.Holder = " " }},
		{"CO", "CODENSA", "INSTALLMENTS_NUMBER: 18", func(c *payu.Charge) { c.Installments = 13 }},
		{"CO", "PSE", "FINANCIAL_INSTITUTION_CODE: bank", func(c *payu.Charge) { c.Bank = "0" }},
		{"CO", "PSE", "payer.dniType: CC", func(c *payu.Charge) { c.Payer.DocumentType = "DNI" }},
		{"CO", "PSE", "payer.dniNumber: digits", func(c *payu.Charge) { c.Payer.Document = "" }},
		{"CO", "PSE", "type: cards", func(c *payu.Charge) { c.AuthorizeOnly = true }},
		{"PA", "VISA", "type: PA", func(c *payu.Charge) { c.AuthorizeOnly = true }},
		{"CO", "NEQUI", "payer.contactPhone: 10 digits", func(c *payu.Charge) { c.Payer.Phone = "4111 1111 1111 1111" }},
		{"PE", "YAPE", "OTP: 6 digits", func(c *payu.Charge) { c.OTP = "" }},
		{"CL", "KHIPU", "FINANCIAL_INSTITUTION_CODE: name", func(c *payu.Charge) { c.BankName = "" }},
		{"CO", "VISA", "transaction.order.referenceCode: ~", func(c *payu.Charge) { c.Reference = "a~b" }},
	} {
		_, err := client.Pay(t.Context(), chargeBy(c.country, c.method, c.change))
		field, rule, _ := strings.Cut(c.want, ": ")
		if bad, ok := errors.AsType[*wire.FieldError](err); !ok || bad.Field != field || !strings.Contains(bad.Rule, rule) || len(requests) > 0 {
			t.Fatalf("got %v after %d requests, want %s", err, len(requests), c.want)
		}
		wantNoSecret(t, err.Error())
	}
}

func TestNaranjaNeedNotPassLuhn(t *testing.T) {
	if err := chargeBy("AR", "NARANJA", func(c *payu.Charge) { c.Card.Number = "5895620000000003" }).Validate(); err != nil {
		t.Error(err)
	}
}

func TestBrandComesFromLeadingDigitsAndCountry(t *testing.T) {
	for card, want := range map[string]string{
		"CO4097 44": "VISA", "CO547130": "MASTERCARD", "CO222100": "MASTERCARD", "CO377813": "AMEX", "CO360324": "DINERS",
		"CO590712": "CODENSA", "AR589657": "CABAL", "BR438935": "ELO", "CO438935": "VISA", "CO999999": "",
	} {
		if got := payu.CardBrand(card[:2], card[2:]); got != want {
			t.Errorf("%s: got %q, want %q", card, got, want)
		}
	}
}

func TestNextStepGathersEachMethodsExtras(t *testing.T) {
	const link, long = "https://bank.example/1234567890123456", "646180157000000004"
	for extras, want := range map[string]payu.NextStep{
		`"BANK_URL":"@","URL_PAYMENT_RECEIPT_HTML":"https://other.example"`:       {URL: link},
		`"THREEDS_AUTH_REDIRECT_URL":"@"`:                                         {URL: link},
		`"BANK_URL":"javascript:alert(1)"`:                                        {},
		`"URL_PAYMENT_REDIRECT":"@","TRANSBANK_DIRECT_TOKEN":"#"`:                 {URL: link + "?token_ws=" + long},
		`"REFERENCE":7,"EXPIRATION_DATE":1772463600000`:                           {Code: "7", ExpiresAt: march(2, 15)},
		`"REFERENCE":7,"BAR_CODE":"#","URL_PAYMENT_RECEIPT_HTML":"@"`:             {URL: link, Code: long},
		`"SPEI_CLABE_ACCOUNT_NUMBER":"#","EXPIRATION_DATE":"2026-03-02 10:00:00"`: {Code: long, ExpiresAt: march(2, 15)},
		`"QRCODE_EMV":"#","QRCODE_IMAGE_BASE64":"iVBOR"`:                          {Code: long, Image: "iVBOR"},
	} {
		extras = strings.NewReplacer("@", link, "#", long).Replace(extras)
		client, _ := answering(t, 200, `{"code":"SUCCESS","transactionResponse":{"state":"PENDING","extraParameters":{`+extras+`}}}`)
		got := must(client.Pay(t.Context(), cardCharge())).NextStep()
		if got.ExpiresAt = got.ExpiresAt.In(time.UTC); got != want {
			t.Errorf("%s: got %+v", extras, got)
		}
	}
}

func TestFollowUpsSendTheirTypeAndPart(t *testing.T) {
	client, requests := answering(t, 200, approvedReply)
	whole, part := payu.FollowUp{OrderID: 1 << 40, TransactionID: "t1"}, payu.FollowUp{OrderID: 7, TransactionID: "t1", Amount: pesos(100)}
	const value = " transaction.additionalValues.TX_VALUE.value="
	must(client.Refund(t.Context(), whole))
	(<-requests).has(t, `transaction.type="REFUND" transaction.order.id=1099511627776 transaction.parentTransactionId="t1"`+value)
	must(client.Refund(t.Context(), part))
	(<-requests).has(t, `transaction.type="PARTIAL_REFUND"`+value+"100")
	must(client.Capture(t.Context(), part))
	(<-requests).has(t, `transaction.type="CAPTURE"`+value+"100")
	must(client.Void(t.Context(), whole))
	(<-requests).has(t, `transaction.type="VOID"`+value)

	_, partialVoid := client.Void(t.Context(), part)
	part.Amount = pesos(0)
	_, refundOfNothing := client.Refund(t.Context(), part)
	if !errors.Is(partialVoid, wire.ErrNotSent) || !errors.Is(refundOfNothing, wire.ErrNotSent) {
		t.Errorf("got %v and %v", partialVoid, refundOfNothing)
	}
}

func TestDeviceScriptCarriesAFreshEscapedID(t *testing.T) {
	id := payu.NewDeviceSessionID()
	if tag := payu.DeviceScriptTag(id + `"<`); id == payu.NewDeviceSessionID() || !strings.Contains(tag, "?id="+id+`%22%3C80200"`) {
		t.Error(tag)
	}
}
