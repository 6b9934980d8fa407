package payu

import (
	"cmp"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// order is one accepted form or API charge. Each try at paying it, and each
// capture, void, refund and chargeback, is a transaction.
type order struct {
	*simulator
	id      int64
	form    form
	view    sim.View
	created time.Time

	charge  *transaction   // the last try at paying
	history []*transaction // what queries can show, oldest first
	// takenBack holds the refunds and chargebacks, also those that queries do not show.
	takenBack []*transaction
}

func (s *simulator) newOrder(f form) *order {
	s.lastOrderID++
	o := &order{simulator: s, id: s.lastOrderID, form: f, created: s.core.Now(), view: sim.View{
		Checkout: sim.Checkout{
			ID: sim.NewCheckoutID(), Gateway: Gateway, Reference: f.Get("referenceCode"),
			Amount: f.minorUnits(f.amount), Currency: f.Get("currency"),
		},
		Description: f.Get("description"),
		Buyer:       cmp.Or(f.Get("buyerFullName"), f.Get("payerFullName")),
		Language:    cmp.Or(f.Get("lng"), "es"),
	}}
	s.orders[o.number()] = o
	s.byReference[o.view.Reference] = append(s.byReference[o.view.Reference], o)
	return o
}

func (o *order) number() string { return strconv.FormatInt(o.id, 10) }

// status follows the last try at paying and what has been taken back since.
func (o *order) status() string {
	if o.charge == nil {
		return "NEW"
	}
	var refunded cents
	for _, t := range o.takenBack {
		switch {
		case t.verdict != approved:
		case t.kind == chargeback:
			return "CHARGEBACK"
		default:
			refunded += t.amount
		}
	}
	if refunded > 0 && refunded == o.captured() {
		return "REFUNDED"
	}
	return orderStatuses[o.charge.entry.State]
}

var orderStatuses = map[sim.State]string{
	sim.StatePending: "IN_PROGRESS", sim.StateAuthorized: "AUTHORIZED", sim.StateApproved: "CAPTURED",
	sim.StateDeclined: "DECLINED", sim.StateExpired: "DECLINED", sim.StateVoided: "CANCELLED",
}

// captured is less than the order's amount after a partial capture.
func (o *order) captured() cents { return cents(o.charge.entry.Amount) * o.form.centsPerMinorUnit() }

// result is the view once a try has been made.
func (o *order) result() sim.View {
	view, t := o.view, o.charge
	view.Return = sim.ReturnByGET(o.form.Get("responseUrl"), t.response())
	switch {
	case t.verdict == abandoned:
		view.Outcome = sim.Abandon
	case t.verdict == approved:
		view.Outcome = sim.Approve
	case t.pending():
		view.Outcome = sim.Pending
	default:
		view.Outcome, view.Reason = sim.Decline, t.verdict.name
	}
	return view
}

// voucherLife reads expirationDate on the simulated clock or, if that has
// passed it, on the real one. A date out of range gives the longest life.
func (o *order) voucherLife(longest time.Duration) time.Duration {
	life := o.form.cashExpiry.Sub(o.core.Now())
	if life <= 0 {
		life = time.Until(o.form.cashExpiry)
	}
	if life <= 0 || life > longest {
		return longest
	}
	return life
}
