package payment_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
	"github.com/recaudo/recaudo/money"
)

// life is a payment, and the service's part in it: tend does what its due time asks for.
type life struct {
	*Payment
	t   *rapid.T
	now time.Time
	// gatewayAnswers says whether queries are answered. No answer ever has news.
	gatewayAnswers bool
}

func (l *life) tend() {
	l.Settle(l.now)
	if l.IsDue(TaskQuery, l.now) {
		l.RecordQuery(l.now, nil, l.gatewayAnswers, l.now)
	}
	if l.IsDue(TaskClose, l.now) {
		l.RecordClosing(nil, l.gatewayAnswers, l.now)
	}
	if refund := l.StartRefund(l.now); refund != nil {
		l.endCall(func(reply Reply) { l.EndRefund(refund.ID, reply, l.now) })
	}
	l.Settle(l.now)
}

// endCall gives a call any reply, or none, as after a crash.
func (l *life) endCall(end func(Reply)) {
	replies := []Reply{{Stage: StageAccepted}, {Stage: StageUnknown}, {Stage: StageUnknown, RefusedAt: l.now}, {Stage: StageFailed}, {Stage: StageQueued}, {}}
	if reply := rapid.SampledFrom(replies).Draw(l.t, "reply"); reply.Stage != "" {
		end(reply)
	}
}

func (l *life) attempt() {
	attempt := l.NextAttempt(rapid.SampledFrom([]Method{MethodHosted, MethodCard, MethodCash}).Draw(l.t, "method"), false, l.now)
	if attempt.Method != MethodHosted {
		attempt.Call, attempt.Undelivered = Call{Stage: StageSending, SentAt: l.now}, attempt.Method == MethodCash
	}
	if l.AddAttempt(attempt, l.now) == nil && attempt.Method != MethodHosted {
		l.endCall(func(reply Reply) { l.EndAttempt(attempt.ID, reply, l.now) })
	}
}

func (l *life) startCaptureOrVoid(operation CaptureOrVoid, refused error) {
	if refused == nil {
		l.endCall(func(reply Reply) { l.EndCaptureOrVoid(operation, reply, l.now) })
	}
}

// anythingHappens ignores refusals, since a shop or a buyer may ask for anything at any time.
func (l *life) anythingHappens() {
	seen := anyObservation.Draw(l.t, "observation")
	happenings := []func(){
		func() { l.Observe(l.now, seen) },
		func() { l.Observe(l.now, charge("a", StateApproved, 90)) },
		func() { l.RecordClaim(seen, l.now) },
		func() { l.RecordApprovedReturn(charge("b", StateApproved, 90), l.now) },
		func() { l.RecordLead("c", false, l.now) },
		func() { _, _ = l.RequestRefund(RefundRequest{Amount: soles(10)}, l.now) },
		func() { l.startCaptureOrVoid(l.StartCapture(money.Amount{}, l.now)) },
		func() { l.startCaptureOrVoid(l.StartVoid(l.now)) },
		func() { l.StartClosing(l.now); _ = l.Cancel(l.now) },
		func() { l.gatewayAnswers = !l.gatewayAnswers },
		func() {
			l.now = l.now.Add(rapid.SampledFrom([]time.Duration{time.Second, time.Hour, 30 * time.Hour}).Draw(l.t, "wait"))
		},
		func() { l.RecordQuery(l.now, nil, false, l.now); l.RecordBarred(true) },
		l.attempt,
		l.tend,
	}
	happenings[rapid.IntRange(0, len(happenings)-1).Draw(l.t, "happening")]()
	l.Settle(l.now)
}

// isFinal reports that neither the shop nor the buyer waits for anything.
func (l *life) isFinal() bool {
	refundWaits := slices.ContainsFunc(l.Refunds, func(r Refund) bool { return r.Status == RefundPending })
	chargeWaits := slices.ContainsFunc(l.Transactions, func(t Transaction) bool { return t.State == StatePending || t.State == StateAuthorized })
	// What was paid of a part has all gone back.
	nothingKept := l.Status == PartiallyPaid && l.Paid == l.Refunded
	planCalledOff := l.Plan != nil && l.Status == PartiallyPaid && slices.ContainsFunc(l.Transactions, func(t Transaction) bool { return t.State == StateVoided })
	return (!l.Status.AwaitsMoney() || nothingKept || planCalledOff) && !refundWaits && !chargeWaits && !l.Confirming()
}

func TestInTimeEveryPaymentIsFinalOrFlaggedAndUntilThenItIsDue(t *testing.T) {
	const enoughTime = 90 * 24 * time.Hour
	rapid.Check(t, func(t *rapid.T) {
		l := &life{Payment: newPayment(), t: t, now: start, gatewayAnswers: true}
		l.FollowUp.FirstQueryAfter = rapid.SampledFrom([]time.Duration{7 * time.Minute, 0}).Draw(t, "queries")
		if rapid.IntRange(0, 5).Draw(t, "plan") == 5 {
			l.Plan = &Plan{Count: 2, PeriodDays: 30}
		}
		for range rapid.IntRange(1, 12).Draw(t, "happenings") {
			l.anythingHappens()
		}
		deadline := l.now.Add(enoughTime)
		for !l.isFinal() && len(l.Review) == 0 {
			due := l.DueAt()
			if due.IsZero() || due.After(deadline) {
				t.Fatalf("%s is stuck in silence, due at %v: %+v", state(l.Payment), due, *l.Payment)
			}
			if due.After(l.now) {
				l.now = due
			}
			// A refund that is sent can make a query due, so one more turn at once is no loop.
			sendsRefund := l.IsDue(TaskRefund, l.now)
			l.tend()
			if next := l.DueAt(); !next.IsZero() && !next.After(l.now) && !sendsRefund {
				t.Fatalf("%s is due again at once: %+v", state(l.Payment), *l.Payment)
			}
		}
		expectClearable(l)
	})
}

// expectClearable has a person resolve every review word.
func expectClearable(l *life) {
	// A call that the gateway accepted can be called failed only after ten days.
	resolution := Resolution{At: l.now.Add(11 * 24 * time.Hour)}
	for _, resolution.Flag = range slices.Clone(l.Review) {
		questions := l.Questions(resolution.Flag, resolution.At)
		if len(questions) == 0 {
			_ = l.Resolve(resolution, "", "") // what it leaves flagged is checked below
		}
		for _, question := range questions {
			_ = l.Resolve(resolution, question.Target, StageFailed)
		}
		if l.Settle(l.now); slices.Contains(l.Review, resolution.Flag) {
			l.t.Fatalf("%s cannot be cleared: %+v", resolution.Flag, *l.Payment)
		}
	}
}
