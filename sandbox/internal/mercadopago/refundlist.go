package mercadopago

import (
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const inProcessHeader = "X-Render-In-Process-Refunds"

var refundStatuses = map[sim.State]string{
	sim.StatePending: "in_process", sim.StateApproved: "approved", sim.StateDeclined: "rejected", sim.StateExpired: "cancelled",
}

// sees hides a refund in process from a request that has not asked for those.
func (r request) sees(made *refund) bool {
	return !made.Waiting() || strings.EqualFold(r.Header.Get(inProcessHeader), "true")
}

func (p *payment) listedRefunds(r request) (listed []*refund) {
	if p.hidesRefunds() {
		return nil
	}
	for _, made := range p.refunds {
		if r.sees(made) {
			listed = append(listed, made)
		}
	}
	return listed
}

func (p *payment) refundObject(made *refund) object {
	return object{
		"id": made.number, "payment_id": p.number, "amount": cents(made.Amount),
		"status": refundStatuses[made.State], "date_created": stamp(made.created),
		"source":      object{"id": digits(p.seller.id), "type": "collector"},
		"refund_mode": "standard", "adjustment_amount": 0, "unique_sequence_number": nil, "reason": nil,
	}
}

func (p *payment) refundObjects(r request) []object {
	objects := []object{}
	for _, made := range p.listedRefunds(r) {
		objects = append(objects, p.refundObject(made))
	}
	return objects
}

func listRefunds(r request) (int, any) { return http.StatusOK, r.payment.refundObjects(r) }

func showRefund(r request) (int, any) {
	for _, made := range r.payment.listedRefunds(r) {
		if made.ID == r.PathValue("refund") {
			return http.StatusOK, r.payment.refundObject(made)
		}
	}
	return refusal{http.StatusNotFound, "not_found", 2032, "Refund not found"}.reply()
}
