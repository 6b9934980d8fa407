package payment

import "time"

// guessedAttempts is how many attempts a buyer is taken to have made, at most, after a backup.
const guessedAttempts = 5

// Restored allows for what may have happened after the backup that the payment came from was made.
func (p *Payment) Restored(reusableReference bool, now time.Time) {
	for i := range p.Refunds {
		if r := &p.Refunds[i]; r.Stage == StageQueued {
			r.Call, p.changed = Call{Stage: StageUnknown, SentAt: now}, true
		}
	}
	if p.Status.AwaitsMoney() {
		p.Prompt(now)
	}
	if w := &p.Watch; p.Status.Payable() && !p.IsRecurrence() {
		w.Restored, w.Adopted, w.Answered, w.Guessed = true, true, time.Time{}, nil
		for i := 0; i < guessedAttempts && !reusableReference; i++ {
			w.Guessed = append(w.Guessed, p.referenceOf(len(p.Attempts)+1+i))
		}
	}
}

// MayBePaidUnseen reports whether the gateway must be asked before an attempt. A shop that names the reference of an
// order knows of its forms, and may show another without waiting.
func (p *Payment) MayBePaidUnseen(method Method) bool {
	w := p.Watch
	return w.Adopted && w.Every > 0 && w.Answered.IsZero() && (w.Restored || method != MethodHosted)
}
