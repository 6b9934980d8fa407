package sim

import (
	"context"
	"fmt"
	"slices"
)

// ActionType names something that happens to a transaction at the gateway.
type ActionType string

// The actions that settle a waiting transaction.
const (
	ActionApprove ActionType = "approve"
	ActionDecline ActionType = "decline"
	ActionExpire  ActionType = "expire"
)

// The actions that take a charge back, which each simulator carries out in its own way.
const (
	ActionRefund      ActionType = "refund"
	ActionVoid        ActionType = "void"
	ActionDispute     ActionType = "dispute"
	ActionLoseDispute ActionType = "lose_dispute"
	ActionWinDispute  ActionType = "win_dispute"
	ActionFailCapture ActionType = "fail_capture"
)

// ActionRaise adds to a pre-authorised payment.
const ActionRaise ActionType = "raise"

// Action is something that happens to a transaction at the gateway.
type Action struct {
	Type   ActionType `json:"type"`
	Amount int64      `json:"amount"` // in minor units; zero means the whole transaction
}

// NotAt reports that a gateway has no such action.
func (a Action) NotAt(gateway Gateway) error {
	return fmt.Errorf("%w: type %q does not apply at %s", ErrInvalid, a.Type, gateway)
}

var settledBy = map[ActionType]State{
	ActionApprove: StateApproved,
	ActionDecline: StateDeclined,
	ActionExpire:  StateExpired,
}

// gatewayActions are those that Entry.Reverse carries out.
var gatewayActions = []ActionType{ActionRefund, ActionVoid, ActionDispute, ActionLoseDispute, ActionWinDispute, ActionFailCapture, ActionRaise}

// Act applies an action to a transaction.
func (w *World) Act(ctx context.Context, id string, action Action) error {
	state, settles := settledBy[action.Type]
	if !settles && !slices.Contains(gatewayActions, action.Type) {
		return fmt.Errorf("%w: type %q must be approve, decline, expire, refund, void, fail_capture, raise, dispute, lose_dispute or win_dispute", ErrInvalid, action.Type)
	}
	divisible := action.Type == ActionRefund || action.Type == ActionDispute || action.Type == ActionRaise
	return w.change(ctx, func() error {
		e := w.core.byID[id]
		switch {
		case e == nil:
			return fmt.Errorf("%w: transaction %q", ErrNotFound, id)
		case action.Amount < 0 || action.Amount > e.Amount:
			return fmt.Errorf("%w: amount %d must be from 0 to the whole %d", ErrInvalid, action.Amount, e.Amount)
		case !divisible && action.Amount != 0 && action.Amount != e.Amount:
			return fmt.Errorf("%w: amount %d: %s applies to the whole %d", ErrInvalid, action.Amount, action.Type, e.Amount)
		case !settles && e.Reverse == nil:
			return fmt.Errorf("%w: type %q does not apply to a %s at %s", ErrInvalid, action.Type, e.Kind, e.Gateway)
		case !settles:
			return e.Reverse(action)
		case !e.Waiting():
			return fmt.Errorf("%w: cannot %s transaction %s, which is already %s", ErrConflict, action.Type, id, e.State)
		}
		e.Settle(state)
		return nil
	})
}
