package payu

import (
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// errProvider ends in a space, as PayU's does.
const errProvider = refusal("Internal payment provider error. ")

// slowCashGrace is how late a cash network may report a voucher that was paid in time.
const slowCashGrace = 2 * day

// perDollar holds made-up exchange rates. They are whole, so no amount needs rounding.
var perDollar = map[string]cents{"COP": 4000, "ARS": 1000, "CLP": 900, "MXN": 20, "BRL": 5, "PEN": 4}

func (o *order) has(quirk sim.Quirk) bool { return o.core.HasQuirk(quirk, o.view.Reference) }

// refuseByQuirk says why a valid direct charge makes no order, if it makes none.
func (s *simulator) refuseByQuirk(r *transactionRequest, m method) error {
	reference := string(r.Order.ReferenceCode)
	if s.core.HasQuirk(sim.QuirkRequiredFields, reference) {
		if err := r.checkRequired(m); err != nil {
			return err
		}
	}
	if !m.isCard() && s.core.HasQuirk(sim.QuirkProviderError, reference) {
		return errProvider
	}
	return nil
}

// checkRequired applies the rules of PayU's tables and SDKs. One error names every missing member.
func (r *transactionRequest) checkRequired(m method) error {
	var missing []error
	require := func(property string, sent text) { missing = append(missing, need(property, sent)) }
	address, isBoleto := r.Payer.BillingAddress, m.name == brazil.cashMethod
	if m.country == mexico {
		require("payer.birthdate", r.Payer.Birthdate)
	}
	if m.country == argentina || isBoleto {
		require("payer.billingAddress.street1", address.Street1)
		require("payer.billingAddress.city", address.City)
		require("payer.billingAddress.state", address.State)
	}
	if m.country == mexico || isBoleto {
		require("payer.billingAddress.postalCode", address.PostalCode)
	}
	if m.family == pse {
		require("payer.fullName", r.Payer.FullName)
		require("payer.emailAddress", r.Payer.EmailAddress)
		require("payer.contactPhone", r.Payer.ContactPhone)
		require("ipAddress", r.IPAddress)
		require("userAgent", r.UserAgent)
		require("extraParameters.PSE_REFERENCE1", r.ExtraParameters["PSE_REFERENCE1"])
	}
	return allOf(missing...)
}

// expire runs at the deadline, which a slow voucher outlives.
func (t *transaction) expire() {
	if t.method.isVoucher() && t.order.has(sim.QuirkSlowCash) {
		t.order.core.At(t.deadline.Add(slowCashGrace), func() { t.settle(expired) })
		return
	}
	t.settle(expired)
}

// listed gives the transactions that a query for the order shows, oldest first.
func (o *order) listed() []*transaction {
	shown := o.history
	if o.has(sim.QuirkUnlistedRefunds) && o.status() == "REFUNDED" {
		shown = slices.DeleteFunc(slices.Clone(shown), (*transaction).isRefund)
	}
	if o.has(sim.QuirkNewestOnly) && len(shown) > 1 {
		shown = shown[len(shown)-1:]
	}
	return shown
}

// transactionCurrency is the one in which queries give the order's transactions, with its rate to the order's.
func (o *order) transactionCurrency() (currency string, rate cents) {
	local := o.form.country.currency
	if o.view.Currency != local && o.has(sim.QuirkConvertedValue) {
		return local, perDollar[local]
	}
	return o.view.Currency, 1
}
