package payment

import (
	"slices"
	"time"
)

// UnlistedRefund is money that the gateway says went back from a charge, without a refund to show for it. No refund
// is made up from the difference, since the real one would be counted again when it appears.
type UnlistedRefund struct {
	Charge TransactionID `json:"charge"`
	Since  time.Time     `json:"since"`
}

func (p *Payment) hasUnlistedRefund(charge TransactionID) bool {
	return slices.ContainsFunc(p.UnlistedRefunds, func(u UnlistedRefund) bool { return u.Charge == charge })
}

func (p *Payment) noteUnlistedRefund(charge TransactionID, now time.Time) {
	if !p.hasUnlistedRefund(charge) {
		p.UnlistedRefunds = append(p.UnlistedRefunds, UnlistedRefund{charge, now})
	}
}

// forgetUnlistedRefunds follows a whole answer that shows a charge, and no longer says that its refunds fall short.
func (p *Payment) forgetUnlistedRefunds(answer []Observation) {
	says := func(charge TransactionID, unlisted bool) bool {
		return slices.ContainsFunc(answer, func(seen Observation) bool {
			return seen.Kind == KindCharge && seen.ID == charge && seen.UnlistedRefund == unlisted
		})
	}
	p.UnlistedRefunds = slices.DeleteFunc(p.UnlistedRefunds, func(u UnlistedRefund) bool { return says(u.Charge, false) && !says(u.Charge, true) })
}
