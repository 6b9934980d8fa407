package payu

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	refundEmbargo = 10 * time.Minute
	reviewTime    = time.Minute // 1 to 3 working days at PayU
)

// askRefund puts a refund that the API asks for under review.
func (t *transaction) askRefund(kind transactionType, amount cents) (*transaction, error) {
	o := t.order
	if err := o.charge.checkRefund(kind, amount); err != nil {
		return nil, err
	}
	if !o.form.isTest() && o.core.Now().Sub(t.decided) < refundEmbargo {
		return nil, refusal("A refund can be requested only from 10 minutes after the payment was approved")
	}
	asked := t.startRefund(kind, amount)
	switch {
	case o.has(sim.QuirkRefundDeclined):
		asked.failsReview = true
		asked.settleAfter(reviewTime, rejected)
	case o.has(sim.QuirkInstantRefund):
		asked.settle(approved)
	default:
		asked.settleAfter(reviewTime, approved)
	}
	return asked, nil
}

// remaining is what has not been taken back and is not frozen.
func (o *order) remaining() cents {
	left := o.captured()
	for _, t := range o.takenBack {
		if t.stands() {
			left -= t.amount
		}
	}
	return left
}

func (t *transaction) stands() bool { return t.pending() || t.verdict == approved }

func (t *transaction) checkPaid(amount cents) error {
	switch left := t.order.remaining(); {
	case t.entry.State != sim.StateApproved:
		return refusef("Only a captured payment can be taken back; the transaction is %s", t.entry.State)
	case t.order.isBeingVoided():
		return errVoidUnderReview
	case left == 0:
		return refusal("Nothing remains of the payment")
	case amount > left:
		return refusef("The amount %s is more than the %s that remains", amount, left)
	}
	return nil
}

func (t *transaction) checkRefund(kind transactionType, amount cents) error {
	o := t.order
	underReview := func(r *transaction) bool { return r.kind != chargeback && r.pending() }
	partial := func(r *transaction) bool { return r.kind == partialRefund && r.stands() }
	switch {
	case !t.method.refundable:
		return refusef("The payment method %s does not allow refunds", t.method.name)
	case slices.ContainsFunc(o.takenBack, underReview):
		return refusal("A refund request is already registered for this transaction")
	case kind == partialRefund && o.form.country == colombia && slices.ContainsFunc(o.takenBack, partial):
		return refusal("Only one partial refund per order is allowed in Colombia")
	}
	return t.checkPaid(amount)
}

// takeBack starts a refund or a chargeback, which queries do not show yet.
func (t *transaction) takeBack(kind transactionType, line sim.Kind, amount cents, settled func(*transaction)) *transaction {
	o := t.order
	back := o.newTransaction(kind, t.means, amount, inReview)
	back.parent = t.id
	back.entry = o.core.Reversal(back.id, line, o.charge.entry, o.form.minorUnits(amount), func() {
		if back.entry.State != sim.StateApproved {
			back.entry.State = sim.StateDeclined // these do not expire
		}
		back.decide(back.entry.State)
		settled(back)
	})
	o.takenBack = append(o.takenBack, back)
	return back
}

func (t *transaction) startRefund(kind transactionType, amount cents) *transaction {
	return t.takeBack(kind, sim.KindRefund, amount, func(r *transaction) {
		if r.verdict != approved && !r.failsReview {
			r.extras = object{"MANUAL_REFUND": "TRUE"} // without it, a network's decline is not final
		}
		r.publish()
		r.confirm()
	})
}

// reverse does what the merchant can do in PayU's panel, or the buyer at their bank.
func (t *transaction) reverse(action sim.Action) (err error) {
	o := t.order
	amount := cmp.Or(cents(action.Amount)*o.form.centsPerMinorUnit(), o.remaining())
	switch action.Type {
	case sim.ActionRefund:
		kind := partialRefund
		if amount == o.captured() {
			kind = refund
		}
		if err = t.checkRefund(kind, amount); err == nil {
			t.startRefund(kind, amount).settle(approved)
		}
	case sim.ActionVoid:
		if err = t.checkAuthorized(t.amount); err == nil {
			t.finishAuthorization(void, t.amount)
		}
	case sim.ActionDispute:
		err = t.openDispute(amount)
	case sim.ActionLoseDispute:
		err = t.closeDispute(approved)
	case sim.ActionWinDispute:
		err = t.closeDispute(rejected)
	default:
		return action.NotAt(Gateway)
	}
	if err != nil {
		return fmt.Errorf("%w: %s of transaction %s: %w", sim.ErrConflict, action.Type, t.id, err)
	}
	return nil
}
