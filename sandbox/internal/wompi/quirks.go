package wompi

import (
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// centsPerPoint is the worth of a point in Wompi's example.
const centsPerPoint = 700

func (c *checkout) has(quirk sim.Quirk) bool { return c.core.HasQuirk(quirk, c.Reference) }

// pendingMeans is what the page's Pending button pays with.
func (c *checkout) pendingMeans() means {
	switch {
	case c.has(sim.QuirkQR):
		return newQR()
	case c.has(sim.QuirkBankTransfer):
		return newPSE()
	}
	return newVoucher()
}

// declinedMeans is what the page's Decline button pays with.
func (c *checkout) declinedMeans() means {
	card := keep(sim.Card{Number: declinedCard})
	if c.has(sim.QuirkNoFunds) {
		card.extra["processor_response_code"] = "51"
		card.declineMessage = "Fondos Insuficientes"
	}
	return card
}

// usesPoints is false for an amount with cents, which fails with any method.
func (c *checkout) usesPoints() bool { return c.has(sim.QuirkPoints) && !c.hasCents() }

// redeemHalf starts the transaction that pays half with Puntos Colombia. It shows
// the order's total, which was signed before the buyer chose how many points to use.
func (c *checkout) redeemHalf() *transaction {
	half := c.Amount / 200 * 100 // in whole pesos
	points := means{kind: "PCOL", extra: object{
		"points_redeemed": half / centsPerPoint, "redeemed_amount_in_cents_pcol": half, "remaining_amount_in_cents": c.Amount - half,
	}}
	t := c.start(points, half, c.Reference)
	t.shownAmount = c.Amount
	c.last = t
	return t
}

// payWithPointsAndNequi links the two transactions before either is announced.
func (c *checkout) payWithPointsAndNequi() {
	points := c.redeemHalf()
	nequi := means{kind: "NEQUI", members: object{"phone_number": "3991111111"}, extra: object{"parent_transaction_id": points.entry.ID}}
	rest := c.start(nequi, c.Amount-points.entry.Amount, sim.RandomHex(8))
	points.means.extra["child_transaction_id"] = rest.entry.ID
	points.entry.Settle(sim.StateApproved)
	rest.entry.Settle(sim.StateApproved)
}
