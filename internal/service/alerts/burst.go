package alerts

import "time"

const (
	// A mail waits until nothing more has come for burstPause, but no longer than burstLimit.
	burstPause = 12 * time.Second
	burstLimit = 40 * time.Second
)

// burst gathers what comes together into one mail. The wait also lets trouble that mends itself pass unsaid.
type burst struct {
	beganAt, grewAt time.Time
	size            int
}

// isOver takes all that is waiting to be mailed.
func (b *burst) isOver(waiting Alerts, now time.Time) bool {
	if waiting.size() == 0 {
		*b = burst{}
		return false
	}
	if b.size == 0 {
		b.beganAt = now
	}
	if waiting.size() > b.size {
		b.grewAt = now
	}
	b.size = waiting.size()
	return !isWithin(burstPause, b.grewAt, now) || !isWithin(burstLimit, b.beganAt, now)
}
