package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// A buyer can post the signature of their own return as a notification, padded and as often as they like. These bound
// what that stores.
const (
	// maxKeptSize is several times a real message.
	maxKeptSize = 32 << 10
	// Past either of these, a payment keeps only the messages that change it, cut to maxLateSize.
	maxMessages     = 1000
	maxMessageBytes = 512 << 10
	maxLateSize     = 8 << 10

	maxSignedHeader = 1 << 10
)

// news is how much a message told that was not known.
type news int

const (
	noNews news = iota
	someNews
	moneyNews
)

func newsOf(seen payment.Observation) news {
	if seen.State.HoldsMoney() {
		return moneyNews
	}
	return someNews
}

func (e *edit) messagesAreSpent() bool {
	return e.Messages >= maxMessages || e.MessageBytes >= maxMessageBytes
}

// keepMessage stores a message with the payment's change.
func (e *edit) keepMessage(message *store.Notification, told news) {
	if e.messagesAreSpent() && told == noNews && !e.Changed() {
		return
	}
	message.Payment = e.ID
	kept := *message
	if e.messagesAreSpent() {
		kept.CutTo(maxLateSize)
	} else if told != moneyNews {
		kept.CutTo(maxKeptSize)
	}
	e.Messages++
	e.MessageBytes += kept.Size()
	e.change.Message = &kept
}

// keepUnmatched stores an authentic message that names no payment, once for each signature.
func (s *engine) keepUnmatched(ctx context.Context, message *store.Notification, signature string) error {
	kept := *message
	kept.Signature = signature
	kept.CutTo(maxKeptSize)
	if signature != "" && !message.IsStored() {
		defer s.unmatched.Lock(signature)()
		if has, err := s.env.Store.HasUnmatched(ctx, kept.Account, signature); has || err != nil {
			return err
		}
	}
	return s.env.Store.Commit(&store.Change{Message: &kept}, s.env.Now())
}

// signedHeaders picks those that any of the gateways signs.
func signedHeaders(message gateway.Message, drivers ...gateway.Driver) map[string]string {
	headers := map[string]string{}
	for _, driver := range drivers {
		for _, name := range driver.SignedHeaders {
			if value := message.Header.Get(name); value != "" && len(value) <= maxSignedHeader {
				headers[name] = value
			}
		}
	}
	return headers
}
