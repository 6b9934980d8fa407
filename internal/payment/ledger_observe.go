package payment

import (
	"reflect"
	"slices"
	"time"
)

// maxTransactions bounds what replayed declines can add to a payment. Money is always recorded.
const maxTransactions = 200

// Observe applies proven observations and reports whether they told anything new about money.
func (p *Payment) Observe(now time.Time, observations ...Observation) (news bool) {
	for _, seen := range observations {
		seen.Since = now
		switch {
		case seen.Foreign || seen.Recurring:
		case seen.UnlistedRefund:
			p.noteUnlistedRefund(seen.ID, now)
		case seen.DeclinedTry:
			news = p.noteDeclinedTry(seen) || news
		case seen.ID == "":
			news = seen.Kind == KindRefund && p.acknowledgeRefund(seen.Transaction) || news
		default:
			news = p.observe(seen, now) || news
			p.noteAction(seen)
			p.noteRefusals(seen)
		}
	}
	p.dropClaims(func(c Claim) bool { return p.Knows(c.Transaction) || c.FromReturn && p.bearsOut(c.Observation) })
	return news
}

func (p *Payment) observe(seen Observation, now time.Time) bool {
	known := p.Transaction(seen.Kind, seen.ID)
	if known == nil {
		if len(p.Transactions) >= maxTransactions && seen.State.rank() < StateAuthorized.rank() {
			return false
		}
		p.noteLateMoney(seen.Transaction, now)
		p.Transactions = append(p.Transactions, seen.Transaction)
		p.changed = true
		p.bind(seen, now)
		return true
	}
	merged := known.merge(seen.Transaction, p.Amount)
	if reflect.DeepEqual(merged, *known) {
		return false
	}
	if !known.State.HoldsMoney() {
		p.noteLateMoney(merged, now)
	}
	news := !merged.sameMoney(*known)
	*known = merged
	p.changed = true
	seen.Transaction = merged
	p.bind(seen, now)
	return news
}

// bind gives every charge an attempt and every sum returned a refund, so that the shop sees them all.
func (p *Payment) bind(seen Observation, now time.Time) {
	switch seen.Kind {
	case KindCharge:
		p.bindAttempt(seen.Transaction, now)
		p.bindReduction(seen.Transaction, now)
	case KindRefund:
		p.bindRefund(seen, now)
	}
}

func (p *Payment) noteLateMoney(t Transaction, now time.Time) {
	if t.Kind != KindCharge || !t.State.HoldsMoney() || !p.Counts(t) || p.Paid.Minor() > 0 {
		return
	}
	// A document that was put back learns of its sale a second time.
	if paidInTime := p.Damaged && !p.PaidAt.IsZero() && p.PaidAt.Before(p.ExpiresAt); paidInTime {
		return
	}
	claimedInTime := slices.ContainsFunc(p.Claims, func(c Claim) bool { return !c.At.After(p.ExpiresAt) })
	late := now.After(p.ExpiresAt) && !claimedInTime && !p.agreedInTime(t.ID)
	if p.Status == Canceled || p.Status == Expired || late {
		p.PaidLate = true
	}
}

// agreedInTime reports a pending charge whose approval is meant to come after the expiry: a deferred one, or a voucher
// whose deadline was the expiry and whose network confirms it hours or days later.
func (p *Payment) agreedInTime(id TransactionID) bool {
	charge := p.Transaction(KindCharge, id)
	if charge == nil {
		return false
	}
	pendingAtExpiry := charge.State == StatePending && charge.Since.Before(p.ExpiresAt)
	return charge.Revocable || charge.DueByExpiry && pendingAtExpiry
}

// Transaction finds a transaction, or returns nil.
func (p *Payment) Transaction(kind Kind, id TransactionID) *Transaction {
	return find(p.Transactions, func(t *Transaction) bool { return t.ID == id && t.Kind == kind })
}

// Knows reports whether an observation tells nothing new about money.
func (p *Payment) Knows(seen Transaction) bool {
	known := p.Transaction(seen.Kind, seen.ID)
	return known != nil && known.merge(seen, p.Amount).sameMoney(*known)
}

// ApprovedUnder reports whether a charge under a gateway reference was ever approved.
func (p *Payment) ApprovedUnder(reference string) bool {
	return slices.ContainsFunc(p.Transactions, func(t Transaction) bool {
		return t.Kind == KindCharge && t.Reference == reference && t.State.rank() >= StateAuthorized.rank() && p.Counts(t)
	})
}

// HasReached reports whether a transaction is known to be in that state or a later one.
func (p *Payment) HasReached(seen Transaction) bool {
	known := p.Transaction(seen.Kind, seen.ID)
	return known != nil && known.State.rank() >= seen.State.rank()
}
