package mercadopago

import (
	"net/http"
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

// payment is one try at paying a preference.
type payment struct {
	preference // as it stood then, since the shop can update it
	means
	number    int64
	checkout  sim.Checkout
	entry     *sim.Entry
	verdict   verdict
	totalPaid cents

	created, updated, paid, deadline time.Time

	refunds    []*refund
	chargeback *sim.Entry // the latest, if any
	// bankCase is set if that dispute was opened at the card's bank, and not with Mercado Pago.
	bankCase bool
}

// checkoutAt describes the preference as it stands, on the page with the given id.
func (p *preference) checkoutAt(pageID string) sim.Checkout {
	return sim.Checkout{ID: pageID, Gateway: Gateway, Reference: p.Reference, Amount: int64(p.total), Currency: p.seller.currency}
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
	if pay.entry.Waiting() {
		pay.deadline = pay.lastMoment()
		p.core.At(pay.deadline, func() { pay.entry.Settle(sim.StateExpired) })
	}
	pay.decide(v, paymentCreated)
	return pay
}

func (p *payment) decide(v verdict, action event) {
	if p.verdict = v; v == approved {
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
	shown := object{
		"id": p.number, "status": status, "status_detail": detail, "external_reference": orNull(p.Reference),
		"currency_id": p.seller.currency, "transaction_amount": p.total, "transaction_amount_refunded": p.refunded(),
		"taxes_amount": p.tax, "shipping_amount": 0, "coupon_amount": 0,
		"date_created": stamp(p.created), "date_approved": stamp(p.paid),
		"date_last_updated": stamp(p.updated), "date_of_expiration": stamp(p.deadline),
		"live_mode":    true, // also between test users
		"collector_id": p.seller.id, "operation_type": "regular_payment", "processing_mode": "aggregator",
		"captured": p.verdict != held, "binary_mode": p.BinaryMode, "installments": 1, "description": p.Items[0].Title,
		"payment_method_id": p.method, "payment_type_id": p.kind, "card": card,
		"order":               object{"id": digits(p.merchantOrder), "type": "mercadopago"},
		"payer":               object{"id": "2000000001", "email": orNull(p.Payer.Email), "first_name": orNull(p.Payer.Name)},
		"transaction_details": p.transactionDetails(),
		"refunds":             p.refundObjects(r), "metadata": p.Metadata, "notification_url": orNull(p.NotificationURL),
	}
	if p.method == pix {
		shown["point_of_interaction"] = p.pixCode()
	}
	return shown
}

func showPayment(r request) (int, any) { return http.StatusOK, r.payment.object(r) }

func cancelPayment(r request) (int, any) {
	var change struct {
		Status string `json:"status"`
	}
	refused := decode(r.body, &change)
	switch {
	case refused != nil:
	case change.Status != "cancelled":
		refused = badRequest(0, "status %.40q must be cancelled", change.Status)
	default:
		refused = r.payment.cancel()
	}
	if refused != nil {
		return refused.reply()
	}
	return showPayment(r)
}

func (p *payment) cancel() *refusal {
	if !p.entry.Waiting() {
		status, _ := p.status()
		return badRequest(2018, "a payment that is %s cannot be cancelled", status)
	}
	p.entry.Settle(sim.StateVoided)
	return nil
}
