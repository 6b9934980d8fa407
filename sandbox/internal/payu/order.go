package payu

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// verdict is a transaction's state and response code.
type verdict struct {
	state      sim.State
	code, name string
}

var (
	approved     = verdict{sim.StateApproved, "1", "APPROVED"}
	rejected     = verdict{sim.StateDeclined, "4", "PAYMENT_NETWORK_REJECTED"}
	invalidCard  = verdict{sim.StateDeclined, "7", "INVALID_CARD"}
	expiredCard  = verdict{sim.StateDeclined, "9", "EXPIRED_CARD"}
	abandoned    = verdict{sim.StateDeclined, "19", "ABANDONED_TRANSACTION"}
	fraud        = verdict{sim.StateDeclined, "23", "ANTIFRAUD_REJECTED"}
	expired      = verdict{sim.StateExpired, "20", "EXPIRED_TRANSACTION"}
	inReview     = verdict{sim.StatePending, "15", "PENDING_TRANSACTION_REVIEW"}
	awaitingCash = verdict{sim.StatePending, "25", "PENDING_TRANSACTION_CONFIRMATION"}

	usualVerdict = map[sim.State]verdict{sim.StateApproved: approved, sim.StateDeclined: rejected, sim.StateExpired: expired}
)

const reviewTime = 5 * time.Minute

// order is one accepted form. Each try at paying it is a transaction.
type order struct {
	core *sim.Core
	id   int64
	form form
	view sim.View
	last *transaction
}

type transaction struct {
	*sim.Entry
	order         *order
	method        method
	verdict       verdict
	created       time.Time
	decided       time.Time
	authorization string
}

func newOrder(core *sim.Core, id int64, f form) *order {
	return &order{core: core, id: id, form: f, view: sim.View{
		Checkout: sim.Checkout{
			ID: sim.NewCheckoutID(), Gateway: Gateway, Reference: f.Get("referenceCode"),
			Amount: f.minorUnits(), Currency: f.Get("currency"),
		},
		Description: f.Get("description"),
		Buyer:       cmp.Or(f.Get("buyerFullName"), f.Get("payerFullName")),
		Language:    cmp.Or(f.Get("lng"), "es"),
	}}
}

func (o *order) View() sim.View {
	view := o.view
	t := o.last
	if t == nil {
		return view
	}
	view.Return = sim.ReturnByGET(o.form.Get("responseUrl"), t.response())
	switch {
	case t.verdict == abandoned:
		view.Outcome = sim.Abandon
	case t.State == sim.StateApproved:
		view.Outcome = sim.Approve
	case t.State == sim.StatePending:
		view.Outcome = sim.Pending
	default:
		view.Outcome, view.Reason = sim.Decline, t.verdict.name
	}
	return view
}

func (o *order) Choose(outcome sim.Outcome) {
	card := cardMethod(sim.Card{Number: visa, Holder: o.view.Buyer})
	switch outcome {
	case sim.Approve:
		o.charge(card, approved)
	case sim.Decline:
		o.charge(card, rejected)
	case sim.Abandon:
		o.charge(card, abandoned)
	case sim.Pending:
		o.charge(cashMethod(o.form.country), awaitingCash).settleAfter(o.voucherLife(), expired)
	}
}

// PayByCard runs the fraud check, which the buyer's e-mail address steers, before the card rules.
func (o *order) PayByCard(card sim.Card) {
	method, byCard := cardMethod(card), judgeCard(card, o.core.Now())
	switch cmp.Or(o.form.Get("buyerEmail"), o.form.Get("payerEmail")) {
	case "rejected@payu.com":
		o.charge(method, fraud)
	case "pending_rejected@payu.com":
		o.charge(method, inReview).settleAfter(reviewTime, fraud)
	case "pending_approved@payu.com":
		o.charge(method, inReview).settleAfter(reviewTime, byCard)
	default:
		o.charge(method, byCard)
	}
}

// voucherLife reads expirationDate on the simulated clock or, if that has
// passed it, on the real one. A date out of range gives the longest life.
func (o *order) voucherLife() time.Duration {
	life := o.form.cashExpiry.Sub(o.core.Now())
	if life <= 0 {
		life = time.Until(o.form.cashExpiry)
	}
	if longest := o.form.country.voucherLife; life <= 0 || life > longest {
		return longest
	}
	return life
}

func (o *order) charge(m method, v verdict) *transaction {
	now := o.core.Now()
	t := &transaction{order: o, method: m, verdict: v, created: now, decided: now}
	t.Entry = o.core.Charge(newUUID(), o.view.Checkout, v.state, t.decide)
	o.last = t
	o.view.Closed = v.state != sim.StateDeclined || v == abandoned
	if !t.Waiting() {
		t.decide()
	}
	return t
}

func (t *transaction) settleAfter(d time.Duration, v verdict) {
	t.order.core.At(t.created.Add(d), func() {
		if t.Waiting() {
			t.verdict = v
			t.Settle(v.state)
		}
	})
}

// decide confirms a final state. PayU confirms no other.
func (t *transaction) decide() {
	o := t.order
	t.decided = o.core.Now()
	if t.verdict.state != t.State {
		t.verdict = usualVerdict[t.State]
	}
	if t.verdict == approved {
		t.authorization = fmt.Sprintf("%06d", rand.IntN(1_000_000))
		if o.form.Get("test") == "1" {
			t.authorization = "00000000"
		}
	}
	o.core.Notify(sim.Message{
		Policy: &confirmations, Checkout: o.view.Checkout, URL: o.form.Get("confirmationUrl"),
		Build: func(_ sim.Round, call int) string { return t.confirmation(call).Encode() },
	})
}

func newUUID() string {
	h := sim.RandomHex(16)
	return h[:8] + "-" + h[8:12] + "-4" + h[13:16] + "-a" + h[17:20] + "-" + h[20:]
}
