package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAPersonMayCountAClaimOnlyIfItCannotCountTwice(t *testing.T) {
	for name, c := range map[string]struct {
		history func(p *Payment, claim Observation)
		refusal string
	}{
		"a plain message":         {func(p *Payment, claim Observation) { p.RecordClaim(claim, start) }, ""},
		"a browser's return":      {func(p *Payment, claim Observation) { p.RecordApprovedReturn(claim, start) }, "cannot_count"},
		"a subscription's charge": {func(p *Payment, claim Observation) { claim.Recurring = true; p.RecordClaim(claim, start) }, "cannot_count"},
		"two that disagree": {func(p *Payment, claim Observation) {
			p.RecordClaim(claim, start)
			p.RecordClaim(charge("a", StateApproved, 10), start)
		}, "cannot_count"},
		"an unsigned id beside a counted charge": {func(p *Payment, claim Observation) {
			play(p, charge("b", StateApproved, 90))
			claim.LooseID = true
			p.RecordClaim(claim, start)
		}, "cannot_count"},
	} {
		t.Run(name, func(t *testing.T) {
			p, now := newPayment(), start.Add(time.Hour)
			c.history(p, charge("a", StateApproved, 90))
			settle(p, now)
			same(t, codeOf(p.Resolve(Resolution{Flag: FlagUnproven, At: now}, "", StageSucceeded)), c.refusal)
			same(t, p.Transaction(KindCharge, "a") != nil, c.refusal == "")
		})
	}
}

func TestWhatAPersonMaySayOfARefundWhoseOutcomeIsUnknown(t *testing.T) {
	for name, c := range map[string]struct {
		reply, outcome Stage
		after          time.Duration
		refusal, want  string
	}{
		"it was made":                       {StageUnknown, StageSucceeded, 0, "", "partially_refunded 90-10 []"},
		"it was not":                        {StageUnknown, StageFailed, 0, "", "paid 90-0 []"},
		"nothing":                           {StageUnknown, "", 0, "outcome", "paid 90-0 [unknown_outcome]"},
		"it was made, within a day":         {StageAccepted, StageSucceeded, time.Hour, "not_flagged", "paid 90-0 []"},
		"it was made, after a day":          {StageAccepted, StageSucceeded, day, "", "partially_refunded 90-10 []"},
		"it was not, while under review":    {StageAccepted, StageFailed, 9 * day, "under_review", "paid 90-0 []"},
		"it was not, long after any review": {StageAccepted, StageFailed, 10 * day, "", "paid 90-0 []"},
	} {
		t.Run(name, func(t *testing.T) {
			p, now := paid(), start.Add(c.after)
			sendRefund(t, p, 10, Reply{Stage: c.reply})
			same(t, p.HasStalledCall(now), c.reply == StageAccepted && c.after >= day)
			same(t, codeOf(p.Resolve(Resolution{Flag: FlagUnknownOutcome, At: now}, "", c.outcome)), c.refusal)
			settle(p, now)
			expect(t, p, c.want)
		})
	}
}

func TestAResolvedWordReturnsOnlyWithANewCause(t *testing.T) {
	p := queryable(charge("a", StateApproved, 90), charge("b", StateApproved, 90))
	same(t, codeOf(p.Resolve(Resolution{Flag: FlagDisputed}, "", "")), "not_flagged")
	same(t, codeOf(p.Resolve(Resolution{Flag: FlagDuplicate}, "", StageFailed)), "outcome")
	same(t, p.Resolve(Resolution{Flag: FlagDuplicate}, "", ""), nil)
	play(p, charge("b", StateApproved, 90))
	expect(t, p, "paid 180-0 []")
	play(p, charge("c", StateApproved, 90))
	expect(t, p, "paid 270-0 [duplicate_payment]")
}
