package gateway

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Querier asks the gateway about a payment.
type Querier interface {
	// Query returns what it learned even with an error.
	Query(ctx context.Context, p *payment.Payment) ([]payment.Observation, error)
	// Ping tries the credentials, and then a query. If only the query is refused, the error matches ErrQueriesBarred.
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
	// Offer describes a method, whether or not the account lists it.
	Offer(method payment.Method) (offer Offer, known bool)
	// Prepare checks a charge and returns the call that sends it. It marks the attempt if its step is to be delivered.
	Prepare(ctx context.Context, checkout Checkout, attempt *payment.Attempt, with Instrument) (Send, error)
}

// Send makes one call that moves money. Like Refund and CaptureOrVoid, it returns a wire.ErrRefused for a refusal that a
// query can confirm, Failed for one that is certain, and Unknown for one that no query could confirm.
type Send func(context.Context) (payment.Reply, error)

// Refunder gives money back.
type Refunder interface {
	// AllowRefund applies the gateway's rules to a refund just added to the payment, and says when it may be sent.
	AllowRefund(p *payment.Payment, refund payment.Refund) (notBefore time.Time, err error)
	Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error)
}

// Capturer captures and voids authorizations.
type Capturer interface {
	// AllowCaptureOrVoid applies the gateway's rules.
	AllowCaptureOrVoid(p *payment.Payment, operation payment.CaptureOrVoid) error
	CaptureOrVoid(ctx context.Context, p *payment.Payment, operation payment.CaptureOrVoid) (payment.Reply, error)
}

// Closer closes a canceled payment's open links and unpaid vouchers.
type Closer interface {
	// Close may be repeated. It returns what it learned of the vouchers even with an error.
	Close(ctx context.Context, p *payment.Payment) ([]payment.Observation, error)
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
