package gateway

import (
	"fmt"
	"log/slog"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Offer is a direct method of an account.
type Offer struct {
	Method payment.Method
	// Action is what the buyer does next; empty for cards, which have none.
	Action payment.ActionType
	// Needs are what the buyer must give.
	Needs []Need
	// DocumentTypes go with NeedDocument.
	DocumentTypes []string
	// Min and Max are zero where no limit is known.
	Min, Max   money.Amount
	WholeOnly  bool
	Refundable bool
	Currency   money.Currency
}

// Takes reports whether an amount is within the method's limits.
func (o Offer) Takes(amount money.Amount) bool {
	return amount.Currency() == o.Currency && (amount.Whole() || !o.WholeOnly) &&
		amount.Minor() >= o.Min.Minor() && (o.Max.Minor() == 0 || amount.Minor() <= o.Max.Minor())
}

// Need is a member of an attempt that a method requires.
type Need string

// The needs.
const (
	NeedCard      Need = "card"
	NeedSavedCard Need = "saved_card"
	NeedBank      Need = "bank"
	NeedPerson    Need = "person"
	NeedDocument  Need = "document"
	NeedPhone     Need = "phone"
	NeedOTP       Need = "otp"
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
