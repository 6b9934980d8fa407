package payment

import "time"

// Restored allows for what may have happened after the backup that the payment came from was made.
func (p *Payment) Restored(now time.Time) {
	for i := range p.Refunds {
		if r := &p.Refunds[i]; r.Stage == StageQueued {
			r.Call, p.changed = Call{Stage: StageUnknown, SentAt: now}, true
		}
	}
	if p.Status.Payable() && p.Watch.Every > 0 {
		p.Watch.Adopted, p.Watch.Answered = true, time.Time{}
	}
}
