package payment

import (
	"slices"
	"time"
)

// Closing is the work of closing a canceled payment's links and vouchers. It is given up after a day: money that
// still arrives counts, and is flagged.
type Closing struct {
	Since  time.Time `json:"since"`
	NextAt time.Time `json:"next_at"`
}

// StartClosing asks for the links and vouchers to be closed. The caller makes the first try, so the next is not due yet.
func (p *Payment) StartClosing(now time.Time) {
	p.Closing = &Closing{Since: now, NextAt: now.Add(CallTimeout)}
}

// HasSomethingToClose reports a link or a voucher by which the buyer could still pay.
func (p *Payment) HasSomethingToClose() bool {
	return len(p.OpenLinks()) > 0 || slices.ContainsFunc(p.Transactions, Transaction.isUnpaidVoucher)
}

// OpenLinks are the gateway's ids of the links that have not been closed.
func (p *Payment) OpenLinks() (links []string) {
	for _, attempt := range p.Attempts {
		if attempt.Link != "" {
			links = append(links, attempt.Link)
		}
	}
	return links
}

func (p *Payment) closeAt() time.Time {
	if p.Closing == nil || p.Closing.NextAt.Sub(p.Closing.Since) > giveUpAfter || !p.HasSomethingToClose() {
		return time.Time{}
	}
	return p.Closing.NextAt
}

// RecordClosing notes a try, and what it showed of the vouchers. Whatever is left open is tried again.
func (p *Payment) RecordClosing(answer []Observation, complete bool, now time.Time) {
	p.Observe(now, answer...)
	for i := 0; i < len(p.Attempts) && complete; i++ {
		p.Attempts[i].Link = ""
	}
	p.Closing.NextAt = now.Add(urgently.after(now.Sub(p.Closing.Since)))
}
