package mercadopago

import (
	"encoding/json"
	"net/http"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func showPayment(r request) (int, any) { return http.StatusOK, r.payment.object(r) }

// updatePayment cancels or captures.
func updatePayment(r request) (int, any) {
	var change struct {
		Status  string          `json:"status"`
		Capture bool            `json:"capture"`
		Amount  json.RawMessage `json:"transaction_amount"`
	}
	refused := decode(r.body, &change)
	switch {
	case refused != nil:
	case change.Capture:
		refused = r.payment.capture(change.Amount)
	case change.Status != "cancelled":
		refused = badRequest(0, "status %.40q must be cancelled, unless capture is true", change.Status)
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

// capture takes all that is authorized, or a lower amount.
func (p *payment) capture(figure json.RawMessage) *refusal {
	if p.verdict != held {
		status, _ := p.status()
		return badRequest(2018, "a payment that is %s cannot be captured", status)
	}
	if !isAbsent(figure) {
		amount, exact := p.seller.parseAmount(figure)
		if !exact || amount == 0 || amount > p.total-p.shipping {
			return badRequest(4037, "transaction_amount must be from the least unit to the amount authorized")
		}
		p.total = amount + p.shipping
		p.totalPaid = p.total
		p.entry.Amount = int64(p.total)
	}
	p.entry.Settle(sim.StateApproved)
	return nil
}
