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

// forgetUnlistedRefund follows an ordinary observation of the charge, which an adapter gives only once its refunds add up.
func (p *Payment) forgetUnlistedRefund(seen Transaction) {
	p.UnlistedRefunds = slices.DeleteFunc(p.UnlistedRefunds, func(u UnlistedRefund) bool { return seen.Kind == KindCharge && u.Charge == seen.ID })
}
