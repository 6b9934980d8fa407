package gateway

import (
	"context"
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/recaudo/recaudo/internal/payment"
)

// Page is a gateway's hosted payment page and the messages that follow from it.
// The Read methods fail with wire.ErrMalformed, wire.ErrSignature or wire.ErrAccount. An Unsigned notice
// that comes with the error is still followed.
type Page interface {
	// Check refuses a payment that the gateway could never take.
	Check(p *payment.Payment) error
	// Start sets the attempt's Action, and its Key if the adapter needs one. It moves no money.
	Start(ctx context.Context, checkout Checkout, attempt *payment.Attempt) error
	ReadNotification(message Message) (Notice, error)
	ReadReturn(message Message) (Notice, error)
}

// Checkout is what a gateway needs to take a payment.
type Checkout struct {
	Payment  *payment.Payment
	Merchant string
	Language payment.Language
	// SavedCard is for a page that can charge one.
	SavedCard *payment.Card
	ReturnURL string
	NotifyURL string
	Now       time.Time
}

// Message is a request from a gateway, or from a browser that a gateway sent back.
type Message struct {
	Query  []byte
	Header http.Header
	Body   []byte
}

// Fields is the body if there is one, and otherwise the query string.
func (m Message) Fields() []byte {
	if len(m.Body) > 0 {
		return m.Body
	}
	return m.Query
}

// Notice is a verified message. Verifying and translating are separate steps, because what a message proves
// depends on the payment that it names.
type Notice struct {
	Reference string
	// Unsigned is set for a message that anyone could have written. It only prompts a query, and has no Translate.
	Unsigned bool
	// Lead is the transaction that a message names without proving it. It joins the payment's FollowUp.Leads, and prompts
	// a query. With no Reference, the account's Finder is asked for one.
	Lead payment.TransactionID
	// Signature is set where a buyer's return can be replayed as a notification. It is the same however it is spelled.
	Signature string
	// Translate is nil for a message that proves nothing, signed or not.
	Translate func(p *payment.Payment) []payment.Observation
}

// SignatureOf gives Notice.Signature, leaving out what a verifier may overlook: letter case, spaces and padding.
func SignatureOf(digest string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, digest)
}
