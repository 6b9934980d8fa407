// Package cards saves buyers' cards at a gateway, and keeps only the token.
package cards

import (
	"cmp"
	"context"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// Cards are the saved cards.
type Cards struct {
	env      *core.Env
	accounts *accounts.Directory
}

// New makes a Cards.
func New(env *core.Env, directory *accounts.Directory) *Cards { return &Cards{env, directory} }

// NewCard is a request to save a card.
type NewCard struct {
	Account  payment.AccountID
	Customer string
	Details  gateway.CardDetails
	Owner    payment.Buyer
}

// Save has the gateway keep a card, and stores its token.
func (s *Cards) Save(ctx context.Context, caller access.Caller, request NewCard) (payment.Card, error) {
	account, err := s.accounts.ToCharge(ctx, caller, request.Account)
	if err != nil {
		return payment.Card{}, err
	}
	if err := account.Need(gateway.CanTokenize); err != nil {
		return payment.Card{}, err
	}
	if err := account.NeedCardData(); err != nil {
		return payment.Card{}, err
	}
	request.Owner.DocumentType = strings.ToUpper(gateway.Plain(request.Owner.DocumentType))
	card := payment.Card{ID: ids.New[payment.CardID]("card", s.env.Now()), Account: account.ID, Mode: account.Mode, CreatedAt: s.env.Now()}
	card.Customer = cmp.Or(request.Customer, string(card.ID))
	if err := account.Tokenizer.SaveCard(ctx, &card, request.Details, request.Owner); err != nil {
		return card, account.Explain(err)
	}
	// A gateway may answer with the token that it already had for the card.
	sameToken := store.CardFilter{Page: store.Page{Accounts: []payment.AccountID{account.ID}}, Token: card.Token}
	var change store.Change
	change.SaveCard(card)
	if err := once.Commit(ctx, s.env, &change, "cards/"+string(card.ID)); err != nil {
		return card, err
	}
	return s.env.Store.Card(ctx, sameToken)
}

// Get reads a saved card in the caller's scope.
func (s *Cards) Get(ctx context.Context, caller access.Caller, id payment.CardID) (payment.Card, error) {
	card, err := s.env.Store.Card(ctx, store.CardFilter{Page: store.Page{Accounts: caller.Accounts}, ID: id})
	return card, core.NotFoundAs(err, "card")
}

// List lists saved cards, newest first.
func (s *Cards) List(ctx context.Context, caller access.Caller, l core.Listing, customer string) (core.Page[payment.Card], error) {
	page, err := caller.Page(l)
	if err != nil {
		return core.Page[payment.Card]{}, err
	}
	cards, err := s.env.Store.Cards(ctx, store.CardFilter{Page: page, Customer: customer})
	return core.Paged(cards, l, func(c payment.Card) payment.CardID { return c.ID }), err
}

// Remove forgets a card, at the gateway first.
func (s *Cards) Remove(ctx context.Context, caller access.Caller, id payment.CardID) (payment.Card, error) {
	card, err := s.Get(ctx, caller, id)
	if err := cmp.Or(caller.CanWrite(), err); err != nil {
		return card, err
	}
	account, err := s.accounts.InScope(ctx, caller, card.Account, gateway.CanRemoveCard)
	if err != nil {
		return card, err
	}
	if err := account.CardRemover.RemoveCard(ctx, card); err != nil {
		return card, account.Explain(err)
	}
	return card, s.env.Store.DeleteCard(id)
}
