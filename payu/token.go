package payu

import (
	"context"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// TokenRequest is a card to save at PayU.
type TokenRequest struct {
	// PayerID is your own id for the customer, and Document the number of their identity document.
	PayerID, Document string
	// Method is the card's brand: see [CardBrand].
	Method string
	// Card needs no security code, and none is sent.
	Card CardDetails

	_ extensible
}

// Token is a card saved at PayU. ID goes in [Charge.Token].
type Token struct {
	ID, PayerID, Method, MaskedNumber, Holder string

	_ extensible
}

// CreateToken saves a card. Tokens need a commercial agreement with PayU.
func (c Client) CreateToken(ctx context.Context, t TokenRequest) (*Token, error) {
	const path = "creditCardToken."
	w, method := newRequest(), strings.ToUpper(t.Method)
	w.checkCard(t.Card, method)
	w.check(isMethod(method), "paymentMethod", t.Method, "must be a card's brand, such as VISA")
	w.set(path+"paymentMethod", method)
	w.required(path+"payerId", t.PayerID, 100)
	w.exact(path+"identificationNumber", Person{Document: t.Document}.document(), 20)
	w.cardMembers(path, t.Card)
	saved, err := c.changeToken(ctx, command{name: "CREATE_TOKEN", secrets: []string{t.Card.digits()}}, w)
	switch {
	case err != nil:
		return nil, err
	case saved.ID == "":
		return nil, unreadable("has no token")
	}
	return &saved, nil
}

// Tokens lists a payer's saved cards.
func (c Client) Tokens(ctx context.Context, payerID string) ([]Token, error) {
	w := newRequest()
	w.required("creditCardTokenInformation.payerId", payerID, 100)
	reply, err := c.call(ctx, command{name: "GET_TOKENS"}, w)
	if err != nil {
		return nil, err
	}
	var tokens []Token
	for _, item := range reply.get("creditCardTokenList").items() {
		if token := readToken(item); token.ID != "" {
			tokens = append(tokens, token)
		}
	}
	return tokens, nil
}

// RemoveToken deletes one of a payer's saved cards. It needs only the token's ID and PayerID.
func (c Client) RemoveToken(ctx context.Context, t Token) error {
	w := newRequest()
	w.required("removeCreditCardToken.payerId", t.PayerID, 100)
	w.required("removeCreditCardToken.creditCardTokenId", t.ID, 255)
	_, err := c.changeToken(ctx, command{name: "REMOVE_TOKEN"}, w)
	return err
}

func (c Client) changeToken(ctx context.Context, cmd command, w *requestWriter) (Token, error) {
	reply, err := c.call(ctx, cmd, w)
	if err != nil {
		return Token{}, err
	}
	token := reply.get("creditCardToken")
	if fault := token.get("errorDescription").prose(); fault != "" {
		return Token{}, &wire.Refusal{Message: fault, Status: http.StatusOK}
	}
	return readToken(token), nil
}

func readToken(n node) Token {
	return Token{
		ID:           n.get("creditCardTokenId").text(),
		PayerID:      n.get("payerId").text(),
		Method:       n.get("paymentMethod").prose(),
		MaskedNumber: n.get("maskedNumber").prose(),
		Holder:       n.get("name").prose(),
	}
}
