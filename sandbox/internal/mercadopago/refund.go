package mercadopago

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const keyHeader = "X-Idempotency-Key"

type refund struct {
	id      int64
	amount  cents
	created time.Time
}

type refundKey struct {
	seller *seller
	text   string
}

// refundRequest is what a key was spent on. A zero amount asks for all that remains.
type refundRequest struct {
	payment *payment
	amount  cents
}

// keyed checks the idempotency key, which the API does before it looks for the payment.
func keyed(handle handler) handler {
	return func(r request) (int, any) {
		if r.Header.Get(keyHeader) == "" {
			return badRequest(4292, "the %s header is required", keyHeader).reply()
		}
		return handle(r)
	}
}

func (s *simulator) createRefund(r request) (int, any) {
	amount, refused := r.refundAmount()
	if refused != nil {
		return refused.reply()
	}
	p := r.payment
	key, asked := refundKey{r.seller, r.Header.Get(keyHeader)}, refundRequest{p, amount}
	switch earlier, spent := s.refundKeys[key]; {
	case earlier == asked:
		return http.StatusOK, nil
	case spent:
		return refusal{http.StatusConflict, "conflict", 0, "the " + keyHeader + " was used for another refund"}.reply()
	}
	if refused := p.refund(amount); refused != nil {
		return refused.reply()
	}
	s.refundKeys[key] = asked
	return http.StatusCreated, p.refundObjects()[len(p.refunds)-1]
}

func (r request) refundAmount() (cents, *refusal) {
	var asked struct {
		Amount json.RawMessage `json:"amount"`
	}
	if len(r.body) == 0 {
		return 0, nil
	}
	if refused := decode(r.body, &asked); refused != nil {
		return 0, refused
	}
	text := string(asked.Amount)
	switch amount, exact := r.seller.parseAmount(asked.Amount); {
	case text == "" || text == "null":
		return 0, nil
	case exact && amount == 0, strings.HasPrefix(text, "-"):
		return 0, badRequest(4040, "amount %.40s must be more than zero", text)
	case !exact:
		return 0, badRequest(4041, "amount %.40s %s", text, r.seller.amountRule())
	default:
		return amount, nil
	}
}

func (p *payment) remaining() cents {
	left := p.total
	for _, r := range p.refunds {
		left -= r.amount
	}
	return left
}

func (p *payment) checkTakeBack(amount cents) *refusal {
	if status, _ := p.status(); status != approved.status {
		return badRequest(2063, "a payment that is %s cannot be taken back", status)
	}
	if amount > p.remaining() {
		return badRequest(2017, "the amount is more than what remains of the payment")
	}
	return nil
}

// refund gives back amount or, if it is zero, all that remains.
func (p *payment) refund(amount cents) *refusal {
	if refused := p.checkTakeBack(amount); refused != nil {
		return refused
	}
	if p.core.Now().Sub(p.paid) > p.seller.refundWindow {
		return badRequest(2024, "a payment can be refunded for %d days", p.seller.refundWindow/day)
	}
	r := refund{p.nextID(), cmp.Or(amount, p.remaining()), p.core.Now()}
	p.refunds = append(p.refunds, r)
	p.takeBack(r.id, sim.KindRefund, r.amount).Settle(sim.StateApproved)
	return nil
}

func (p *payment) takeBack(id int64, kind sim.Kind, amount cents) *sim.Entry {
	return p.core.Reversal(digits(id), kind, p.entry, int64(amount), func() { p.announce(paymentUpdated) })
}

func (p *payment) refundObjects() []object {
	objects := make([]object, len(p.refunds))
	for i, r := range p.refunds {
		objects[i] = object{
			"id": r.id, "payment_id": p.number, "amount": r.amount, "status": "approved", "date_created": stamp(r.created),
			"source":      object{"id": digits(p.seller.id), "type": "collector"},
			"refund_mode": "standard", "adjustment_amount": 0, "unique_sequence_number": nil, "reason": nil,
		}
	}
	return objects
}

func listRefunds(r request) (int, any) { return http.StatusOK, r.payment.refundObjects() }

func showRefund(r request) (int, any) {
	for i, made := range r.payment.refunds {
		if digits(made.id) == r.PathValue("refund") {
			return http.StatusOK, r.payment.refundObjects()[i]
		}
	}
	return refusal{http.StatusNotFound, "not_found", 2032, "Refund not found"}.reply()
}
