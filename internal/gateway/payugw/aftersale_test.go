package payugw

import (
	"slices"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestEachCountrysRefundRules(t *testing.T) {
	for name, c := range map[string]struct {
		country, brand, amount string
		age                    time.Duration
		// earlier is the status of an earlier partial refund, if there is one.
		earlier payment.RefundStatus
		want    string
	}{
		"a card":                      {"CO", "VISA", "50000", 0, "", ""},
		"PSE":                         {"CO", "PSE", "50000", 0, "", "method_not_refundable"},
		"cash":                        {"CO", "EFECTY", "50000", 0, "", "method_not_refundable"},
		"PIX":                         {"BR", "PIX", "10.50", 0, "", ""},
		"on the last day":             {"CO", "VISA", "50000", 357 * day, "", ""},
		"a day late":                  {"CO", "VISA", "50000", 358 * day, "", "refund_too_late"},
		"a day late in Mexico":        {"MX", "VISA", "50000", 176 * day, "", "refund_too_late"},
		"Colombia's least":            {"CO", "VISA", "100", 0, "", ""},
		"less than that":              {"CO", "VISA", "99", 0, "", "amount"},
		"cents in Colombia":           {"CO", "VISA", "100.50", 0, "", "amount"},
		"cents in Argentina":          {"AR", "VISA", "100.50", 0, "", "amount"},
		"a second part in Colombia":   {"CO", "VISA", "100", 0, payment.RefundSucceeded, "partial_refund_used"},
		"a part after one has failed": {"CO", "VISA", "100", 0, payment.RefundFailed, ""},
		"a second part in Peru":       {"PE", "VISA", "100", 0, payment.RefundSucceeded, ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, fields{"country": c.country})
			f.addCharge(payment.StateApproved, c.brand, now.Add(-c.age))
			if c.earlier != "" {
				f.addRefund("200", c.earlier)
			}
			_, err := f.port.Refunder.AllowRefund(f.p, f.addRefund(c.amount, payment.RefundPending))
			equal(t, objection(err), c.want)
		})
	}
}

func TestALiveRefundWaitsForTheChargesFirstTenMinutes(t *testing.T) {
	for mode, want := range map[string]time.Time{"test": {}, "live": now.Add(10 * time.Minute)} {
		f := newFixture(t, fields{"mode": mode})
		f.pay()
		if notBefore, err := f.port.Refunder.AllowRefund(f.p, f.addRefund("50000", payment.RefundPending)); err != nil || !notBefore.Equal(want) {
			t.Errorf("%s: got %v, %v", mode, notBefore, err)
		}
	}
}

func TestARefundsRequest(t *testing.T) {
	queried := func(rows ...row) func(*fixture) {
		return func(f *fixture) { f.believe(now, f.query(order("CAPTURED", rows...))...) }
	}
	orderless := func(f *fixture) {
		f.believe(now, f.confirm(fields{"reference_pol": ""})...)
		f.answers[searchOrder] = orders(order("CAPTURED", sale))
	}
	for name, c := range map[string]struct {
		given  func(*fixture)
		amount string
		want   fields
	}{
		"the whole": {queried(sale), "50000",
			fields{"type": "REFUND", "order.id": "9001", "parentTransactionId": "sale", "reason": "Refund", "additionalValues.TX_VALUE.value": ""}},
		"a part":                   {queried(sale), "20000", fields{"type": "PARTIAL_REFUND", "additionalValues.TX_VALUE.value": "20000"}},
		"all that was captured":    {queried(authorization, row{id: "c1", kind: "CAPTURE", parent: "sale", value: "30000"}), "30000", fields{"type": "REFUND", "parentTransactionId": "c1"}},
		"an order yet to be found": {orderless, "50000", fields{"order.id": "9001"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			c.given(f)
			f.answers[submit] = result("", "PENDING", "")
			equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, f.addRefund(c.amount, payment.RefundPending))), "accepted")
			includes(t, f.sent[submit], c.want)
		})
	}
}

func TestNothingIsSentForAChargeWhoseOrderCannotBeFound(t *testing.T) {
	for _, found := range []answer{orders(), outage} {
		f := newFixture(t, nil)
		f.believe(now, f.confirm(fields{"reference_pol": ""})...)
		f.answers[searchOrder] = found
		equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, f.addRefund("50000", payment.RefundPending))), "not sent")
		equal(t, ending(f.port.Capturer.CaptureOrVoid(t.Context(), f.p, f.instruction(""))), "not sent")
		equal(t, slices.Contains(f.calls, submit), false)
	}
}

func TestOnlySomeCountriesCaptureAPart(t *testing.T) {
	for _, c := range []struct{ country, amount, want string }{{"CO", "50000", ""}, {"CO", "", ""}, {"CO", "30000", "amount"}, {"PE", "30000", ""}} {
		f := newFixture(t, fields{"country": c.country})
		f.addCharge(payment.StateAuthorized, "VISA", now)
		if got := objection(f.port.Capturer.AllowCaptureOrVoid(f.p, f.instruction(c.amount))); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestCapturesAndVoids(t *testing.T) {
	approved := result("c1", "APPROVED", "APPROVED")
	for name, c := range map[string]struct {
		capture          string
		answer           answer
		kind, sent, want string
	}{
		"a whole capture":       {"50000", approved, "CAPTURE", "", "accepted: charge sale approved total 50000"},
		"a partial capture":     {"30000", approved, "CAPTURE", "30000", "accepted: charge sale approved total 30000"},
		"a declined capture":    {"50000", result("c1", "DECLINED", "ENTITY_DECLINED"), "CAPTURE", "", "refused, for a query to confirm"},
		"a capture in error":    {"50000", result("c1", "ERROR", "ERROR"), "CAPTURE", "", "unknown"},
		"wrong credentials":     {"50000", refusal("Invalid credentials"), "CAPTURE", "", "failed"},
		"a void":                {"", approved, "VOID", "", "accepted: charge sale voided"},
		"a pending void":        {"", result("", "PENDING", ""), "VOID", "", "accepted"},
		"a void PayU retries":   {"", result("v1", "DECLINED", "ENTITY_DECLINED", extras(`"MANUAL_REFUND":"FALSE"`)), "VOID", "", "accepted"},
		"a void with no answer": {"", outage, "VOID", "", "unknown"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, fields{"country": "PE"})
			f.addCharge(payment.StateAuthorized, "VISA", now)
			f.answers[submit] = c.answer
			equal(t, ending(f.port.Capturer.CaptureOrVoid(t.Context(), f.p, f.instruction(c.capture))), c.want)
			includes(t, f.sent[submit], fields{"type": c.kind, "order.id": "9001", "parentTransactionId": "sale", "additionalValues.TX_VALUE.value": c.sent})
		})
	}
}
