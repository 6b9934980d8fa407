package payugw

import (
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

const visa = "4111111111111111"

var banks = success(`"banks":[{"pseCode":"0","description":"Choose one"},{"pseCode":"1022","description":"Banco Uno"}]`)

func card(number string) gateway.Instrument {
	return gateway.Instrument{
		Method: payment.MethodCard, SecurityCode: "123", Card: &gateway.CardDetails{Number: number, Holder: "LUIS RUIZ", ExpiryYear: 2031, ExpiryMonth: 4},
	}
}

func (f *fixture) charge(instrument gateway.Instrument, reply answer) (payment.Reply, error) {
	f.Helper()
	f.answers[submit] = reply
	send, err := f.port.Charger.Prepare(f.Context(), f.checkout(), &payment.Attempt{Reference: "order"}, instrument)
	if err != nil {
		f.Fatal(err)
	}
	return send(f.Context())
}

func TestAChargesRequest(t *testing.T) {
	debit := card(visa)
	debit.Card.Debit = true
	for name, c := range map[string]struct {
		country    string
		instrument gateway.Instrument
		want       fields
	}{
		"a card": {"CO", card(visa), fields{
			"type": "AUTHORIZATION_AND_CAPTURE", "paymentMethod": "VISA", "paymentCountry": "CO", "test": "true", "payer.fullName": "LUIS RUIZ",
			"creditCard.number": visa, "creditCard.expirationDate": "2031/04", "creditCard.securityCode": "123", "order.buyer.fullName": "Ana Ruiz",
			"order.signature": digest("700100", "order", "50000", "COP"), "order.notifyUrl": "https://shop.example/notify",
			"order.additionalValues.TX_TAX.value": "1900", "order.additionalValues.TX_TAX_RETURN_BASE.value": "10000",
		}},
		"a debit card":                   {"CO", debit, fields{"paymentMethod": "VISA_DEBIT", "debitCard.number": visa}},
		"a debit card with no such code": {"MX", debit, fields{"paymentMethod": "VISA", "creditCard.number": visa}},
		"a saved card": {"CO", gateway.Instrument{Method: "card", SavedCard: &payment.Card{Token: "token-1", Brand: "AMEX"}},
			fields{"paymentMethod": "AMEX", "creditCardTokenId": "token-1", "creditCard.processWithoutCvv2": "true"}},
		"Google Pay": {"CO", gateway.Instrument{Method: "google_pay", GooglePay: &gateway.GooglePay{Token: "sealed", Brand: "MASTERCARD"}},
			fields{"paymentMethod": "MASTERCARD", "digitalWallet.message": "sealed", "creditCard.name": "Ana Ruiz"}},
		"PSE": {"CO", gateway.Instrument{Method: "pse", Bank: "1022", Device: gateway.Device{IP: "192.0.2.7", SessionID: "device-1"}}, fields{
			"test": "false", "deviceSessionId": "device-1", "extraParameters.FINANCIAL_INSTITUTION_CODE": "1022", "extraParameters.USER_TYPE": "N",
			"extraParameters.PSE_REFERENCE1": "192.0.2.7", "extraParameters.PSE_REFERENCE2": "CC", "extraParameters.PSE_REFERENCE3": "1020304",
		}},
		"PSE for a company": {"CO", gateway.Instrument{Method: "pse", Bank: "1022", Company: true}, fields{"extraParameters.USER_TYPE": "J", "payer.dniType": "NIT"}},
		"Nequi":             {"CO", gateway.Instrument{Method: "nequi", Phone: "+57 300 123 4567"}, fields{"paymentMethod": "NEQUI", "payer.contactPhone": "3001234567"}},
		"Bre-B":             {"CO", gateway.Instrument{Method: "bre_b"}, fields{"paymentMethod": "INTEROPERABLE_QR"}},
		"cash, due in UTC":  {"CO", gateway.Instrument{Method: "su_red"}, fields{"paymentMethod": "OTHERS_CASH", "expirationDate": "2026-03-10T16:00:00"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, fields{"country": c.country})
			f.p.Buyer.Document, f.p.Tax = "1.020.304", &payment.Tax{Amount: f.amount("1900"), Base: f.amount("10000")}
			f.answers[listBanks] = banks
			equal(t, ending(f.charge(c.instrument, result("sale", "APPROVED", "APPROVED"))), "accepted: charge sale approved")
			includes(t, f.sent[submit], c.want)
		})
	}
}

func TestManualCaptureOnlyAuthorizes(t *testing.T) {
	f := newFixture(t, nil)
	f.p.ManualCapture = true
	equal(t, ending(f.charge(card(visa), result("sale", "APPROVED", "APPROVED"))), "accepted: charge sale authorized")
	equal(t, f.sent[submit]["type"], "AUTHORIZATION")
}

func TestAHardDeclineSaysNeverToRetryAndKeepsOnlyTheLastDigits(t *testing.T) {
	reply, err := newFixture(t, nil).charge(card(visa), result("sale", "DECLINED", "RESTRICTED_CARD", `"additionalInfo":{"rejectionType":"HARD"}`))
	equal(t, err, nil)
	includes(t, only(t, reply.Observations).Details, fields{"retry": "never", "card": "****1111", "response_code": "RESTRICTED_CARD"})
}

func TestABadChargeIsRefusedByItsMember(t *testing.T) {
	twoCards, codensa := card(visa), card("5907120000000009")
	twoCards.SavedCard, codensa.Installments = &payment.Card{Token: "token-1", Brand: "VISA"}, 13
	for name, c := range map[string]struct {
		instrument     gateway.Instrument
		document, want string
	}{
		"no card":                   {gateway.Instrument{Method: "card"}, "", "card"},
		"two cards":                 {twoCards, "", "card"},
		"a wrong digit":             {card("4111111111111112"), "", "card.number"},
		"an unknown brand":          {card("9111111111111110"), "", "card.brand"},
		"Codensa in 13 instalments": {codensa, "", "installments"},
		"another country's method":  {gateway.Instrument{Method: "pix"}, "", "method"},
		"a withdrawn method":        {gateway.Instrument{Method: "baloto"}, "", "method"},
		"a bank that is not listed": {gateway.Instrument{Method: "pse", Bank: "1099"}, "1020304", "bank"},
		"Nequi with a landline":     {gateway.Instrument{Method: "nequi", Phone: "6011234567"}, "", "phone"},
		"symbols in the document":   {card(visa), "10#20", "buyer.document"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.p.Buyer.Document, f.answers[listBanks] = c.document, banks
			_, err := f.port.Charger.Prepare(t.Context(), f.checkout(), &payment.Attempt{Reference: "order"}, c.instrument)
			equal(t, objection(err), c.want)
		})
	}
}

func TestAnAttemptIsMarkedIfItTakesNoMoneyUntilTheBuyerHasItsStep(t *testing.T) {
	// The list of banks cannot be had, which does not stop PSE.
	f := newFixture(t, nil)
	f.p.Buyer.Document = "1020304"
	for method, want := range map[payment.Method]bool{"pse": true, "efecty": true, "bre_b": true, "nequi": false} {
		attempt := payment.Attempt{Reference: "order"}
		_, err := f.port.Charger.Prepare(t.Context(), f.checkout(), &attempt, gateway.Instrument{Method: method, Bank: "1022", Phone: "3001234567"})
		if err != nil || attempt.Undelivered != want {
			t.Errorf("%s: got %t, %v", method, attempt.Undelivered, err)
		}
	}
}
