package payment

import "time"

// Settle applies the passing of time, derives status, amounts and review, and returns the events that follow.
func (p *Payment) Settle(now time.Time) []Event {
	if !now.Before(p.ExpiresAt) {
		p.Expired = true
	}
	p.dropDistantSlot(now)
	p.ageClaims(now)
	p.markLostCalls(now)
	book := p.ledger()
	events := p.settleStatus(book, now)
	p.markStalled(now)
	events = append(events, p.settleRefunds()...)
	events = append(events, p.settleSettlement()...)
	events = append(events, p.settleReview(book)...)
	if p.changed {
		p.Version++
		p.changed = false
	}
	return events
}
