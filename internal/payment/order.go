package payment

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// Order is what the shop asked for.
type Order struct {
	Reference     string            `json:"reference"`
	Amount        money.Amount      `json:"amount"`
	Tax           *Tax              `json:"tax,omitempty"`
	Description   string            `json:"description,omitempty"`
	Buyer         Buyer             `json:"buyer,omitzero"`
	Shipping      Shipping          `json:"shipping,omitzero"`
	Items         []Item            `json:"items,omitempty"`
	Language      Language          `json:"language,omitempty"`
	ReturnURL     string            `json:"return_url,omitempty"`
	Metadata      map[string]string `json:"metadata,omitempty"`
	ManualCapture bool              `json:"manual_capture,omitempty"`
	ExpiresAt     time.Time         `json:"expires_at"`
	// Methods limits the gateway's page to these, in the gateway's own codes.
	Methods []string `json:"methods,omitempty"`
	// CaptureDelay is in days; nil leaves it to the gateway's settings.
	CaptureDelay *int   `json:"capture_delay,omitempty"`
	Plan         *Plan  `json:"plan,omitempty"`
	Terms        *Terms `json:"terms,omitempty"`
	// SaveCard has the gateway's page keep the buyer's card, for the shop's Customer.
	SaveCard bool   `json:"save_card,omitempty"`
	Customer string `json:"customer,omitempty"`
}

// Plan has the gateway collect the amount in parts, the first now.
type Plan struct {
	Count      int `json:"count"`
	PeriodDays int `json:"period_days"`
	// First is zero for an even share.
	First money.Amount `json:"first,omitzero"`
}

// Language is one in which buyers' pages exist.
type Language string

// The languages.
const (
	Spanish    Language = "es"
	English    Language = "en"
	Portuguese Language = "pt"
)

// Languages lists them all.
var Languages = []Language{Spanish, English, Portuguese}

// Tax is included in the amount. An exempt sale has zero in both.
type Tax struct {
	Amount money.Amount `json:"amount"`
	Base   money.Amount `json:"base"`
}

// Item is a cart line.
type Item struct {
	Name     string `json:"name"`
	Quantity int    `json:"quantity"`
	// Amount is the price of one unit, and negative for a discount.
	Amount money.Amount `json:"amount"`
	// Measure is a quantity that is no count, such as "0.5". Quantity is then 1, and Amount the line's total.
	Measure string `json:"measure,omitempty"`
}
