package mercadopago

import (
	"fmt"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// firstCaseID is above 2^53, like the ids of real chargebacks, so a client that reads one as a float spoils it.
const firstCaseID = 217_000_000_000_000_000

// reverse does what the seller can do in the panel, or the buyer in a dispute.
func (p *payment) reverse(action sim.Action) error {
	amount := cents(action.Amount)
	if p.seller.wholeAmounts && amount%100 != 0 {
		return fmt.Errorf("%w: amount %d must be a multiple of 100 in %s", sim.ErrInvalid, amount, p.seller.currency)
	}
	var refused *refusal
	switch action.Type {
	case sim.ActionRefund:
		_, refused = p.refund(amount, 0)
	case sim.ActionVoid:
		refused = p.cancel()
	case sim.ActionDispute:
		refused = p.openDispute(amount)
	case sim.ActionLoseDispute:
		refused = p.closeDispute(sim.StateApproved)
	case sim.ActionWinDispute:
		refused = p.closeDispute(sim.StateDeclined)
	default:
		return action.NotAt(Gateway)
	}
	if refused != nil {
		return fmt.Errorf("%w: %s of transaction %s: %s", sim.ErrConflict, action.Type, p.entry.ID, refused.message)
	}
	return nil
}

func (p *payment) disputed() bool { return p.chargeback != nil && p.chargeback.Waiting() }

func (p *payment) openDispute(amount cents) *refusal {
	if refused := p.checkTakeBack(amount); refused != nil {
		return refused
	}
	id := p.nextID()
	announce := func() { p.announce(paymentUpdated) }
	p.bankCase = p.has(sim.QuirkChargebackTopic)
	if p.bankCase {
		id += firstCaseID
		announce = func() { p.announceChargeback(id) }
	}
	p.chargeback = p.takeBack(id, sim.KindChargeback, amount, announce)
	announce()
	return nil
}

func (p *payment) closeDispute(chargeback sim.State) *refusal {
	if !p.disputed() {
		return badRequest(0, "no dispute is open")
	}
	p.chargeback.Settle(chargeback)
	return nil
}
