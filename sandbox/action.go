package sandbox

import (
	"context"

	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Action is something that happens to a transaction at the gateway.
type Action struct {
	Type ActionType
	// Amount is in minor units. Zero means the whole transaction.
	Amount int64

	_ extensible
}

// ActionType names an [Action].
type ActionType string

// The actions that settle a whole pending or authorized transaction.
const (
	ActionApprove = ActionType(sim.ActionApprove)
	ActionDecline = ActionType(sim.ActionDecline)
	ActionExpire  = ActionType(sim.ActionExpire)
)

// The actions that take a charge back. With no Amount, a refund or a dispute is
// for all that remains.
const (
	ActionRefund      = ActionType(sim.ActionRefund)      // made in the gateway's panel, and approved at once
	ActionVoid        = ActionType(sim.ActionVoid)        // releases an authorization, or an uncaptured Izipay payment
	ActionDispute     = ActionType(sim.ActionDispute)     // opens a pending chargeback
	ActionLoseDispute = ActionType(sim.ActionLoseDispute) // approves the chargeback
	ActionWinDispute  = ActionType(sim.ActionWinDispute)  // declines the chargeback
	ActionFailCapture = ActionType(sim.ActionFailCapture) // fails the capture of an authorised Izipay payment
)

// ActionRaise adds Amount, which may be up to 99% of the total, to an Izipay
// payment that is PRE_AUTHORISED: see [QuirkPreAuthorization]. It works once.
const ActionRaise = ActionType(sim.ActionRaise)

// Act makes something happen to a transaction at the gateway, which notifies
// the shop as the real one would.
func (s *Sandbox) Act(ctx context.Context, transactionID string, action Action) error {
	return s.world.Act(ctx, transactionID, sim.Action{Type: sim.ActionType(action.Type), Amount: action.Amount})
}

// RunCaptureBatch captures Izipay's authorised payments and refunds whose
// capture date has come, without waiting the usual 12 hours. It notifies nobody.
func (s *Sandbox) RunCaptureBatch(ctx context.Context) error {
	return lyra.Office{World: s.world}.RunCaptureBatch(ctx)
}

// RunSubscription makes the next charge of an Izipay subscription now instead
// of on its date. The id is its vads_subscription.
func (s *Sandbox) RunSubscription(ctx context.Context, id string) error {
	return lyra.Office{World: s.world}.RunSubscription(ctx, id)
}
