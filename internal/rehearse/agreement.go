package rehearse

import (
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// checkQuery compares the gateway's own answer with the service's record. It reports whether the service has a charge.
func (r *rehearsal) checkQuery(sale *scene) (isCharged bool) {
	attempt, isCharged := chargeOf(sale.payment)
	isTheCharge := func(seen payment.Observation) bool { return seen.ID == attempt.Transaction && seen.State.HoldsMoney() }
	switch {
	case r.account.Querier == nil:
		r.note(Skipped, "query.none")
	case sale.queryErr != nil:
		r.note(Fault, "query.failed", r.account.Title, refusalIn(sale.queryErr))
	case slices.ContainsFunc(sale.observed, func(seen payment.Observation) bool { return seen.Foreign }):
		r.note(Fault, "query.foreign", r.account.Title)
	case !isCharged || !slices.ContainsFunc(sale.observed, isTheCharge):
		r.note(Fault, "query.differs", r.account.Title, sale.payment.Status)
	default:
		r.note(OK, "query.ok", r.account.Title, attempt.Transaction)
	}
	if !isCharged && !r.hasFault() {
		r.note(Fault, "amount.flagged", sale.payment.Review)
	}
	return isCharged
}

// checkAmount takes the tax that the gateway shows, which is nil if it shows none.
func (r *rehearsal) checkAmount(sale *scene, shownTax *money.Amount) {
	p, show := sale.payment, r.locale.Money
	attempt, _ := chargeOf(p)
	var excess money.Amount
	for _, seen := range sale.observed {
		if seen.ID == attempt.Transaction {
			excess = seen.Excess
		}
	}
	charged := money.New(r.price.amount.Minor()+excess.Minor(), r.price.amount.Currency())
	isExact := p.AmountPaid == p.Amount || attempt.Amount == p.Amount && attempt.Currency == p.Currency
	switch {
	case excess.Minor() > 0 && isSameTax(excess, r.price.tax):
		r.note(Fault, "amount.tax_added", show(charged), show(r.price.amount), r.account.Title)
	case excess.Minor() > 0:
		r.note(Fault, "amount.differs", show(charged), show(r.price.amount), r.account.Title)
	case !isExact:
		r.note(Fault, "amount.differs", attempt.Amount+" "+attempt.Currency, show(r.price.amount), r.account.Title)
	case len(p.Review) > 0:
		r.note(Fault, "amount.flagged", p.Review)
	case r.price.tax.Minor() == 0 && (shownTax == nil || shownTax.Minor() == 0):
		r.note(OK, "amount.ok_untaxed", show(charged))
	case shownTax == nil:
		r.note(OK, "amount.ok", show(charged), show(r.price.tax), r.account.Title)
	case !isSameTax(*shownTax, r.price.tax):
		r.note(Fault, "amount.tax_differs", show(*shownTax), show(r.price.tax), r.account.Title)
	default:
		r.note(OK, "amount.ok_with_tax", show(charged), show(*shownTax))
	}
}

// isSameTax allows for gateways that take Colombian VAT in whole pesos.
func isSameTax(shown, stated money.Amount) bool {
	return shown == stated || stated.Currency() == money.COP && shown == gateway.WholePesos(stated)
}
