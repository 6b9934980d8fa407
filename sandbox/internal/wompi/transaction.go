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

// card is what is kept of a card.
type card struct{ brand, bin, lastFour string }

func keep(c sim.Card) *card { return &card{c.Brand(), c.Number[:6], c.Number[len(c.Number)-4:]} }

type transaction struct {
	checkout           *checkout
	entry              *sim.Entry
	card               *card  // nil for cash
	problem            string // why it ended as ERROR, if it did
	created, finalized time.Time
	refunded           int64
}

// try makes a transaction. Wompi takes an amount with cents this far, and only then fails it.
func (c *checkout) try(paidWith *card, state sim.State, problem string) {
	if c.Amount%100 != 0 {
		state, problem = sim.StateDeclined, "El método de pago escogido no soporta montos con centavos"
	}
	t := &transaction{checkout: c, card: paidWith, problem: problem, created: c.core.Now()}
	id := fmt.Sprintf("%d-%d-%d", merchantID, t.created.Unix(), c.nextSerial())
	t.entry = c.core.Charge(id, c.Checkout, sim.StatePending, t.finalize)
	t.entry.Reverse = t.reverse
	c.last, c.transactions[id] = t, t
	c.byReference[c.Reference] = append(c.byReference[c.Reference], t)
	if state != sim.StatePending {
		t.entry.Settle(state)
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

// describe gives the members that events and the API share.
func (t *transaction) describe() object {
	f := t.checkout.form
	method := object{"type": "BANCOLOMBIA_COLLECT"}
	if c := t.card; c != nil {
		method = object{"type": "CARD", "installments": 1, "extra": object{
			"bin": c.bin, "name": c.brand + "-" + c.lastFour, "brand": c.brand, "card_type": "CREDIT", "last_four": c.lastFour,
		}}
	}
	message, finalized := t.problem, ""
	if t.status() == declined {
		message = "La transacción fue rechazada (Sandbox)"
	}
	if !t.finalized.IsZero() {
		finalized = t.finalized.Format(timeLayout)
	}
	return object{
		"id": t.entry.ID, "created_at": t.created.Format(timeLayout), "finalized_at": orNull(finalized),
		"amount_in_cents": t.entry.Amount, "reference": t.entry.Reference, "currency": currency,
		"customer_email":      cmp.Or(f.Get("customer-data:email"), "buyer@example.com"),
		"customer_data":       object{"full_name": orNull(f.Get("customer-data:full-name"))},
		"payment_method_type": method["type"], "payment_method": method,
		"status": t.status(), "status_message": orNull(message), "redirect_url": orNull(f.Get("redirect-url")),
		"shipping_address": nil, "payment_source_id": nil, "payment_link_id": nil,
	}
}
