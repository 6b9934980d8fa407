package payment

import (
	"slices"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/money"
)

const (
	// CallTimeout is how long a call that moves money may take. PayU quotes 60 seconds at worst.
	CallTimeout = 85 * time.Second
	// lostAfter is when a call still marked as being sent is known to have been cut off.
	lostAfter = CallTimeout + 15*time.Second
	// giveUpAfter is when a charge that the gateway does not know, or a refund that cannot be sent, fails.
	giveUpAfter = 24 * time.Hour
)

// Stage is how far a call that moves money has got.
type Stage string

// The stages. Sending is committed before the call is made, and a call past it is never made again.
const (
	StageQueued    Stage = "queued"
	StageSending   Stage = "sending"
	StageAccepted  Stage = "accepted"
	StageUnknown   Stage = "unknown"
	StageFailed    Stage = "failed"
	StageSucceeded Stage = "succeeded"
)

// Call is our request to move money. It matters only until the gateway's transaction is seen.
type Call struct {
	Stage   Stage     `json:"stage,omitempty"`
	SentAt  time.Time `json:"sent_at,omitzero"`
	Failure string    `json:"failure,omitempty"`
	// RefusedAt is when the gateway refused the call in words that do not prove that nothing moved. The outcome is
	// then unknown until a query shows either the transaction or its absence.
	RefusedAt time.Time `json:"refused_at,omitzero"`
}

// inFlight reports whether the gateway may have the call, and has not finished it.
func (c Call) inFlight() bool {
	return c.Stage == StageSending || c.Stage == StageAccepted || c.Stage == StageUnknown
}

// Reply is how a call ended.
type Reply struct {
	// Stage is accepted, unknown or failed; or queued for a call that certainly never left.
	Stage        Stage
	Failure      string
	Observations []Observation
	// RefusedAt is set, with the unknown stage, for a refusal that a query must confirm.
	RefusedAt time.Time
}

// end leaves alone a call that a query or a person has settled meanwhile.
func (p *Payment) end(call *Call, reply Reply) {
	if call.Stage == StageSending || call.Stage == StageUnknown {
		call.Stage = reply.Stage
		call.Failure = reply.Failure
		call.RefusedAt = reply.RefusedAt
		p.changed = true
	}
}

type openCall struct {
	*Call
	// cause tells the call from the payment's others.
	cause  string
	kind   string
	amount money.Amount
	// leftBehind is set for a charge that can take no money, and that the buyer no longer waits for.
	leftBehind bool
}

// openCalls are those in flight whose transaction has not been seen.
func (p *Payment) openCalls() (calls []openCall) {
	for i := range p.Attempts {
		if a := &p.Attempts[i]; a.Charge == "" && a.inFlight() {
			movedOn := i < len(p.Attempts)-1 || !p.Status.Payable()
			calls = append(calls, openCall{&a.Call, string(a.ID), "charge", p.Amount, a.LostItsStep() && movedOn})
		}
	}
	for i := range p.Refunds {
		if r := &p.Refunds[i]; !r.bound() && r.inFlight() {
			calls = append(calls, openCall{&r.Call, string(r.ID), "refund", r.Amount, false})
		}
	}
	for i := range p.CapturesAndVoids {
		if o := &p.CapturesAndVoids[i]; o.inFlight() && p.awaitsCaptureOrVoid(*o) {
			kind := "capture"
			if o.IsVoid() {
				kind = "cancel"
			}
			calls = append(calls, openCall{&o.Call, string(o.Charge) + "/" + strconv.Itoa(i), kind, o.Capture, false})
		}
	}
	return calls
}

// lostAt is when a call that has not ended becomes an unknown outcome; zero if it never does.
func (c Call) lostAt() time.Time {
	switch c.Stage {
	case StageSending:
		return c.SentAt.Add(lostAfter)
	case StageAccepted:
		return c.SentAt.Add(failableAfter)
	}
	return time.Time{}
}

func (p *Payment) markLostCalls(now time.Time) {
	for _, call := range p.openCalls() {
		if isDue(call.lostAt(), now) {
			call.Stage = StageUnknown
			p.changed = true
		}
	}
}

// EndAttempt records the reply to a direct attempt.
func (p *Payment) EndAttempt(id AttemptID, reply Reply, now time.Time) {
	p.Observe(now, reply.Observations...)
	attempt := find(p.Attempts, func(a *Attempt) bool { return a.ID == id })
	if reply.Stage == StageQueued {
		reply.Stage = StageFailed
		attempt.SentAt = time.Time{}
	}
	if attempt.Action != nil {
		// The answer to this very request hands the step over.
		attempt.Undelivered = false
	}
	p.end(&attempt.Call, reply)
}

// AttemptFailure says why an attempt certainly made no charge, if that is so.
func (p *Payment) AttemptFailure(id AttemptID) (why string, failed bool) {
	attempt := find(p.Attempts, func(a *Attempt) bool { return a.ID == id })
	return attempt.Failure, attempt.Stage == StageFailed && attempt.Charge == ""
}

// Confirming reports whether the buyer may have paid, and must wait to know.
func (p *Payment) Confirming() bool {
	return p.awaitsProof() || p.awaitsLead() || slices.ContainsFunc(p.Attempts, Attempt.mayHaveCharged)
}
