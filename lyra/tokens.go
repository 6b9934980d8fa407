package lyra

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/money"
)

// TokenRequest asks the buyer to save a card. Currency and Buyer.Email are required.
type TokenRequest struct {
	Currency money.Currency
	OrderID  string
	Buyer    Buyer

	_ extensible
}

// TokenRecord is a saved card.
type TokenRecord struct {
	Token string
	Card  Card
	// Email and BuyerID are those of the buyer who saved it.
	Email, BuyerID string
	// Cancelled is zero while the token can be used.
	Created, Cancelled time.Time
}

// CreateToken prepares Lyra's embedded form to save a card. The card's token comes later, in the notification.
func (c Client) CreateToken(ctx context.Context, t TokenRequest) (formToken string, err error) {
	r := newRequest().optional("orderId", t.OrderID, orderID)
	r.useCurrency("currency", t.Currency, c.Account.Brand)
	r.members["currency"] = string(t.Currency)
	r.customer(t.Buyer, true)
	answer, err := c.callFor(ctx, "Charge/CreateToken", r, "formToken")
	return answer["formToken"], err
}

// TokenFromTransaction saves the card of an accepted payment.
func (c Client) TokenFromTransaction(ctx context.Context, uuid UUID) (*TokenRecord, error) {
	return c.callForToken(ctx, "Charge/CreateTokenFromTransaction", about(uuid))
}

// Token reads a saved card.
func (c Client) Token(ctx context.Context, token string) (*TokenRecord, error) {
	return c.callForToken(ctx, "Token/Get", aboutToken(token))
}

// CancelToken stops a saved card from being charged, by its subscriptions too.
func (c Client) CancelToken(ctx context.Context, token string) error {
	return c.callForCode(ctx, "Token/Cancel", aboutToken(token))
}

// ReactivateToken undoes [Client.CancelToken], but does not restart the token's subscriptions.
func (c Client) ReactivateToken(ctx context.Context, token string) error {
	return c.callForCode(ctx, "Token/Reactivate", aboutToken(token))
}

func aboutToken(token string) *request {
	return newRequest().required("paymentMethodToken", token, reference)
}

func (c Client) callForToken(ctx context.Context, service string, r *request) (*TokenRecord, error) {
	answer, err := c.callFor(ctx, service, r, "paymentMethodToken")
	if err != nil {
		return nil, err
	}
	customer := answer.object("customer")
	return &TokenRecord{
		Token:     answer["paymentMethodToken"],
		Card:      answer.object("tokenDetails").restCard(),
		Email:     customer["email"],
		BuyerID:   customer["reference"],
		Created:   answer.instant("creationDate"),
		Cancelled: answer.instant("cancellationDate"),
	}, nil
}

// callForCode is for the services that report failure inside a SUCCESS.
func (c Client) callForCode(ctx context.Context, service string, r *request) error {
	answer, err := c.call(ctx, service, r)
	if err != nil {
		return err
	}
	switch code, err := strconv.ParseInt(answer["responseCode"], 10, 16); {
	case err != nil:
		return unreadable("has no responseCode")
	case code != 0:
		return refusal(http.StatusOK, strconv.FormatInt(code, 10), service+" failed")
	}
	return nil
}
