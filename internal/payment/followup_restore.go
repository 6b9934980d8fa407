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

// Lost is what is stored beside a payment, and that a document put back from a backup may lack.
type Lost struct {
	References []string
	PaidAt     time.Time
	// Version is that of its last event.
	Version int64
}

// RecordMended is RecordRestore for one payment that was damaged, since its document may be from a backup.
func (p *Payment) RecordMended(lost Lost, now time.Time) {
	const noGuesses = true
	p.RecordRestore(noGuesses, now)
	for _, reference := range lost.References {
		if !slices.Contains(p.References(), reference) {
			p.FollowUp.PossibleReferences = append(p.FollowUp.PossibleReferences, reference)
		}
	}
	p.PaidAt = cmp.Or(p.PaidAt, lost.PaidAt)
	p.Version = max(p.Version, lost.Version)
	p.changed = true
	p.PromptQuery(now)
}
