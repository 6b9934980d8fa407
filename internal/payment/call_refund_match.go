package payment

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// bound reports whether the refund has been seen at the gateway.
func (r Refund) bound() bool { return r.Transaction != "" || r.Lowered || r.Voided }

// awaited reports whether something that appears at the gateway may be this refund.
func (r Refund) awaited() bool { return !r.bound() && (r.inFlight() || r.Stage == StageSucceeded) }

// bindRefund matches by charge and amount, since no gateway echoes our id. That is safe because equal refunds
// of a charge are interchangeable, and because totals come from the transactions and not from the match.
func (p *Payment) bindRefund(seen Observation, now time.Time) {
	refund := find(p.Refunds, func(r *Refund) bool { return r.Transaction == seen.ID })
	if refund == nil {
		refund = p.refundFor(seen, now)
		refund.Assumed = refund.mayPostdate(seen)
	}
	refund.Transaction = seen.ID
	refund.Amount = seen.Amount
	refund.dropRefusal()
	if seen.Parent != "" {
		refund.Charge = seen.Parent
	}
}

// mayPostdate reports whether the shop may have asked for this refund after the gateway had made that one.
func (r Refund) mayPostdate(seen Observation) bool {
	return r.Unchecked && seen.MadeAt.Before(r.CreatedAt)
}

func (r Refund) matches(t Transaction) bool {
	return r.Amount == t.Amount && (t.Parent == "" || t.Parent == r.Charge)
}

func (p *Payment) awaitedRefund(t Transaction) *Refund {
	return find(p.Refunds, func(r *Refund) bool { return r.awaited() && r.matches(t) })
}

// refundFor finds or adds the refund that explains a new transaction. It may be one still queued, which a person who
// tired of waiting made in the panel: sending it too would return the money twice.
func (p *Payment) refundFor(seen Observation, now time.Time) *Refund {
	stands := seen.State == StateApproved || seen.State == StatePending
	// An earlier refund's failure must not free the amount of one that is under way.
	if refund := p.awaitedRefund(seen.Transaction); refund != nil && (stands || !refund.mayPostdate(seen)) {
		return refund
	}
	queued := find(p.Refunds, func(r *Refund) bool { return r.Stage == StageQueued && r.matches(seen.Transaction) })
	if queued == nil || !stands {
		return p.addRefund(now)
	}
	queued.Call = Call{Stage: StageAccepted}
	return queued
}

// acknowledgeRefund notes that the gateway is working on a refund to which it has given no id.
func (p *Payment) acknowledgeRefund(t Transaction) bool {
	refund := p.awaitedRefund(t)
	if refund == nil || refund.Stage != StageUnknown {
		return false
	}
	refund.Stage = StageAccepted
	p.changed = true
	refund.dropRefusal()
	return true
}

// bindReduction explains a lowered or voided charge.
func (p *Payment) bindReduction(charge Transaction, now time.Time) {
	unexplained, left := charge.lowered(), charge.Amount.Minor()
	for _, r := range p.Refunds {
		if r.Charge == charge.ID && r.Lowered {
			unexplained -= r.Amount.Minor()
		}
		if r.Charge == charge.ID && r.bound() && p.refundStatus(r) == RefundSucceeded {
			left -= r.Amount.Minor()
		}
	}
	of := func(minor int64) Transaction {
		return Transaction{Parent: charge.ID, State: StateApproved, Amount: money.New(minor, charge.Amount.Currency())}
	}
	if refund := p.awaitedRefund(of(left)); refund != nil && charge.State == StateVoided {
		refund.Voided = true
		refund.dropRefusal()
	}
	if unexplained > 0 && charge.State == StateApproved {
		refunds := p.awaitedTogether(charge.ID, unexplained)
		if refunds == nil {
			// It was not sent by us, and nothing says when the charge was lowered.
			unsent := p.refundFor(Observation{Transaction: of(unexplained)}, now)
			unsent.Amount = of(unexplained).Amount
			unsent.Charge = charge.ID
			unsent.Assumed = unsent.Unchecked
			refunds = append(refunds, unsent)
		}
		for _, refund := range refunds {
			refund.Lowered = true
			refund.dropRefusal()
		}
	}
}

// awaitedTogether are a charge's first awaited refunds, if they add up to a sum. After a restore there can be several.
func (p *Payment) awaitedTogether(charge TransactionID, minor int64) (refunds []*Refund) {
	for i := range p.Refunds {
		if r := &p.Refunds[i]; r.Charge == charge && r.awaited() {
			refunds, minor = append(refunds, r), minor-r.Amount.Minor()
			if minor == 0 {
				return refunds
			}
		}
	}
	return nil
}

func (p *Payment) addRefund(now time.Time) *Refund {
	p.Refunds = append(p.Refunds, Refund{ID: RefundID(p.childID("ref", len(p.Refunds)+1)), CreatedAt: now})
	return &p.Refunds[len(p.Refunds)-1]
}
