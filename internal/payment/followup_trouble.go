package payment

import (
	"slices"
	"time"
)

// Troubles are of the installation, and not of the money: an account that has left the settings, or a stored payment
// that Recaudo cannot work with.

// IsUnfinished reports whether the payment still needs its gateway for more than the looks after a sale.
func (p *Payment) IsUnfinished() bool {
	hasWork := !p.taskAt(TaskRefund).IsZero() || !p.taskAt(TaskStop).IsZero()
	return p.Status.AwaitsMoney() || hasWork || p.plannedQueries().awaitsMoney()
}

// RecordAccountMissing flags the payment if it is unfinished, and reports whether that is new. The flag outlasts the
// expiry, since the buyer may have paid unheard.
func (p *Payment) RecordAccountMissing(now time.Time) (flagged bool) {
	if !p.FollowUp.AccountMissingSince.IsZero() || !p.IsUnfinished() {
		return false
	}
	p.FollowUp.AccountMissingSince = now
	return true
}

// RecordAccountPresent lifts that flag, and asks what happened meanwhile.
func (p *Payment) RecordAccountPresent(now time.Time) {
	if !p.FollowUp.AccountMissingSince.IsZero() {
		p.FollowUp.AccountMissingSince = time.Time{}
		p.PromptQuery(now)
	}
}

func (p *Payment) troubles() (found []concern) {
	if since := p.FollowUp.AccountMissingSince; !since.IsZero() {
		found = append(found, concern{FlagAccountMissing, since.Format(time.RFC3339Nano)})
	}
	if p.Damaged {
		found = append(found, concern{flag: FlagDamaged})
	}
	return found
}

// ShowDamaged flags the payment without running any rule, since a rule may be what fails on it.
func (p *Payment) ShowDamaged() {
	p.Damaged = true
	if !slices.Contains(p.Review, FlagDamaged) {
		p.Review = slices.Sorted(slices.Values(append(p.Review, FlagDamaged)))
	}
}

// Outline is what can safely be shown of a damaged payment: its order, status and totals.
func (p *Payment) Outline() *Payment {
	outline := &Payment{
		ID: p.ID, Token: p.Token, Account: p.Account, Gateway: p.Gateway, Mode: p.Mode, GatewayReference: p.GatewayReference, CreatedAt: p.CreatedAt,
		Order: p.Order, Subscription: p.Subscription, Status: p.Status, Paid: p.Paid, Refunded: p.Refunded, PaidAt: p.PaidAt, Version: p.Version,
		Review: slices.Clone(p.Review),
	}
	outline.ShowDamaged()
	return outline
}
