package payment

import (
	"slices"
	"time"
)

// Card is a saved card. The gateway keeps the number; we keep only what names it.
type Card struct {
	ID      CardID    `json:"id"`
	Account AccountID `json:"account"`
	Mode    Mode      `json:"mode"`
	// Customer is the shop's own id for the card's owner.
	Customer  string    `json:"customer"`
	Token     string    `json:"token"`
	Brand     string    `json:"brand,omitempty"`
	Masked    string    `json:"masked,omitempty"`
	CreatedAt time.Time `json:"created_at"`
}

// CardToSave is a card that the buyer saved on the gateway's page and that has not been stored; else nil.
func (p *Payment) CardToSave() *Card {
	if !p.SaveCard && p.Terms == nil {
		return nil
	}
	for _, t := range p.Transactions {
		if t.Token != "" && t.State.HoldsMoney() && !slices.Contains(p.CardsSaved, t.ID) {
			p.CardsSaved = append(p.CardsSaved, t.ID)
			return &Card{Account: p.Account, Mode: p.Mode, Customer: p.Customer, Token: t.Token, Brand: t.Details[DetailBrand], Masked: t.Details[DetailCard]}
		}
	}
	return nil
}
