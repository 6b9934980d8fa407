package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/recaudo/recaudo/internal/payment"
)

// SaveCard makes a change also store a card, unless the account has its token already.
func (c *Change) SaveCard(card payment.Card) {
	document, _ := json.Marshal(card) // strings and a time of ours always encode
	c.exec(`INSERT INTO cards (id, account, customer, token, document) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
		string(card.ID), string(card.Account), text(card.Customer), text(card.Token), string(document))
}

// DeleteCard forgets a card.
func (s *Store) DeleteCard(id payment.CardID) error {
	return s.exec(`DELETE FROM cards WHERE id = $1`, string(id))
}

// CardFilter chooses cards. A zero member matches all.
type CardFilter struct {
	Page
	ID              payment.CardID
	Customer, Token string
}

// Cards lists cards, newest first.
func (s *Store) Cards(ctx context.Context, filter CardFilter) ([]payment.Card, error) {
	var c conditions
	addList(&c, "account IN", filter.Accounts)
	addText(&c, "id = ?", filter.ID)
	addText(&c, "customer = ?", filter.Customer)
	addText(&c, "token = ?", filter.Token)
	addText(&c, "id < ?", filter.Cursor)
	query := `SELECT document FROM cards` + c.page("id DESC", filter.Limit)
	return collect(ctx, s.engine, query, c.args, scanDocument[payment.Card])
}

// Card reads the newest card that matches.
func (s *Store) Card(ctx context.Context, filter CardFilter) (payment.Card, error) {
	filter.Limit = 1
	return one(s.Cards(ctx, filter))
}

func scanDocument[T any](rows *sql.Rows) (value T, err error) {
	var document sql.RawBytes
	if err := rows.Scan(&document); err != nil {
		return value, err
	}
	return value, json.Unmarshal(document, &value)
}
