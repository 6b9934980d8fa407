package mercadopago

import (
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// The methods by which the buyer pays from a bank's site or app.
const (
	pix = "pix"
	pse = "pse"
)

const (
	longestWait = 30 * day
	pixLife     = day
)

func (m means) isVoucher() bool { return m.kind == "ticket" || m.kind == "atm" }

// lastMoment is when a waiting payment expires. The shop can bring that forward for a voucher or a Pix code.
func (p *payment) lastMoment() time.Time {
	last := p.created.Add(longestWait)
	if p.method == pix {
		last = p.created.Add(pixLife)
	}
	takesDeadline := p.isVoucher() || p.method == pix
	if takesDeadline && p.cashUntil.After(p.created) && p.cashUntil.Before(last) {
		return p.cashUntil
	}
	return last
}

// pageURL stands in for the voucher and for the bank's page. It shows how the payment stands.
func (p *payment) pageURL() string { return p.origin + profile.PagePath(p.checkout.ID) }

// transactionDetails has the amounts, and what a buyer needs to pay a voucher or by PSE.
func (p *payment) transactionDetails() object {
	details := object{"total_paid_amount": p.totalPaid, "installment_amount": p.totalPaid, "overpaid_amount": 0}
	switch {
	case p.isVoucher():
		details["external_resource_url"] = p.pageURL()
		details["payment_method_reference_id"] = digits(1e9 + p.number%1e9)
		details["verification_code"] = digits(1e7 + p.number%1e7)
	case p.method == pse:
		details["external_resource_url"] = p.pageURL()
		details["financial_institution"] = "1007"
	}
	return details
}

// pixCode is the point_of_interaction of a Pix payment.
func (p *payment) pixCode() object {
	code := "000201-SIMULATION-" + p.entry.ID
	return object{"type": "OPENPLATFORM", "transaction_data": object{
		"qr_code": code, "qr_code_base64": sim.QRImage(code), "ticket_url": p.pageURL(),
	}}
}
