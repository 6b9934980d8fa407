package mercadopago

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	keyHeader       = "X-Idempotency-Key"
	slowRefundDelay = 10 * time.Minute
)

type refund struct {
	*sim.Entry
	number  int64
	created time.Time
}

type idempotencyKey struct {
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
	key, asked := idempotencyKey{r.seller, r.Header.Get(keyHeader)}, refundRequest{p, amount}
	switch earlier, spent := s.refundKeys[key]; {
	case earlier == asked:
		return http.StatusOK, nil
	case spent:
		return refusal{http.StatusConflict, "conflict", 0, "the " + keyHeader + " was used for another refund"}.reply()
	}
	var delay time.Duration
	if p.has(sim.QuirkSlowRefund) {
		delay = slowRefundDelay
	}
	made, refused := p.refund(amount, delay)
	if refused != nil {
		return refused.reply()
	}
	s.refundKeys[key] = asked
	if !r.sees(made) {
		return refuseVaguely() // although the refund exists, and will go through
	}
	return http.StatusCreated, p.refundObject(made)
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
	figure := string(asked.Amount)
	switch amount, exact := r.seller.parseAmount(asked.Amount); {
	case isAbsent(asked.Amount):
		return 0, nil
	case exact && amount == 0, strings.HasPrefix(figure, "-"):
		return 0, badRequest(4040, "amount %.40s must be more than zero", figure)
	case !exact:
		return 0, badRequest(4041, "amount %.40s %s", figure, r.seller.amountRule())
	default:
		return amount, nil
	}
}

// refunded is what has gone back to the buyer.
func (p *payment) refunded() cents { return p.sumOfRefunds(sim.StateApproved) }

// remaining leaves out what refunds in process have reserved.
func (p *payment) remaining() cents { return p.total - p.refunded() - p.sumOfRefunds(sim.StatePending) }

func (p *payment) sumOfRefunds(state sim.State) (sum cents) {
	for _, made := range p.refunds {
		if made.State == state {
			sum += cents(made.Amount)
		}
	}
	return sum
}

func (p *payment) checkTakeBack(amount cents) *refusal {
	if status, _ := p.status(); status != approved.status {
		return badRequest(2063, "a payment that is %s cannot be taken back", status)
	}
	if left := p.remaining(); left == 0 || amount > left {
		return badRequest(2017, "the amount is more than what remains of the payment")
	}
	return nil
}

// refund gives back amount or, if it is zero, all that remains. It stays in process for delay.
func (p *payment) refund(amount cents, delay time.Duration) (*refund, *refusal) {
	if refused := p.checkTakeBack(amount); refused != nil {
		return nil, refused
	}
	if p.core.Now().Sub(p.paid) > p.seller.refundWindow {
		return nil, badRequest(2024, "a payment can be refunded for %d days", p.seller.refundWindow/day)
	}
	made := &refund{number: p.nextID(), created: p.core.Now()}
	made.Entry = p.takeBack(made.number, sim.KindRefund, amount, func() { p.announce(paymentUpdated) })
	p.refunds = append(p.refunds, made)
	if delay == 0 {
		made.Settle(sim.StateApproved)
	} else {
		p.core.At(made.created.Add(delay), func() { made.Settle(sim.StateApproved) })
	}
	return made, nil
}

// takeBack records a pending reversal of amount or, if it is zero, of all that remains.
func (p *payment) takeBack(id int64, kind sim.Kind, amount cents, settled func()) *sim.Entry {
	return p.core.Reversal(digits(id), kind, p.entry, int64(cmp.Or(amount, p.remaining())), settled)
}
