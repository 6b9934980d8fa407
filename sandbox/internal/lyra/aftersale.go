package lyra

import (
	"cmp"
	"fmt"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// refusal is an error of the REST API. The back office meets the same ones.
type refusal struct{ code, message string }

func refuse(code, format string, values ...any) error {
	return &refusal{code, fmt.Sprintf(format, values...)}
}

func (r *refusal) Error() string { return r.code + ": " + r.message }

func (*refusal) Unwrap() error { return sim.ErrConflict }

func (t *transaction) wrongStatus(code, verb string) error {
	return refuse(code, "cannot %s a %s that is %s", verb, t.operation, t.status)
}

// open reports whether the transaction is still on its way to capture.
func (t *transaction) open() bool {
	return t.awaitsCapture() || t.status == toValidate || t.awaitsAuthorisation()
}

func (t *transaction) validate() error {
	if !t.awaitsValidation() {
		return t.wrongStatus("PSP_011", "validate")
	}
	t.release()
	return nil
}

// release lets a validated transaction go on, and the rest of its plan with it.
func (t *transaction) release() {
	for _, part := range append([]*transaction{t}, t.instalments...) {
		switch part.status {
		case toValidate:
			part.set(authorised)
		case waitingToValidate:
			part.set(waiting)
		default:
		}
	}
}

func (t *transaction) cancel() error {
	switch {
	case t.status == cancelled:
		return t.wrongStatus("PSP_105", "cancel")
	case t.status == captured:
		return t.wrongStatus("PSP_075", "cancel")
	case !t.open():
		return t.wrongStatus("PSP_011", "cancel")
	}
	t.set(cancelled)
	return nil
}

func (t *transaction) lowerTo(total int64) error {
	switch {
	case !t.open() || t.operation != debit:
		return t.wrongStatus("PSP_011", "update")
	case total == t.Amount:
		return refuse("PSP_014", "the amount is already %d", total)
	case total > t.Amount:
		return refuse("PSP_020", "amount %d must be below the current %d", total, t.Amount)
	}
	t.Amount = total
	return nil
}

func (t *transaction) refunded() (total int64) {
	for _, back := range t.refunds {
		if back.State == sim.StateApproved {
			total += back.Amount
		}
	}
	return total
}

// refund makes a CREDIT. An amount of zero means all that remains.
func (t *transaction) refund(amount int64) (*transaction, error) {
	remaining := t.Amount - t.refunded()
	switch {
	case t.operation != debit:
		return nil, t.wrongStatus("PSP_011", "refund")
	case t.open():
		return nil, t.wrongStatus("PSP_101", "refund")
	case t.status == cancelled:
		return nil, t.wrongStatus("PSP_105", "refund")
	case t.status != captured:
		return nil, t.wrongStatus("PSP_083", "refund")
	case remaining == 0:
		return nil, refuse("PSP_104", "the transaction is already fully refunded")
	case amount > remaining:
		return nil, refuse("PSP_510", "amount %d is over the %d that remains", amount, remaining)
	}
	amount = cmp.Or(amount, remaining)
	back := t.order.followUp(amount, t.Currency).add(&transaction{
		Entry:     t.order.shop.core.Reversal(sim.RandomHex(16), sim.KindRefund, t.Entry, amount, nil),
		operation: credit, means: t.means, verdict: noShift,
	})
	back.set(authorised)
	t.refunds = append(t.refunds, back)
	return back, nil
}

// giveBack refunds a captured payment, and voids or lowers one that is not. It returns the transaction to report.
func (t *transaction) giveBack(amount int64) (*transaction, error) {
	switch {
	case !t.open() || t.operation != debit:
		return t.refund(amount)
	case amount == 0 || amount == t.Amount:
		return t, t.cancel()
	}
	return t, t.lowerTo(t.Amount - amount)
}

func (t *transaction) failCapture() error {
	if t.status != authorised {
		return t.wrongStatus("PSP_011", "fail the capture of")
	}
	t.set(captureFailed)
	return nil
}

// reverse carries out an action as the back office or the batch would, and notifies.
func (t *transaction) reverse(action sim.Action) (err error) {
	changed, cause := t, fromBackOffice
	switch action.Type {
	case sim.ActionRefund:
		changed, err = t.giveBack(action.Amount)
	case sim.ActionVoid:
		err = t.cancel()
	case sim.ActionRaise:
		err = t.raise(action.Amount)
	case sim.ActionFailCapture:
		cause, err = fromBatch, t.failCapture()
	default:
		err = action.NotAt(Gateway)
	}
	if err == nil {
		changed.notify(cause)
	}
	return err
}
