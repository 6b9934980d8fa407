package service

import (
	"cmp"
	"context"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

var errCardData = &payment.Error{Kind: payment.KindInvalid, Code: "card_data_not_allowed", Field: "card",
	Message: "card numbers are taken only with the account's allow_card_data setting, which brings PCI DSS scope; use the hosted page"}

// NewCard is a request to save a card.
type NewCard struct {
	Account  payment.AccountID
	Customer string
	Details  gateway.CardDetails
	Owner    payment.Buyer
}

// SaveCard has the gateway keep a card, and stores its token.
func (s *Service) SaveCard(ctx context.Context, caller Caller, request NewCard) (payment.Card, error) {
	account, err := s.accountToCharge(ctx, caller, request.Account)
	if err != nil {
		return payment.Card{}, err
	}
	if err := account.Need(gateway.CanTokenize); err != nil {
		return payment.Card{}, err
	}
	if !account.AllowCardData {
		return payment.Card{}, errCardData
	}
	request.Owner.DocumentType = strings.ToUpper(gateway.Plain(request.Owner.DocumentType))
	card := payment.Card{ID: ids.New[payment.CardID]("card", s.Now()), Account: account.ID, Mode: account.Mode, CreatedAt: s.Now()}
	card.Customer = cmp.Or(request.Customer, string(card.ID))
	if err := account.Tokenizer.SaveCard(ctx, &card, request.Details, request.Owner); err != nil {
		return card, explained(account, err)
	}
	// A gateway may answer with the token that it already had for the card.
	sameToken := store.CardFilter{Page: store.Page{Accounts: []payment.AccountID{account.ID}}, Token: card.Token}
	var change store.Change
	change.SaveCard(card)
	if err := s.commitOnce(ctx, &change, "cards/"+string(card.ID)); err != nil {
		return card, err
	}
	return s.store.Card(ctx, sameToken)
}

// Card reads a saved card in the caller's scope.
func (s *Service) Card(ctx context.Context, caller Caller, id payment.CardID) (payment.Card, error) {
	card, err := s.store.Card(ctx, store.CardFilter{Page: store.Page{Accounts: caller.Accounts}, ID: id})
	return card, notFoundAs(err, "card")
}

// Cards lists saved cards, newest first.
func (s *Service) Cards(ctx context.Context, caller Caller, l Listing, customer string) (Page[payment.Card], error) {
	page, err := caller.page(l)
	if err != nil {
		return Page[payment.Card]{}, err
	}
	cards, err := s.store.Cards(ctx, store.CardFilter{Page: page, Customer: customer})
	return paged(cards, l, func(c payment.Card) payment.CardID { return c.ID }), err
}

// RemoveCard forgets a card, at the gateway first.
func (s *Service) RemoveCard(ctx context.Context, caller Caller, id payment.CardID) (payment.Card, error) {
	card, err := s.Card(ctx, caller, id)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return card, err
	}
	account, err := s.AccountFor(ctx, caller, card.Account, gateway.CanRemoveCard)
	if err != nil {
		return card, err
	}
	if err := account.CardRemover.RemoveCard(ctx, card); err != nil {
		return card, explained(account, err)
	}
	return card, s.store.DeleteCard(id)
}
