package gateway

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// A call that moves money fails with an error that matches wire.ErrNotSent or wire.ErrRefused if it certainly moved
// none. After any other error its outcome is unknown.

// Querier asks the gateway about a payment.
type Querier interface {
	// Query returns what it learned even with an error.
	Query(ctx context.Context, p *payment.Payment) ([]payment.Observation, error)
	// Ping checks the credentials.
	Ping(ctx context.Context) error
}

// Finder is for a gateway whose messages name only a transaction.
type Finder interface {
	// Reference is empty for a transaction that is another account's or has none. It fails if the gateway does not
	// know the transaction, which it may a little later.
	Reference(ctx context.Context, id payment.TransactionID) (string, error)
}

// Charger takes payments without the hosted page.
type Charger interface {
	// Methods falls back on the country's usual ones if the account's own cannot be had.
	Methods(ctx context.Context) []Offer
	Banks(ctx context.Context) ([]Bank, error)
	// Prepare checks a charge and returns the call that sends it.
	Prepare(ctx context.Context, checkout Checkout, reference string, with Instrument) (Send, error)
}

// Send makes one call that moves money.
type Send func(context.Context) (payment.Reply, error)

// Refunder gives money back.
type Refunder interface {
	// AllowRefund applies the gateway's rules to a refund just added to the payment, and says when it may be sent.
	AllowRefund(p *payment.Payment, refund payment.Refund) (notBefore time.Time, err error)
	Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error)
}

// Holder captures and voids authorizations.
type Holder interface {
	// AllowInstruction applies the gateway's rules.
	AllowInstruction(p *payment.Payment, instruction payment.Instruction) error
	Instruct(ctx context.Context, p *payment.Payment, instruction payment.Instruction) (payment.Reply, error)
}

// Tokenizer saves a card from its number.
type Tokenizer interface {
	// SaveCard fills in the card's token, brand and masked number.
	SaveCard(ctx context.Context, card *payment.Card, details CardDetails, owner payment.Buyer) error
}

// CardRemover has the gateway forget a saved card.
type CardRemover interface {
	RemoveCard(ctx context.Context, card payment.Card) error
}

// Subscriber stops the charges that a subscription's first payment started.
type Subscriber interface {
	// StopSubscription also succeeds if they had stopped already.
	StopSubscription(ctx context.Context, id payment.SubscriptionID, token string) error
}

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

// NotSent reports that a call that moves money was not made because of a failure before it, such as a query's.
func NotSent(cause error) error {
	return fmt.Errorf("%w: %s", wire.ErrNotSent, cause.Error())
}

// RefusedWith reports whether the gateway refused a call with one of these HTTP statuses.
func RefusedWith(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*wire.Refusal](err)
	return ok && slices.Contains(statuses, refusal.Status)
}
