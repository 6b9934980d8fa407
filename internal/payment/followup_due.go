package payment

import (
	"cmp"
	"time"
)

// Task is work at the gateway that Recaudo does by itself once its time comes.
type Task int

// The tasks.
const (
	TaskQuery Task = iota + 1
	// TaskStop stops a canceled subscription's charges.
	TaskStop
	// TaskClose closes a canceled payment's links and vouchers.
	TaskClose
	// TaskRefund sends a queued refund.
	TaskRefund
)

// IsDue reports whether a task should be done now.
func (p *Payment) IsDue(task Task, now time.Time) bool { return isDue(p.taskAt(task), now) }

func (p *Payment) taskAt(task Task) time.Time {
	switch task {
	case TaskQuery:
		return p.NextQuery().At
	case TaskStop:
		return p.stopAt()
	case TaskClose:
		return p.closeAt()
	case TaskRefund:
		if refund := p.nextRefund(); refund != nil {
			// A zero time would mean never.
			return cmp.Or(refund.NotBefore, refund.CreatedAt)
		}
	}
	return time.Time{}
}

// DueAt is when the payment next needs attention without anyone asking; zero if never.
func (p *Payment) DueAt() time.Time {
	at := p.nextDeadline()
	for _, task := range []Task{TaskQuery, TaskStop, TaskClose, TaskRefund} {
		at = earliest(at, p.taskAt(task))
	}
	return at
}

// nextDeadline is when the passing of time alone next changes the payment, which Settle then notices.
func (p *Payment) nextDeadline() (at time.Time) {
	expiryMatters := p.Status == Open || p.Status == Declined || p.FallsShort()
	if expiryMatters && !p.Expired {
		at = p.ExpiresAt
	}
	for _, claim := range p.Claims {
		at = earliest(at, p.timesOutAt(claim))
	}
	for _, call := range p.openCalls() {
		at = earliest(at, call.lostAt())
	}
	for _, t := range p.Transactions {
		at = earliest(at, p.stallsAt(t))
	}
	return at
}
