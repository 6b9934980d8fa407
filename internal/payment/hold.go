package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Instruction is our call to capture or void an authorized charge.
type Instruction struct {
	Call
	Charge TransactionID `json:"charge"`
	// Capture is the amount to take; zero for a void.
	Capture money.Amount `json:"capture,omitzero"`
	// Repeatable is set where a second call cannot move money twice, so that an unknown outcome blocks nothing.
	Repeatable bool `json:"repeatable,omitempty"`
}

// IsVoid tells a void from a capture.
func (i Instruction) IsVoid() bool { return i.Capture == money.Amount{} }

func (p *Payment) stillHeld(i Instruction) bool {
	return p.Transaction(KindCharge, i.Charge).isHeld()
}

func (t *Transaction) isHeld() bool {
	return t.Kind == KindCharge && (t.State == StateAuthorized || t.State == StatePending && t.Revocable)
}

// Held is the authorized or deferred charge to capture or void next, or nil. One of the right amount comes first.
func (p *Payment) Held() *Transaction {
	if charge := find(p.Transactions, func(t *Transaction) bool { return t.isHeld() && p.Counts(*t) }); charge != nil {
		return charge
	}
	return find(p.Transactions, (*Transaction).isHeld)
}

// StartCapture marks a capture as being sent. A zero amount means all that is held.
func (p *Payment) StartCapture(amount money.Amount, now time.Time) (Instruction, error) {
	charge := p.Held()
	if p.Status != Authorized && (p.Status != Pending || charge == nil || !p.ManualCapture) {
		return Instruction{}, Conflict("not_authorized", "the payment is %s; only an authorized one can be captured", p.Status)
	}
	held := charge.Current()
	if amount == (money.Amount{}) {
		amount = held
	}
	if amount.Minor() > held.Minor() {
		return Instruction{}, Invalid("amount", "is more than the %s authorized", held)
	}
	return p.instruct(Instruction{Charge: charge.ID, Capture: amount}, now)
}

// StartVoid marks a void of the held charge as being sent.
func (p *Payment) StartVoid(now time.Time) (Instruction, error) {
	charge := p.Held()
	if charge == nil {
		return Instruction{}, Conflict("not_authorized", "the payment is %s and has no authorization to void", p.Status)
	}
	return p.instruct(Instruction{Charge: charge.ID}, now)
}

func (p *Payment) instruct(instruction Instruction, now time.Time) (Instruction, error) {
	earlier := find(p.Instructions, func(i *Instruction) bool { return i.Charge == instruction.Charge && i.inFlight() })
	if earlier != nil && earlier.Repeatable && earlier.Stage == StageUnknown {
		earlier.Stage = StageFailed
	} else if earlier != nil {
		return Instruction{}, Conflict("operation_in_progress", "an earlier capture or void of this charge has not finished; wait for its result")
	}
	if len(p.Instructions) >= MaxAttempts {
		return Instruction{}, Conflict("too_many_attempts", "the payment has had %d captures and voids; use the gateway's panel", MaxAttempts)
	}
	instruction.Call = Call{Stage: StageSending, SentAt: now}
	p.Instructions, p.changed = append(p.Instructions, instruction), true
	return instruction, nil
}

// EndInstruction records the reply to a capture or void.
func (p *Payment) EndInstruction(sent Instruction, reply Reply, now time.Time) {
	p.Observe(now, reply.Observations...)
	instruction := findLast(p.Instructions, func(i *Instruction) bool { return i.Charge == sent.Charge && i.SentAt.Equal(sent.SentAt) })
	if reply.Stage == StageQueued {
		reply.Stage, instruction.SentAt = StageFailed, time.Time{}
	}
	p.end(&instruction.Call, reply)
}

// InstructionFailure says why the last capture or void of a charge certainly did nothing, if that is so.
func (p *Payment) InstructionFailure(charge TransactionID) (why string, failed bool) {
	last := findLast(p.Instructions, func(i *Instruction) bool { return i.Charge == charge })
	return last.Failure, last.Stage == StageFailed
}

func (p *Payment) carriedOut(i Instruction) bool {
	state := p.Transaction(KindCharge, i.Charge).State
	return i.IsVoid() && state == StateVoided || !i.IsVoid() && state == StateApproved
}

// noteRefusals ends an instruction that the gateway took, and refused later.
func (p *Payment) noteRefusals(seen Observation) {
	for _, id := range seen.Refusals {
		if slices.Contains(p.Refusals, id) {
			continue
		}
		p.Refusals = append(p.Refusals, id)
		if open := find(p.Instructions, func(i *Instruction) bool { return i.Charge == seen.ID && i.inFlight() }); open != nil {
			open.Stage, open.Failure, p.changed = StageFailed, "the gateway refused it", true
		}
	}
}

// captureRefused reports whether the gateway refused the last capture of a charge that it still holds. The charge
// stays authorized, since another capture may yet succeed.
func (p *Payment) captureRefused(charge Transaction) bool {
	last := findLast(p.Instructions, func(i *Instruction) bool { return i.Charge == charge.ID })
	return charge.State == StateAuthorized && last != nil && !last.IsVoid() && last.Stage == StageFailed && !last.SentAt.IsZero()
}
