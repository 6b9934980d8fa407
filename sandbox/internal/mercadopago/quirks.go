package mercadopago

import (
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const secondCardDelay = time.Minute

var (
	yape = means{method: "yape", kind: "debit_card"}

	overLimit = verdict{sim.StateDeclined, "rejected", "cc_amount_rate_limit_exceeded"}
	held      = verdict{sim.StateAuthorized, "authorized", "pending_capture"}
)

func (p *preference) has(quirk sim.Quirk) bool { return p.core.HasQuirk(quirk, p.reference()) }

// buttonMeans is what the page's Approve and Decline buttons pay with. The holder's name matches the outcome.
func (p *preference) buttonMeans(holder string) means {
	if p.has(sim.QuirkYape) {
		return yape
	}
	return keep(sim.Card{Number: visa, Holder: holder, Month: 11, Year: p.core.Now().Year() + 4})
}

// pendingMeans is what the page's Pending button pays with.
func (p *preference) pendingMeans() (means, verdict) {
	switch {
	case p.has(sim.QuirkQR):
		return means{method: pix, kind: "bank_transfer"}, awaitingTransfer
	case p.has(sim.QuirkBankTransfer):
		return means{method: pse, kind: "bank_transfer"}, awaitingTransfer
	}
	return p.seller.cash, awaitingCash
}

// decline plays the page's Decline button.
func (v *visit) decline() {
	refused := rejected("other_reason")
	if v.has(sim.QuirkNoFunds) {
		refused = overLimit
	}
	// The smallest amount has no half, and is declined on one card.
	if v.has(sim.QuirkTwoCards) && v.seller.half(v.total) > 0 {
		v.failOnSecondCard(refused)
		return
	}
	v.last = v.charge(v.pageID, v.buttonMeans("OTHE"), refused)
}

// failOnSecondCard holds half on one card, and lets it go when the other card is refused.
func (v *visit) failOnSecondCard(refused verdict) {
	firstHalf, secondHalf := v.halves()
	first := firstHalf.charge(v.pageID, v.buttonMeans("APRO"), held)
	v.last = first
	v.core.At(first.created.Add(secondCardDelay), func() {
		if !first.entry.Waiting() {
			return // the shop or an action has settled it
		}
		first.entry.Settle(sim.StateVoided)
		v.last = secondHalf.charge(v.pageID, v.buttonMeans("OTHE"), refused)
	})
}

// halves are copies of the preference that share its total, tax and shipping between them.
func (p *preference) halves() (first, second preference) {
	first, second = *p, *p
	first.total = p.seller.half(p.total)
	first.tax = p.seller.half(p.tax)
	first.shipping = p.seller.half(p.shipping)
	second.shipping -= first.shipping
	second.total -= first.total
	second.tax -= first.tax
	return first, second
}

// half rounds down to an amount that the seller's currency allows.
func (s *seller) half(amount cents) cents {
	if s.wholeAmounts {
		return amount / 200 * 100
	}
	return amount / 2
}

// buyerPays adds only taxes that the shop has declared: the VAT that is assumed without them comes out of the price.
func (p *preference) buyerPays() cents {
	if len(p.Taxes) > 0 && p.has(sim.QuirkTaxAdded) {
		return p.total + p.tax
	}
	return p.total
}

// hidesRefunds reports whether the payment is refunded in full, and lists no refund to show for it.
func (p *payment) hidesRefunds() bool {
	return p.refunded() == p.total && p.has(sim.QuirkUnlistedRefunds)
}
