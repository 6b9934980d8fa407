package api

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/cards"
)

func (a *api) registerCards() {
	handle(a, route{"saveCard", http.MethodPost, "/v1/cards", "Save a card", http.StatusCreated}, a.saveCard)
	handle(a, route{"listCards", http.MethodGet, "/v1/cards", "List saved cards, newest first", 0}, a.listCards)
	handle(a, route{"getCard", http.MethodGet, "/v1/cards/{id}", "Read a saved card", 0}, a.getCard)
	handle(a, route{"removeCard", http.MethodDelete, "/v1/cards/{id}", "Remove a saved card", http.StatusOK}, a.removeCard)
}

// Card is a saved card.
type Card struct {
	ID           payment.CardID    `json:"id"`
	Account      payment.AccountID `json:"account"`
	Customer     string            `json:"customer"`
	Brand        string            `json:"brand"`
	MaskedNumber string            `json:"masked_number"`
	CreatedAt    time.Time         `json:"created_at"`
}

func card(c payment.Card) Card {
	return Card{c.ID, c.Account, c.Customer, c.Brand, c.Masked, c.CreatedAt}
}

// SaveCardRequest saves a card from its number.
type SaveCardRequest struct {
	Account  payment.AccountID `json:"account" maxLength:"64"`
	Customer scalar            `json:"customer,omitempty" doc:"Your own id for the card's owner"`
	Card     CardRequest       `json:"card"`
	Buyer    BuyerRequest      `json:"buyer,omitempty" doc:"PayU wants the owner's document"`
}

func (a *api) saveCard(ctx context.Context, caller access.Caller, in *struct{ Body SaveCardRequest }) (Card, error) {
	details, err := in.Body.Card.read()
	if err != nil {
		return Card{}, err
	}
	saved, err := a.Cards.Save(ctx, caller, cards.NewCard{
		Account: in.Body.Account, Customer: string(in.Body.Customer), Details: *details, Owner: in.Body.Buyer.read(),
	})
	return card(saved), err
}

type cardsQuery struct {
	Paging
	Customer string `query:"customer" doc:"An empty one matches no card"`
	// nobody is set for an empty customer, as a shop sends for a guest, who must not be shown everyone's cards.
	nobody bool
}

// Resolve implements huma.Resolver.
func (q *cardsQuery) Resolve(ctx huma.Context) []error {
	address := ctx.URL()
	q.nobody = q.Customer == "" && address.Query().Has("customer")
	return nil
}

func (a *api) listCards(ctx context.Context, caller access.Caller, in *cardsQuery) (List[Card], error) {
	if in.nobody {
		return unpaged(nil, card), nil
	}
	page, err := a.Cards.List(ctx, caller, in.listing(), in.Customer)
	return list(page, card), err
}

type cardPath struct {
	ID payment.CardID `path:"id"`
}

func (a *api) getCard(ctx context.Context, caller access.Caller, in *cardPath) (Card, error) {
	saved, err := a.Cards.Get(ctx, caller, in.ID)
	return card(saved), err
}

func (a *api) removeCard(ctx context.Context, caller access.Caller, in *cardPath) (Card, error) {
	removed, err := a.Cards.Remove(ctx, caller, in.ID)
	return card(removed), err
}
