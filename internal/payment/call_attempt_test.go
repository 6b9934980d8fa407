package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func pendingBy(method Method, action *Action) Observation {
	seen := charge("a", StatePending, 90)
	seen.Method, seen.Action = method, action
	return seen
}

func TestAnotherAttemptWaitsOnlyForWhatMayBeTakingMoney(t *testing.T) {
	accepted := func(seen Observation) Reply { return Reply{Stage: StageAccepted, Observations: []Observation{seen}} }
	for name, c := range map[string]struct {
		needsStep bool
		reply     Reply
		refusal   string
	}{
		"a decline":                     {false, accepted(charge("a", StateDeclined, 90)), ""},
		"a call that never left":        {false, Reply{Stage: StageQueued}, ""},
		"an unpaid voucher":             {true, accepted(pendingBy(MethodCash, &Action{Type: ActionVoucher, Code: "77"})), ""},
		"a bank's address, lost":        {true, Reply{Stage: StageUnknown}, ""},
		"a bank's address, handed over": {true, accepted(pendingBy("pse", &Action{Type: ActionRedirect, URL: "https://bank"})), "attempt_in_progress"},
		"a card under review":           {false, accepted(pendingBy(MethodCard, nil)), "attempt_in_progress"},
		"a card's answer, lost":         {false, Reply{Stage: StageUnknown}, "attempt_in_progress"},
		"an approval":                   {false, accepted(charge("a", StateApproved, 90)), "not_payable"},
	} {
		t.Run(name, func(t *testing.T) {
			p := queryable()
			id := attempt(t, p, MethodCard, sending)
			p.Attempts[0].Undelivered = c.needsStep
			p.EndAttempt(id, c.reply, start)
			settle(p, start)
			same(t, codeOf(p.CanAttempt(start)), c.refusal)
			_, failed := p.AttemptFailure(id)
			same(t, failed, c.reply.Stage == StageQueued)
		})
	}
}

func TestAttemptsEndWithTheExpiryOrTheirNumber(t *testing.T) {
	p := newPayment()
	same(t, codeOf(p.CanAttempt(p.ExpiresAt)), "not_payable")
	for range MaxAttempts {
		attempt(t, p, MethodHosted, Call{})
	}
	same(t, codeOf(p.CanAttempt(start)), "too_many_attempts")
}

func TestAChargeThatTheGatewayDoesNotKnowADayLaterFails(t *testing.T) {
	p := queryable()
	id := attempt(t, p, MethodCard, sending)
	answer(p, start.Add(day-time.Second))
	expect(t, p, "open 0-0 [unknown_outcome]")
	answer(p, start.Add(day))
	_, failed := p.AttemptFailure(id)
	same(t, failed, true)
}

func TestOnlyAKeyThatAnAttemptDrewIsThePayments(t *testing.T) {
	p, seen := newPayment(), charge("a", StateApproved, 90)
	attempt(t, p, MethodHosted, Call{})
	p.Attempts[0].Key, seen.Key = "abc123", "zzz999"
	play(p, seen)
	same(t, []bool{p.HasAttemptKey("ABC123"), p.HasAttemptKey("zzz999"), p.HasAttemptKey("")}, []bool{true, false, false})
	same(t, []bool{p.HasReference("R"), p.HasReference("R-2")}, []bool{true, false})
}

func TestAPendingChargesStepIsCompletedAndOutlivesALaterDecline(t *testing.T) {
	p := queryable(pendingBy(MethodCash, &Action{Type: ActionVoucher, Code: "77"}))
	play(p, pendingBy(MethodCash, &Action{Type: ActionVoucher, Code: "88", URL: "https://receipt"}))
	want := &Action{Type: ActionVoucher, Code: "77", URL: "https://receipt"}
	same(t, p.NextAction(), want)

	play(p, charge("b", StateDeclined, 90))
	voucher, step := p.PendingStep()
	same(t, []any{voucher.ID, step, p.NextAction(), p.MainCharge().ID}, []any{TransactionID("a"), want, (*Action)(nil), TransactionID("a")})
}

func TestABanksAddressThatIsFoundLateIsWithheld(t *testing.T) {
	p := queryable()
	id := attempt(t, p, "pse", sending)
	p.Attempts[0].Undelivered = ActionRedirect.NeedsBuyer()
	p.EndAttempt(id, Reply{Stage: StageUnknown}, start)
	answer(p, start, pendingBy("pse", &Action{Type: ActionRedirect, URL: "https://bank"}))
	same(t, p.NextAction(), nil)
	same(t, p.CanAttempt(start), nil)
}
