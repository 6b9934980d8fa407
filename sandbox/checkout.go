package sandbox

import (
	"context"
	"errors"
	"net/url"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Checkout is a payment form that a gateway has accepted.
type Checkout struct {
	ID      string
	Gateway Gateway
	// Reference is the shop's, such as referenceCode or vads_order_id.
	Reference string
	// Amount is in minor units of Currency, which is in ISO 4217 letters.
	Amount   int64
	Currency string
}

// FormError says why a gateway refuses a form.
type FormError struct {
	// Code is the gateway's own, if it publishes any.
	Code string
	// Problem gives the value of Field and the rule that it breaks.
	Field, Problem string
	// SignedText is set for a bad signature: what should have been signed, with the key masked.
	SignedText string
}

func (e *FormError) Error() string { return (*sim.FormError)(e).Error() }

// Open does what a browser does with a payment form: it posts fields to action,
// or with nil fields gets action as a redirect URL. Only the path and query of
// action count; its host is never dialled. A refused form gives a [*FormError].
// Action may also be the URL of a bank, 3-D Secure or voucher page from an API reply.
func (s *Sandbox) Open(ctx context.Context, action string, fields url.Values) (Checkout, error) {
	c, err := s.world.Submit(ctx, action, fields)
	if refused, ok := errors.AsType[*sim.FormError](err); ok {
		err = (*FormError)(refused)
	}
	return Checkout{ID: c.ID, Gateway: Gateway(c.Gateway), Reference: c.Reference, Amount: c.Amount, Currency: c.Currency}, err
}

// Outcome is how a try at paying ends.
type Outcome string

// The outcomes.
const (
	Approve = Outcome(sim.Approve) // a card is approved
	Decline = Outcome(sim.Decline) // a card is declined
	Pending = Outcome(sim.Pending) // the buyer takes a voucher, to pay in cash
	Abandon = Outcome(sim.Abandon) // the buyer cancels
)

// Return is how the browser goes back to the shop. Method and URL are empty if the form named no URL to return to.
type Return struct {
	// Method is GET or POST. For GET, the URL already has the fields in its query.
	Method, URL string
	// Fields is nil if the gateway sends no data back.
	Fields url.Values
}

// Pay makes one try at paying a checkout and says how the browser would go back
// to the shop. After [Decline] a gateway's own page can be paid again.
//
// Izipay's notification has been answered by the time Pay returns. PayU's is
// sent in the background: see [Sandbox.Flush].
func (s *Sandbox) Pay(ctx context.Context, checkoutID string, outcome Outcome) (Return, error) {
	view, err := s.world.Choose(ctx, checkoutID, sim.Outcome(outcome))
	if err != nil {
		return Return{}, err
	}
	return Return(view.Return), nil
}
