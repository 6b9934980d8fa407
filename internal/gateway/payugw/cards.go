package payugw

import (
	"cmp"
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

func (a *adapter) chooseCard(charge *payu.Charge, with gateway.Instrument) error {
	given := 0
	if card := with.Card; card != nil {
		given++
		charge.Method, charge.Card = a.brand(*card), new(cardDetails(*card))
	}
	if saved := with.SavedCard; saved != nil {
		given++
		charge.Method, charge.Token, charge.Card = saved.Brand, saved.Token, new(payu.CardDetails)
	}
	if wallet := with.GooglePay; wallet != nil {
		given++
		charge.Method, charge.GooglePayToken = wallet.Brand, wallet.Token
		charge.Card = &payu.CardDetails{Holder: cmp.Or(wallet.Holder, charge.Payer.FullName)}
	}
	if given != 1 {
		return payment.Invalid("card", "give one of card, saved_card and google_pay")
	}
	charge.Card.SecurityCode = with.SecurityCode
	// PayU's fraud checks expect the payer's name to be the card's.
	charge.Payer.FullName = cmp.Or(charge.Card.Holder, charge.Payer.FullName)
	return nil
}

func (a *adapter) brand(card gateway.CardDetails) string {
	brand := cmp.Or(card.Brand, payu.CardBrand(a.country, card.Number))
	if _, has := a.methodCoded(brand + "_DEBIT"); has && card.Debit {
		return brand + "_DEBIT"
	}
	return brand
}

func cardDetails(card gateway.CardDetails) payu.CardDetails {
	return payu.CardDetails{Number: card.Number, Holder: card.Holder, ExpiryYear: card.ExpiryYear, ExpiryMonth: card.ExpiryMonth}
}

func (a *adapter) SaveCard(ctx context.Context, card *payment.Card, details gateway.CardDetails, owner payment.Buyer) error {
	brand := a.brand(details)
	token, err := a.client.CreateToken(ctx, payu.TokenRequest{
		// PayU requires a document; whether it checks one is unconfirmed.
		PayerID: card.Customer, Document: cmp.Or(person(owner).Document, "0"), Method: brand, Card: cardDetails(details),
	})
	if err != nil {
		return gateway.Rename(err, map[string]string{"creditCard": "card", "paymentMethod": "card.brand"})
	}
	card.Token, card.Brand, card.Masked = token.ID, cmp.Or(token.Method, brand), gateway.Masked(details.Number)
	return nil
}

func (a *adapter) RemoveCard(ctx context.Context, card payment.Card) error {
	return a.client.RemoveToken(ctx, payu.Token{ID: card.Token, PayerID: card.Customer})
}
