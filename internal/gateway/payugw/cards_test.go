package payugw

import (
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

const createToken, removeToken = "payments CREATE_TOKEN", "payments REMOVE_TOKEN"

var token = success(`"creditCardToken":{"creditCardTokenId":"token-1","paymentMethod":"VISA"}`)

func TestSavingACardKeepsItsTokenAndLastDigits(t *testing.T) {
	for document, sent := range map[string]string{"1.020.304": "1020304", "": "0"} {
		f, saved := newFixture(t, nil), payment.Card{Customer: "ana"}
		f.answers[createToken] = token
		equal(t, f.port.Tokenizer.SaveCard(t.Context(), &saved, *card(visa).Card, payment.Buyer{Document: document}), nil)
		equal(t, saved, payment.Card{Customer: "ana", Token: "token-1", Brand: "VISA", Masked: "****1111"})
		includes(t, f.sent[createToken], fields{"creditCardToken.payerId": "ana", "creditCardToken.identificationNumber": sent, "creditCardToken.number": visa})
	}
}

func TestABadCardIsNotSentToBeSaved(t *testing.T) {
	f := newFixture(t, nil)
	equal(t, objection(f.port.Tokenizer.SaveCard(t.Context(), &payment.Card{Customer: "ana"}, *card("4111111111111112").Card, payment.Buyer{})), "card")
	equal(t, len(f.calls), 0)
}

func TestRemovingACardNamesItsOwnerAndToken(t *testing.T) {
	f := newFixture(t, nil)
	f.answers[removeToken] = token
	equal(t, f.port.CardRemover.RemoveCard(t.Context(), payment.Card{Customer: "ana", Token: "token-1"}), nil)
	includes(t, f.sent[removeToken], fields{"removeCreditCardToken.payerId": "ana", "removeCreditCardToken.creditCardTokenId": "token-1"})
}
