package lyragw

import "testing"

func TestOnlyCashIsKnownNotToBeRefundable(t *testing.T) {
	for brand, want := range map[string]string{"VISA": "", "A_NEW_BRAND": "", "PAGOEFECTIVO": "method_not_refundable"} {
		f := newFixture(t, nil)
		believed(f.notify(fields{"card_brand": brand, "trans_status": "CAPTURED"})...)(f.p)
		_, err := f.port.Refunder.AllowRefund(f.p, refundOf(total))
		equal(t, objection(err), want)
	}
}

// Left to choose, Lyra would void the whole of an uncaptured charge when asked for a part.
func TestARefundsOperationDependsOnTheCapture(t *testing.T) {
	captured, uncaptured := record{status: "CAPTURED"}, record{}
	for name, c := range map[string]struct {
		before, after record
		cents         int64
		call          string
		sent          fields
		want          string
	}{
		"after capture":          {captured, credit, 5000, refundSale, fields{"amount": "5000", "currency": "PEN", "comment": "Returned"}, "refund credit of sale approved 5000"},
		"a pending one":          {captured, credit.in("INITIAL"), 5000, refundSale, nil, "refund credit of sale pending 5000"},
		"one with no parent":     {captured, record{uuid: creditID, operation: "CREDIT"}, total, refundSale, fields{"amount": "20000"}, "refund credit of sale approved"},
		"all, before capture":    {uncaptured, record{status: "CANCELLED"}, total, voidSale, fields{"amount": ""}, "charge sale voided"},
		"a part, before capture": {uncaptured, record{amount: 15000, authorised: total}, 5000, lowerSale, fields{"cardUpdate.amount": "15000"}, "charge sale approved total 15000"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, paid)
			f.answers[getSale], f.answers[c.call] = c.before.answer(), c.after.answer()
			equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, refundOf(c.cents))), "accepted: "+c.want)
			f.called(getSale, c.call)
			includes(t, f.sent[c.call], c.sent)
		})
	}
}

func TestNoRefundIsSentUnlessTheChargeIsAsWeKnowIt(t *testing.T) {
	for name, c := range map[string]struct {
		read answer
		want string
	}{
		"it cannot be read":           {outage, "not sent"},
		"it was lowered elsewhere":    {record{amount: 18000}.answer(), "not sent"},
		"the contract allows no read": {refusal("PSP_100"), "failed"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, paid)
			f.answers[getSale] = c.read
			equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, refundOf(5000))), c.want)
			f.called(getSale)
		})
	}
}

func TestAPreAuthorizationCanBeVoidedButNotCaptured(t *testing.T) {
	for _, c := range []struct {
		status  string
		capture int64
		want    string
	}{{"AUTHORISED_TO_VALIDATE", total, ""}, {"PRE_AUTHORISED", total, "captured_by_gateway"}, {"PRE_AUTHORISED", 0, ""}} {
		f := newFixture(t, nil)
		believed(f.query(record{status: c.status})...)(f.p)
		equal(t, objection(f.port.Capturer.AllowCaptureOrVoid(f.p, instruction(c.capture))), c.want)
	}
}

func TestCapturesAndVoids(t *testing.T) {
	lowered := record{amount: 15000, authorised: total}
	for name, c := range map[string]struct {
		capture int64
		calls   []string
		answers []answer
		want    string
	}{
		"a void":            {0, []string{voidSale}, []answer{record{status: "CANCELLED"}.answer()}, "accepted: charge sale voided"},
		"a whole capture":   {total, []string{captureSale}, []answer{record{}.answer()}, "succeeded: charge sale approved"},
		"a deferred charge": {total, []string{captureSale}, []answer{record{status: "WAITING_AUTHORISATION"}.answer()}, "succeeded: charge sale pending revocable"},
		"a wrong status":    {total, []string{captureSale}, []answer{refusal("PSP_011")}, "failed"},
		"a part": {15000, []string{lowerSale, captureSale}, []answer{lowered.in("AUTHORISED_TO_VALIDATE").answer(), lowered.answer()},
			"succeeded: charge sale approved total 15000"},
		"a part whose lowering is lost":    {15000, []string{lowerSale}, []answer{outage}, "not sent"},
		"a part whose lowering is ignored": {15000, []string{lowerSale}, []answer{record{status: "AUTHORISED_TO_VALIDATE"}.answer()}, "not sent"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, held)
			for i, call := range c.calls {
				f.answers[call] = c.answers[i]
			}
			equal(t, ending(f.port.Capturer.CaptureOrVoid(t.Context(), f.p, instruction(c.capture))), c.want)
			f.called(c.calls...)
			if c.calls[0] == lowerSale {
				equal(t, f.sent[lowerSale]["cardUpdate.amount"], "15000")
			}
		})
	}
}
