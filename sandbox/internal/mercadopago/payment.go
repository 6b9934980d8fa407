package mercadopago

import (
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// verdict is how a try at paying stands, apart from what has been taken back since.
type verdict struct {
	state          sim.State
	status, detail string
}

var (
	approved         = verdict{sim.StateApproved, "approved", "accredited"}
	awaitingCash     = verdict{sim.StatePending, "pending", "pending_waiting_payment"}
	awaitingTransfer = verdict{sim.StatePending, "pending", "pending_waiting_transfer"}
	inReview         = verdict{sim.StatePending, "in_process", "pending_contingency"}

	laterVerdicts = map[sim.State]verdict{
		sim.StateApproved: approved,
		sim.StateDeclined: {sim.StateDeclined, "rejected", "rejected_other_reason"},
		sim.StateExpired:  {sim.StateExpired, "cancelled", "expired"},
		sim.StateVoided:   {sim.StateVoided, "cancelled", "by_collector"},
	}
)

func rejected(reason string) verdict {
	return verdict{sim.StateDeclined, "rejected", "cc_rejected_" + reason}
}

// inMode rejects what would have to wait, if the shop has asked for binary_mode.
func (v verdict) inMode(binary bool) verdict {
	if binary && v.state == sim.StatePending {
		return rejected("other_reason")
	}
	return v
}

// payment is one try at paying a preference.
type payment struct {
	preference // as it stood then, since the shop can update it
	means
	number   int64
	checkout sim.Checkout
	entry    *sim.Entry
	verdict  verdict
	// isUncaptured is set for a hold, and stays so once that is cancelled.
	isUncaptured bool
	totalPaid    cents

	created, updated, paid, deadline time.Time

	refunds    []*refund
	chargeback *sim.Entry // the latest, if any
	// bankCase is set if that dispute was opened at the card's bank, and not with Mercado Pago.
	bankCase bool
}

// checkoutAt describes the preference as it stands, on the page with the given id.
func (p *preference) checkoutAt(pageID string) sim.Checkout {
	return sim.Checkout{ID: pageID, Gateway: Gateway, Reference: p.reference(), Amount: int64(p.total), Currency: p.seller.currency}
}

func (p *preference) charge(pageID string, m means, v verdict) *payment {
	checkout := p.checkoutAt(pageID)
	pay := &payment{preference: *p, means: m, number: p.nextID(), checkout: checkout, totalPaid: p.buyerPays(), created: p.core.Now()}
	pay.entry = p.core.Charge(digits(pay.number), checkout, v.state, func() {
		pay.decide(laterVerdicts[pay.entry.State], paymentUpdated)
	})
	pay.entry.Reverse = pay.reverse
	p.payments[pay.entry.ID] = pay
	p.history = append(p.history, pay)
	if order := p.merchantOrder; order != nil {
		order.payments = append(order.payments, pay)
	}
	if pay.entry.Waiting() {
		pay.deadline = pay.lastMoment()
		p.core.At(pay.deadline, func() { pay.entry.Settle(sim.StateExpired) })
	}
	pay.decide(v, paymentCreated)
	return pay
}

func (p *payment) decide(v verdict, action event) {
	p.verdict = v
	p.isUncaptured = v == held || p.isUncaptured && v != approved
	if v == approved {
		p.paid = p.core.Now()
	}
	p.announce(action)
}

func (p *payment) status() (status, detail string) {
	switch {
	case p.disputed() && p.bankCase:
		return "charged_back", "in_process"
	case p.disputed():
		return "in_mediation", "pending"
	case p.chargeback != nil && p.chargeback.State == sim.StateApproved:
		return "charged_back", "settled"
	case p.hidesRefunds():
		return "refunded", "by_admin"
	case p.refunded() == p.total:
		return "refunded", "refunded"
	case p.refunded() > 0:
		return "approved", "partially_refunded"
	}
	return p.verdict.status, p.verdict.detail
}

// object is the payment as the request may see it.
func (p *payment) object(r request) object {
	status, detail := p.status()
	card := p.card
	if card == nil {
		card = object{}
	}
	details := p.transactionDetails()
	shown := object{
		"id": p.number, "status": status, "status_detail": detail, "external_reference": orNull(p.reference()),
		"currency_id": p.seller.currency, "transaction_amount": p.total - p.shipping, "transaction_amount_refunded": p.refunded(),
		"taxes_amount": p.tax, "shipping_amount": p.shipping, "coupon_amount": 0,
		"date_created": stamp(p.created), "date_approved": stamp(p.paid),
		"date_last_updated": stamp(p.updated), "date_of_expiration": stamp(p.deadline),
		"live_mode":    true, // also between test users
		"collector_id": p.seller.id, "operation_type": "regular_payment", "processing_mode": "aggregator",
		"captured": !p.isUncaptured, "binary_mode": p.BinaryMode, "installments": max(1, p.installments), "description": p.Items[0].Title,
		"payment_method_id": p.method, "payment_type_id": p.kind, "card": card,
		"order":               object{},
		"payer":               object{"id": "2000000001", "email": orNull(p.Payer.Email), "first_name": orNull(p.Payer.Name)},
		"transaction_details": details,
		"refunds":             p.refundObjects(r), "metadata": p.Metadata, "notification_url": orNull(p.NotificationURL),
	}
	p.addProceeds(shown, details)
	if p.merchantOrder != nil {
		shown["order"] = object{"id": digits(p.merchantOrder.id), "type": "mercadopago"}
	}
	if p.method == pix {
		shown["point_of_interaction"] = p.pixCode()
	}
	return shown
}
