package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// CaptureOrVoid is our call to capture or void an authorized charge.
type CaptureOrVoid struct {
	Call
	Charge TransactionID `json:"charge"`
	// Capture is the amount to take; zero for a void.
	Capture money.Amount `json:"capture,omitzero"`
	// Repeatable is set where a second call cannot move money twice, so that an unknown outcome blocks nothing.
	Repeatable bool `json:"repeatable,omitempty"`
}

// IsVoid tells a void from a capture.
func (i CaptureOrVoid) IsVoid() bool { return i.Capture == money.Amount{} }

func (p *Payment) awaitsCaptureOrVoid(i CaptureOrVoid) bool {
	return p.Transaction(KindCharge, i.Charge).isOpenAuthorization()
}

func (t *Transaction) isOpenAuthorization() bool {
	return t.Kind == KindCharge && (t.State == StateAuthorized || t.State == StatePending && t.Revocable)
}

// OpenAuthorization is the authorized or deferred charge to capture or void next, or nil. One of the right amount comes first.
func (p *Payment) OpenAuthorization() *Transaction {
	if charge := find(p.Transactions, func(t *Transaction) bool { return t.isOpenAuthorization() && p.Counts(*t) }); charge != nil {
		return charge
	}
	return find(p.Transactions, (*Transaction).isOpenAuthorization)
}

// StartCapture marks a capture as being sent. A zero amount means all that is held.
func (p *Payment) StartCapture(amount money.Amount, now time.Time) (CaptureOrVoid, error) {
	charge := p.OpenAuthorization()
	if p.Status != Authorized && (p.Status != Pending || charge == nil || !p.ManualCapture) {
		return CaptureOrVoid{}, Conflict("not_authorized", "the payment is %s; only an authorized one can be captured", p.Status)
	}
	held := charge.Current()
	if amount == (money.Amount{}) {
		amount = held
	}
	if amount.Minor() > held.Minor() {
		return CaptureOrVoid{}, Invalid("amount", "is more than the %s authorized", held)
	}
	return p.startCaptureOrVoid(CaptureOrVoid{Charge: charge.ID, Capture: amount}, now)
}

// StartVoid marks a void of the held charge as being sent.
func (p *Payment) StartVoid(now time.Time) (CaptureOrVoid, error) {
	charge := p.OpenAuthorization()
	if charge == nil {
		return CaptureOrVoid{}, Conflict("not_authorized", "the payment is %s and has no authorization to void", p.Status)
	}
	return p.startCaptureOrVoid(CaptureOrVoid{Charge: charge.ID}, now)
}

func (p *Payment) startCaptureOrVoid(operation CaptureOrVoid, now time.Time) (CaptureOrVoid, error) {
	earlier := find(p.CapturesAndVoids, func(i *CaptureOrVoid) bool { return i.Charge == operation.Charge && i.inFlight() })
	if earlier != nil && earlier.Repeatable && earlier.Stage == StageUnknown {
		earlier.Stage = StageFailed
	} else if earlier != nil {
		return CaptureOrVoid{}, Conflict("operation_in_progress", "an earlier capture or void of this charge has not finished; wait for its result")
	}
	if len(p.CapturesAndVoids) >= MaxAttempts {
		return CaptureOrVoid{}, Conflict("too_many_attempts", "the payment has had %d captures and voids; use the gateway's panel", MaxAttempts)
	}
	operation.Call = Call{Stage: StageSending, SentAt: now}
	p.CapturesAndVoids = append(p.CapturesAndVoids, operation)
	p.changed = true
	return operation, nil
}

// EndCaptureOrVoid records the reply to a capture or void.
func (p *Payment) EndCaptureOrVoid(sent CaptureOrVoid, reply Reply, now time.Time) {
	p.Observe(now, reply.Observations...)
	operation := findLast(p.CapturesAndVoids, func(i *CaptureOrVoid) bool { return i.Charge == sent.Charge && i.SentAt.Equal(sent.SentAt) })
	if reply.Stage == StageQueued {
		reply.Stage = StageFailed
		operation.SentAt = time.Time{}
	}
	p.end(&operation.Call, reply)
}

// CaptureOrVoidFailure says why the last capture or void of a charge certainly did nothing, if that is so.
func (p *Payment) CaptureOrVoidFailure(charge TransactionID) (why string, failed bool) {
	last := findLast(p.CapturesAndVoids, func(i *CaptureOrVoid) bool { return i.Charge == charge })
	return last.Failure, last.Stage == StageFailed
}

func (p *Payment) carriedOut(i CaptureOrVoid) bool {
	state := p.Transaction(KindCharge, i.Charge).State
	return i.IsVoid() && state == StateVoided || !i.IsVoid() && state == StateApproved
}

// noteRefusals ends a capture or void that the gateway took, and refused later.
func (p *Payment) noteRefusals(seen Observation) {
	for _, id := range seen.Refusals {
		if slices.Contains(p.Refusals, id) {
			continue
		}
		p.Refusals = append(p.Refusals, id)
		if open := find(p.CapturesAndVoids, func(i *CaptureOrVoid) bool { return i.Charge == seen.ID && i.inFlight() }); open != nil {
			open.Stage = StageFailed
			open.Failure = "the gateway refused it"
			p.changed = true
		}
	}
}

// captureRefused reports whether the gateway refused the last capture of a charge that it still holds. The charge
// stays authorized, since another capture may yet succeed.
func (p *Payment) captureRefused(charge Transaction) bool {
	last := findLast(p.CapturesAndVoids, func(i *CaptureOrVoid) bool { return i.Charge == charge.ID })
	return charge.State == StateAuthorized && last != nil && !last.IsVoid() && last.Stage == StageFailed && !last.SentAt.IsZero()
}
