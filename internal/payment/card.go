package payment

import "time"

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
