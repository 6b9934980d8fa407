package wompi

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func (t *transaction) remaining() int64 { return t.entry.Amount - t.refunded }

// voidObstacle says why the transaction cannot be voided. It is empty if it can.
func (t *transaction) voidObstacle() string {
	if t.means.kind != cardKind || t.status() != approved || t.refunded > 0 {
		return "only an approved card transaction with no refund can be voided"
	}
	return ""
}

func (t *transaction) void() {
	t.entry.State = sim.StateVoided
	t.announce()
}

// refundObstacle says why the amount cannot be refunded. It is empty if it can.
func (t *transaction) refundObstacle(amount int64) string {
	switch {
	case t.status() != approved:
		return "only an approved transaction can be refunded"
	case t.remaining() == 0 || amount > t.remaining():
		return fmt.Sprintf("only %d cents remain to be refunded", t.remaining())
	}
	return ""
}

// refund returns the refund's id. It sends no event, and the transaction stays APPROVED.
func (t *transaction) refund(amount int64, result status) int64 {
	id, state := t.checkout.nextSerial(), sim.StateDeclined
	if result == approved {
		state = sim.StateApproved
		t.refunded += amount
	}
	t.checkout.core.Reversal(strconv.FormatInt(id, 10), sim.KindRefund, t.entry, amount, func() {}).Settle(state)
	return id
}

// reverse plays the merchant's panel, where giving a whole card payment back is a void.
func (t *transaction) reverse(action sim.Action) error {
	amount := cmp.Or(action.Amount, t.remaining())
	obstacle := t.voidObstacle()
	switch {
	case action.Type != sim.ActionVoid && action.Type != sim.ActionRefund:
		return action.NotAt(Gateway)
	case obstacle == "" && amount == t.entry.Amount:
		t.void()
		return nil
	case action.Type == sim.ActionRefund:
		if obstacle = t.refundObstacle(amount); obstacle == "" {
			t.refund(amount, approved)
			return nil
		}
	}
	return fmt.Errorf("%w: transaction %s: %s", sim.ErrConflict, t.entry.ID, obstacle)
}
