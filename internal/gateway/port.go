// Package gateway is the port between the service and the gateways. An adapter in a subpackage fills a Port,
// translating between one gateway's package and the model.
package gateway

import (
	"context"
	"net/http"
	"net/netip"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Port is what one account can do. Only Page is required.
type Port struct {
	Traits
	Page Page
}

// Traits are the facts in which gateways differ.
type Traits struct {
	// Title is the name that buyers know.
	Title string
	// Country is an ISO 3166 code, for formats and time zone.
	Country string
	// Proofs are those that the account may use, the default first.
	Proofs []Proof
	// Senders are the published sources of notifications.
	Senders []netip.Prefix
	// ReusableReference is set where every attempt can have the same reference.
	ReusableReference bool
	// AssumesTax is set where a sale that names no tax is taxed all the same.
	AssumesTax bool
}

// Proof is what makes a notification believed.
type Proof string

// The proofs.
const (
	ProofAddress   Proof = "address"
	ProofSignature Proof = "signature"
)

// Page is a gateway's hosted payment page and the messages that follow from it.
// The Read methods fail with wire.ErrMalformed, wire.ErrSignature or wire.ErrAccount.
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
	Payment   *payment.Payment
	Merchant  string
	Language  payment.Language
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
	Translate func(p *payment.Payment) []payment.Observation
}
