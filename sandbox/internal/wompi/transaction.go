package wompi

import (
	"cmp"
	"fmt"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

type status string

const (
	pending   status = "PENDING"
	approved  status = "APPROVED"
	declined  status = "DECLINED"
	errored   status = "ERROR"
	voided    status = "VOIDED"
	cancelled status = "CANCELLED" // refunds only
)

// statuses shows an expired voucher as declined: Wompi has no status for it.
var statuses = map[sim.State]status{
	sim.StatePending: pending, sim.StateApproved: approved, sim.StateVoided: voided,
	sim.StateDeclined: declined, sim.StateExpired: declined,
}

type transaction struct {
	checkout           *checkout
	entry              *sim.Entry
	means              means
	problem            string // why it ended as ERROR, if it did
	created, finalized time.Time
	refunded           int64

	// The API and events give these. They differ from the ledger's only when points pay a part.
	shownAmount    int64
	shownReference string
}

// start makes a pending transaction for all or part of the checkout's amount.
func (c *checkout) start(paidWith means, amount int64, shownReference string) *transaction {
	t := &transaction{checkout: c, means: paidWith, created: c.core.Now(), shownAmount: amount, shownReference: shownReference}
	id := fmt.Sprintf("%d-%d-%d", merchantID, t.created.Unix(), c.nextSerial())
	line := c.Checkout
	line.Amount = amount
	t.entry = c.core.Charge(id, line, sim.StatePending, t.finalize)
	t.entry.Reverse = t.reverse
	c.transactions[id] = t
	c.history = append(c.history, t)
	c.byReference[shownReference] = append(c.byReference[shownReference], t)
	return t
}

func (c *checkout) hasCents() bool { return c.Amount%100 != 0 }

// verdict is how a transaction ends.
type verdict struct {
	state   sim.State
	problem string // set for ERROR, which the ledger shows as declined
}

var (
	undecided = verdict{state: sim.StatePending}
	approval  = verdict{state: sim.StateApproved}
	refusal   = verdict{state: sim.StateDeclined}
	noCents   = breakdown("El método de pago escogido no soporta montos con centavos")
)

func breakdown(problem string) verdict { return verdict{sim.StateDeclined, problem} }

// try pays the whole amount. Wompi takes an amount with cents this far, and only then fails it.
func (c *checkout) try(paidWith means, v verdict) {
	if c.hasCents() {
		v = noCents
	}
	c.last = c.start(paidWith, c.Amount, c.Reference)
	c.last.decide(v)
}

// decide leaves alone a transaction that something else has settled first.
func (t *transaction) decide(v verdict) {
	if v != undecided && t.entry.Waiting() {
		t.problem = v.problem
		t.entry.Settle(v.state)
	}
}

func (t *transaction) finalize() {
	t.finalized = t.checkout.core.Now()
	t.announce()
}

func (t *transaction) status() status {
	if t.problem != "" {
		return errored
	}
	return statuses[t.entry.State]
}

func (t *transaction) failed() bool { return statuses[t.entry.State] == declined }

func (t *transaction) allowsRetry() bool {
	return t.failed() && t.checkout.core.Now().Sub(t.finalized) < retryWindow
}

func (t *transaction) email() string {
	return cmp.Or(t.checkout.form.Get("customer-data:email"), "buyer@example.com")
}

// describe gives the members that events and the API share.
func (t *transaction) describe() object {
	f := t.checkout.form
	message, finalized := t.problem, ""
	if t.status() == declined {
		message = cmp.Or(t.means.declineMessage, "La transacción fue rechazada (Sandbox)")
	}
	if !t.finalized.IsZero() {
		finalized = t.finalized.Format(timeLayout)
	}
	return object{
		"id": t.entry.ID, "created_at": t.created.Format(timeLayout), "finalized_at": orNull(finalized),
		"amount_in_cents": t.shownAmount, "reference": t.shownReference, "currency": currency,
		"customer_email":      t.email(),
		"customer_data":       object{"full_name": orNull(f.Get("customer-data:full-name"))},
		"payment_method_type": t.means.kind, "payment_method": t.means.object(),
		"status": t.status(), "status_message": orNull(message), "redirect_url": orNull(f.Get("redirect-url")),
		"shipping_address": nil, "payment_source_id": nil, "payment_link_id": nil,
	}
}
