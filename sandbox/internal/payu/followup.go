package payu

import (
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// followUp makes a capture, void or refund that the API asks for.
func (s *simulator) followUp(r *request) (*transaction, error) {
	sent := &r.Transaction
	kind := transactionType(sent.Type)
	parent, err := s.parentOf(sent)
	if err != nil {
		return nil, err
	}
	o := parent.order
	amount := o.captured()
	if part, given := sent.AdditionalValues["TX_VALUE"]; kind == partialRefund || kind == capture && given {
		if amount, err = o.readPart(part); err != nil {
			return nil, err
		}
	}
	switch kind {
	case capture:
		return o.charge.askCapture(amount)
	case void:
		return o.charge.askVoid()
	default:
		return parent.askRefund(kind, amount)
	}
}

// parentOf finds the charge, or its capture, that a request names.
func (s *simulator) parentOf(sent *transactionRequest) (*transaction, error) {
	if err := allOf(need("order.id", sent.Order.ID), need("parentTransactionId", sent.ParentTransactionID)); err != nil {
		return nil, err
	}
	o, parent := s.orders[string(sent.Order.ID)], s.transactions[string(sent.ParentTransactionID)]
	switch {
	case o == nil:
		return nil, invalid("order.id", sent.Order.ID, "is not an order of this merchant")
	case parent == nil || parent.order != o || parent != o.charge && parent.kind != capture:
		return nil, invalid("parentTransactionId", sent.ParentTransactionID, "is not the payment of this order")
	}
	return parent, nil
}

func (o *order) readPart(part value) (cents, error) {
	amount, ok := parseCents(part.plain())
	switch {
	case !ok || amount == 0 || amount%o.form.centsPerMinorUnit() != 0:
		return 0, invalid("additionalValues.TX_VALUE.value", part.Value, "must be a positive amount in "+o.view.Currency)
	case part.Currency != "" && string(part.Currency) != o.view.Currency:
		return 0, invalid("additionalValues.TX_VALUE.currency", part.Currency, "must be the order's currency, "+o.view.Currency)
	}
	return amount, nil
}

func (t *transaction) askCapture(amount cents) (*transaction, error) {
	if err := t.checkAuthorized(amount); err != nil {
		return nil, err
	}
	return t.finishAuthorization(capture, amount), nil
}

func (t *transaction) askVoid() (*transaction, error) {
	o := t.order
	if isUntouchedSale := t.kind == sale && t.method.isCard() && len(o.takenBack) == 0; isUntouchedSale && o.has(sim.QuirkVoidOfSale) {
		if err := t.checkPaid(t.amount); err != nil {
			return nil, err
		}
		return t.voidAfterReview(), nil
	}
	if err := t.checkAuthorized(t.amount); err != nil {
		return nil, err
	}
	if o.has(sim.QuirkPendingVoid) {
		return t.voidAfterReview(), nil
	}
	return t.finishAuthorization(void, t.amount), nil
}

const errVoidUnderReview = refusal("A void request is already registered for this transaction")

func (o *order) isBeingVoided() bool {
	return slices.ContainsFunc(o.history, func(t *transaction) bool { return t.kind == void && t.pending() })
}

func (t *transaction) checkAuthorized(amount cents) error {
	switch {
	case t.entry.State != sim.StateAuthorized:
		return refusef("Only an open authorization can be captured or voided; the transaction is %s", t.entry.State)
	case t.order.isBeingVoided():
		return errVoidUnderReview
	case amount > t.amount:
		return refusef("The amount %s is more than the %s authorized", amount, t.amount)
	}
	return nil
}

// follow publishes a capture or void that is still to be decided.
func (t *transaction) follow(kind transactionType, amount cents) *transaction {
	next := t.order.newTransaction(kind, t.means, amount, inReview)
	next.parent = t.id
	next.publish()
	return next
}

// finishAuthorization captures or voids, which changes the authorization's own line in the ledger.
func (t *transaction) finishAuthorization(kind transactionType, amount cents) *transaction {
	t.entry.State = sim.StateVoided
	if kind == capture {
		t.entry.State = sim.StateApproved
	}
	t.entry.Amount = t.order.form.minorUnits(amount)
	next := t.follow(kind, amount)
	next.decide(sim.StateApproved)
	next.confirm()
	return next
}

// voidAfterReview declines the void if an action has settled the charge in the meantime.
func (t *transaction) voidAfterReview() *transaction {
	asked, stateThen := t.follow(void, t.amount), t.entry.State
	t.order.core.At(asked.created.Add(reviewTime), func() {
		if t.entry.State == stateThen {
			t.entry.State = sim.StateVoided
			asked.decide(sim.StateApproved)
		} else {
			asked.decide(sim.StateDeclined)
		}
		asked.confirm()
	})
	return asked
}
