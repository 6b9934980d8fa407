package payment

import "slices"

// A gateway may try a refund several times, each a declined transaction that is not its last word. Only their order
// tells which refund they belong to, since equal refunds look alike and the gateway's clock is not ours.

// noteDeclinedTry takes a try made since a refund was sent as a sign that the gateway is working on that refund.
func (p *Payment) noteDeclinedTry(try Observation) (news bool) {
	isNew := !slices.Contains(p.DeclinedTries, try.ID)
	if isNew && len(p.DeclinedTries) < maxTransactions {
		p.DeclinedTries = append(p.DeclinedTries, try.ID)
	}
	if refund := p.awaitedRefund(try.Transaction); isNew && refund != nil && refund.mayPostdate(try) {
		// The query before this refund failed, so the try may be its own or an earlier one's.
		refund.EarlierTries = len(p.DeclinedTries)
		refund.UnclearTry = true
	}
	return !p.IsEarlierTry(try.Transaction) && p.acknowledgeRefund(try.Transaction)
}

// IsEarlierTry reports a declined try after which another refund of its charge was sent, so that it can end none.
func (p *Payment) IsEarlierTry(try Transaction) bool {
	return slices.ContainsFunc(p.Refunds, func(r Refund) bool {
		return r.Charge == try.Parent && slices.Contains(p.DeclinedTries[:r.EarlierTries], try.ID)
	})
}
