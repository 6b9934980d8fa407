package payugw

import (
	"net/http"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

// No query shows a refund under review, so a query's silence can confirm only a refusal that says why.
func TestHowARefundsAnswerEndsTheCall(t *testing.T) {
	const toConfirm = "refused, for a query to confirm"
	for name, c := range map[string]struct {
		answer answer
		want   string
	}{
		"approved":                     {result("r1", "APPROVED", "APPROVED"), "accepted: refund r1 of sale approved 20000"},
		"under review":                 {result("", "PENDING", ""), "accepted"},
		"a decline PayU may retry":     {result("r1", "DECLINED", "ENTITY_DECLINED"), "accepted"},
		"a network's decline, no id":   {result("", "DECLINED", "PAYMENT_NETWORK_REJECTED"), "accepted"},
		"a manual decline":             {result("r1", "DECLINED", "ENTITY_DECLINED", extras(`"MANUAL_REFUND":"TRUE"`)), "accepted: refund r1 of sale declined 20000"},
		"PayU's own decline":           {result("", "DECLINED", "INVALID_TRANSACTION"), toConfirm},
		"the state ERROR":              {result("r1", "ERROR", "ERROR"), "unknown"},
		"wrong credentials":            {refusal("Credenciales inválidas"), "failed"},
		"a 401":                        {answer{http.StatusUnauthorized, ""}, "failed"},
		"a malformed request":          {refusal("property: reason, message: is too long"), "failed"},
		"too large an amount":          {refusal("The refund amount is greater than the balance"), toConfirm},
		"too large, in Spanish":        {refusal("El valor supera el saldo de la orden"), toConfirm},
		"a method without refunds":     {refusal("This method does not support refunds"), toConfirm},
		"one already under way":        {refusal("A request is already registered for this transaction"), "unknown"},
		"a limit that is no amount's":  {refusal("Retries exceeded"), "unknown"},
		"a fault that names an amount": {refusal("Internal error: invalid amount"), "unknown"},
		"an outage":                    {outage, "unknown"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.pay()
			f.answers[submit] = c.answer
			equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, f.addRefund("20000", payment.RefundPending))), c.want)
			equal(t, len(f.calls), 1)
		})
	}
}

func TestHowAChargesAnswerEndsTheCall(t *testing.T) {
	for name, c := range map[string]struct {
		answer answer
		want   string
	}{
		"approved":                      {result("sale", "APPROVED", "APPROVED"), "accepted: charge sale approved"},
		"declined":                      {result("sale", "DECLINED", "EXPIRED_CARD"), "accepted: charge sale declined expired_card"},
		"the state ERROR":               {result("sale", "ERROR", "FIX_NOT_REQUIRED"), "accepted: charge sale declined technical_error"},
		"a decline with no transaction": {result("", "DECLINED", "INVALID_TRANSACTION"), "failed"},
		"an error with no transaction":  {result("", "ERROR", "ERROR"), "unknown"},
		"wrong credentials":             {refusal("Invalid credentials"), "failed"},
		"any other refusal":             {refusal("The reference is in use"), "refused, for a query to confirm"},
		"an empty error":                {refusal(""), "unknown"},
		"an outage":                     {outage, "unknown"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			equal(t, ending(f.charge(card(visa), c.answer)), c.want)
			equal(t, len(f.calls), 1)
		})
	}
}
