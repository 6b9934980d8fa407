package payment

import (
	"cmp"
	"slices"
	"time"
)

// guessedAttempts is how many attempts a buyer is taken to have made, at most, after a backup.
const guessedAttempts = 5

// RecordRestore allows for what may have happened after the backup that the payment came from was made.
func (p *Payment) RecordRestore(reusableReference bool, now time.Time) {
	for i := range p.Refunds {
		if r := &p.Refunds[i]; r.Stage == StageQueued {
			r.Call = Call{Stage: StageUnknown, SentAt: now}
			p.changed = true
		}
	}
	if p.Status.AwaitsMoney() {
		p.PromptQuery(now)
	}
	if f := &p.FollowUp; p.Status.Payable() && !p.IsRecurrence() {
		f.FromBackup = true
		f.Adopted = true
		f.LastAnswerAt = time.Time{}
		f.PossibleReferences = nil
		for i := 0; i < guessedAttempts && !reusableReference; i++ {
			f.PossibleReferences = append(f.PossibleReferences, p.referenceOf(len(p.Attempts)+1+i))
		}
	}
}

// MayBePaidUnseen reports whether the gateway must be asked before an attempt. A shop that names the reference of an
// order knows of its forms, and may show another without waiting.
func (p *Payment) MayBePaidUnseen(method Method) bool {
	f := p.FollowUp
	return f.Adopted && f.CanQuery() && f.LastAnswerAt.IsZero() && (f.FromBackup || method != MethodHosted)
}

// Beside is what is stored beside a payment's document, and what one put back from a backup may lack.
type Beside struct {
	References []string
	PaidAt     time.Time
	// Paid and Refunded are in minor units.
	Paid, Refunded int64
}

// RecordPutBack is RecordRestore for one payment, whose damaged document has been replaced.
func (p *Payment) RecordPutBack(beside Beside, reusableReference bool, now time.Time) {
	p.RecordRestore(reusableReference, now)
	for _, reference := range beside.References {
		if !slices.Contains(p.References(), reference) {
			p.FollowUp.PossibleReferences = append(p.FollowUp.PossibleReferences, reference)
		}
	}
	p.PaidAt = cmp.Or(p.PaidAt, beside.PaidAt)
	p.changed = true
	p.PromptQuery(now)
}

// IsBehind reports a settled document that lacks a sale or a refund which its row knows of.
func (p *Payment) IsBehind(beside Beside) bool {
	saleFellThrough := p.hasCharge(StateVoided, StateCaptureFailed)
	return p.Paid.Minor() < beside.Paid && !saleFellThrough || p.Refunded.Minor() < beside.Refunded
}
