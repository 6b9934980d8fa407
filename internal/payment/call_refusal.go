package payment

import (
	"slices"
	"time"
)

// awaitsConfirmation reports a refusal that no query has yet been begun to confirm.
func (c Call) awaitsConfirmation(tried time.Time) bool {
	return !c.RefusedAt.IsZero() && tried.Before(c.RefusedAt)
}

// confirmRefusals fails each refused call of which a whole answer, asked for after the refusal, shows no trace.
func (p *Payment) confirmRefusals(asked time.Time, answer []Observation) {
	// A fault can read as "no such order", and an answer without a charge says nothing of what was done to it.
	leavesOut := func(charge TransactionID) bool {
		return !slices.ContainsFunc(answer, func(seen Observation) bool { return seen.Kind == KindCharge && seen.ID == charge })
	}
	confirm := func(call *Call, mayHaveWorked bool) {
		if call.Stage == StageUnknown && !call.RefusedAt.IsZero() && !asked.Before(call.RefusedAt) && !mayHaveWorked {
			call.Stage = StageFailed
			p.changed = true
		}
	}
	for i := range p.Attempts {
		attempt := &p.Attempts[i]
		confirm(&attempt.Call, attempt.Charge != "")
	}
	for i := range p.Refunds {
		refund := &p.Refunds[i]
		traced := refund.bound() || refund.UnclearTry || p.hasUnlistedRefund(refund.Charge)
		confirm(&refund.Call, traced || leavesOut(refund.Charge))
	}
	for i := range p.CapturesAndVoids {
		operation := &p.CapturesAndVoids[i]
		confirm(&operation.Call, p.carriedOut(*operation) || leavesOut(operation.Charge))
	}
}

// dropRefusal forgets a refusal that the gateway's own records belie.
func (c *Call) dropRefusal() {
	if !c.RefusedAt.IsZero() {
		c.RefusedAt = time.Time{}
		c.Failure = ""
	}
}
