package gateway

import (
	"fmt"
	"log/slog"

	"github.com/recaudo/recaudo/internal/payment"
)

// Bank is one that buyers can pay from.
type Bank struct {
	Code string `json:"code"`
	Name string `json:"name"`
}

// Instrument is what a direct attempt pays with. It is never stored.
type Instrument struct {
	Method       payment.Method
	Bank         string
	Company      bool
	Phone, OTP   string
	Card         *CardDetails
	SavedCard    *payment.Card
	SecurityCode string
	GooglePay    *GooglePay
	Installments int
	// ThreeDS is nil to let the gateway decide.
	ThreeDS *bool
	Device  Device
}

// GooglePay is a wallet's encrypted card.
type GooglePay struct{ Token, Brand, Holder string }

// Device is the buyer's browser, for fraud checks.
type Device struct{ IP, UserAgent, Cookie, SessionID string }

// CardDetails pass through memory only.
type CardDetails struct {
	Number, Holder          string
	ExpiryYear, ExpiryMonth int
	// Brand is empty to tell it from the number.
	Brand string
	Debit bool
}

// Format hides the card, whatever the verb.
func (CardDetails) Format(f fmt.State, _ rune) { fmt.Fprint(f, "[card]") }

// LogValue hides the card.
func (CardDetails) LogValue() slog.Value { return slog.StringValue("[card]") }
