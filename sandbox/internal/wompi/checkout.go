package wompi

import (
	"net/url"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	approvedCard = "4242424242424242"
	declinedCard = "4111111111111111"

	// retryWindow is how long a buyer has for another try after a failure.
	retryWindow = 3 * time.Minute
)

// checkout is a visit to the payment page, or a direct request. It has no transaction until the buyer pays.
type checkout struct {
	*simulator
	sim.Checkout
	form      form
	last      *transaction
	abandoned bool
}

func (s *simulator) Open(fields url.Values) (sim.Session, error) {
	f, err := readForm(fields, s.core.Now())
	if err != nil {
		return nil, err
	}
	reference := f.Get("reference")
	if s.used(reference) {
		return nil, f.refuse("reference", "has already been used")
	}
	return s.newCheckout(f), nil
}

func (s *simulator) newCheckout(f form) *checkout {
	return &checkout{simulator: s, form: f, Checkout: sim.Checkout{
		ID: sim.NewCheckoutID(), Gateway: Gateway, Reference: f.Get("reference"), Amount: f.amount, Currency: currency,
	}}
}

func (s *simulator) used(reference string) bool {
	tries := s.byReference[reference]
	if len(tries) == 0 {
		return false
	}
	return !tries[len(tries)-1].allowsRetry() || slices.ContainsFunc(tries, func(t *transaction) bool { return !t.failed() })
}

func (c *checkout) View() sim.View {
	view := sim.View{Checkout: c.Checkout, Buyer: c.form.Get("customer-data:full-name"), Language: "es"}
	view.Closed = c.abandoned || c.form.expired(c.core.Now())
	back := url.Values{"env": {environment}}
	if t := c.last; t != nil {
		back.Set("id", t.entry.ID)
		view.Closed = view.Closed || !t.allowsRetry()
		switch {
		case t.failed():
			view.Outcome, view.Reason = sim.Decline, string(t.status())
		case t.entry.Waiting():
			view.Outcome = sim.Pending
		default:
			view.Outcome = sim.Approve
		}
	} else if view.Closed {
		view.Outcome = sim.Abandon
	}
	view.Return = sim.ReturnByGET(c.form.Get("redirect-url"), back)
	return view
}

func (c *checkout) Choose(outcome sim.Outcome) {
	switch {
	case outcome == sim.Approve && c.usesPoints():
		c.payWithPointsAndNequi()
	case outcome == sim.Approve:
		c.try(keep(sim.Card{Number: approvedCard}), approval)
	case outcome == sim.Decline:
		c.try(c.declinedMeans(), refusal)
	case outcome == sim.Pending && c.usesPoints():
		// The buyer spends the points, and leaves before paying the rest.
		c.redeemHalf().entry.Settle(sim.StateApproved)
	case outcome == sim.Pending:
		c.try(c.pendingMeans(), undecided)
	case outcome == sim.Abandon:
		c.abandoned = true
	}
}

func (c *checkout) PayByCard(typed sim.Card) { c.try(keep(typed), judge(typed, c.core.Now())) }

func judge(card sim.Card, now time.Time) verdict {
	switch {
	case card.Number != approvedCard && card.Number != declinedCard:
		return breakdown("La tarjeta no es una tarjeta de prueba")
	case card.Number == declinedCard || card.Expired(now):
		return refusal
	}
	return approval
}
