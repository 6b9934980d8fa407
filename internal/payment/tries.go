package payment

import "slices"

// A gateway may try a refund several times, each a declined transaction that is not its last word. Only their order
// tells which refund they belong to, since equal refunds look alike and the gateway's clock is not ours.

// noteDeclinedTry takes a try made since a refund was sent as a sign that the gateway is working on that refund.
func (p *Payment) noteDeclinedTry(try Transaction) (news bool) {
	if !slices.Contains(p.DeclinedTries, try.ID) && len(p.DeclinedTries) < maxTransactions {
		p.DeclinedTries = append(p.DeclinedTries, try.ID)
	}
	return !p.IsEarlierTry(try) && p.acknowledgeRefund(try)
}

// IsEarlierTry reports a declined try that was known before the refund now under way was sent, and so cannot end it.
func (p *Payment) IsEarlierTry(try Transaction) bool {
	refund := p.awaitedRefund(try)
	return refund != nil && slices.Contains(p.DeclinedTries[:refund.EarlierTries], try.ID)
}
