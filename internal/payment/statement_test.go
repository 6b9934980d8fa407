package payment_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

func amounts(gross, fee int64) (a statement.Amounts) {
	a.Add(statement.Gross, soles(gross))
	a.Add(statement.Fee, soles(fee))
	return a
}

func moved(kind statement.Kind, id string, gross, fee int64) statement.Movement {
	return statement.Movement{Kind: kind, Transaction: id, Amounts: amounts(gross, fee)}
}

func sold(id string, gross int64) statement.Movement { return moved(statement.Sale, id, gross, 3) }

var importedAt = start.Add(3 * day)

func witness(p *Payment, movements ...statement.Movement) []string {
	p.RecordStatements(Evidence{Movements: movements}, importedAt)
	return settle(p, importedAt)
}

func differences(p *Payment) (shown string) {
	for _, d := range p.Differences() {
		shown += fmt.Sprint(d.Kind, " ", d.Amount.Minor()/100, ";")
	}
	return shown
}

func TestAStatementIsHeldAgainstTheLedger(t *testing.T) {
	type file = []statement.Movement
	approved := charge("a", StateApproved, 90)
	back := func(kind statement.Kind, gross int64) statement.Movement { return moved(kind, "a", -gross, 0) }
	for i, c := range []struct {
		seen []Observation
		file file
		want string
	}{
		{[]Observation{approved}, file{sold("A", 90), back(statement.Hold, 90)}, ""},
		{[]Observation{approved}, file{sold("a", 80)}, "amount_differs 80;"},
		{[]Observation{approved}, file{sold("a", 90), sold("b", 90)}, "unknown_transaction 90;"},
		{[]Observation{approved}, file{sold("a", 90), sold("", 90)}, "unknown_transaction 90;"},
		{[]Observation{approved}, file{sold("b", 90), moved(statement.Refund, "b", -90, 0)}, "unknown_transaction 90;"},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateApproved, 30)}, file{back(statement.Refund, 20)}, "unseen_refund 20;"},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateApproved, 30)}, file{back(statement.Refund, 20), back(statement.Refund, 10)}, ""},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateApproved, 30), undo(KindRefund, "s", "a", StateApproved, 7)},
			file{back(statement.Refund, 20), back(statement.Refund, 10), back(statement.Refund, 5)}, "unseen_refund 5;"},
		{[]Observation{approved, charge("v", StateVoided, 90)}, file{back(statement.Refund, 20)}, "unseen_refund 20;"},
		{nil, file{sold("a", 90)}, "not_paid 90;"},
		{[]Observation{charge("a", StateDeclined, 90)}, file{sold("", 90)}, "not_paid 90;"},
		{[]Observation{part("a", StateApproved, 40), part("b", StateApproved, 50)}, file{sold("", 40), sold("", 50)}, ""},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateApproved, 20)}, file{sold("a", 90)}, ""},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateApproved, 20)}, file{back(statement.Refund, 20), back(statement.Refund, 20)}, "unseen_refund 20;"},
		{[]Observation{approved, undo(KindRefund, "r", "a", StateDeclined, 20)}, file{back(statement.Refund, 20)}, "unseen_refund 20;"},
		{[]Observation{charge("a", StateVoided, 90)}, file{sold("a", 90), back(statement.Refund, 90)}, ""},
		{[]Observation{approved, lowered("a", 70)}, file{sold("a", 90), back(statement.Refund, 20)}, ""},
		{[]Observation{approved, lowered("a", 70)}, file{sold("a", 70), back(statement.Refund, 20)}, "unseen_refund 20;"},
		{[]Observation{approved}, file{back(statement.Chargeback, 90)}, "unseen_chargeback 90;"},
		{[]Observation{approved}, file{back(statement.Chargeback, 90), back(statement.Chargeback, -90)}, ""},
		{[]Observation{approved, undo(KindChargeback, "c", "a", StatePending, 90)}, file{back(statement.Chargeback, 90)}, ""},
	} {
		p := queryable(c.seen...)
		witness(p, c.file...)
		same(t, fmt.Sprint(i, differences(p)), fmt.Sprint(i, c.want))
	}
}

func TestADifferenceIsFlaggedOnlyOnceAQueryHasFailedToExplainIt(t *testing.T) {
	for want, shown := range map[string][]Observation{"paid 90-0 []": {charge("a", StateApproved, 90)}, "open 0-0 [statement_mismatch]": nil} {
		p := queryable()
		p.ExpiresAt = start.Add(30 * day)
		same(t, witness(p, sold("a", 90)), []string{"settled"})
		same(t, p.NextQuery(), PlannedQuery{Reason: ForStatement, At: importedAt, Priority: PriorityOpen})
		p.RecordQuery(importedAt, nil, false, importedAt)
		settle(p, importedAt)
		same(t, []any{state(p), p.DueAt().Before(importedAt.Add(time.Hour))}, []any{"open 0-0 []", true})
		answer(p, importedAt.Add(time.Minute), shown...)
		expect(t, p, want)
	}
	unasked := newPayment()
	play(unasked, charge("a", StateApproved, 90))
	same(t, witness(unasked, sold("a", 80)), []string{"settled", "needs_review"})
	same(t, witness(unasked, sold("a", 80)), nil)
	same(t, witness(unasked), []string{"settled"})
	same(t, []any{state(unasked), unasked.Settlement, unasked.Witness}, []any{"paid 90-0 []", Settlement{}, Witness{}})
}

func TestAnUnseenRefundBlocksAnotherUntilAPersonRecordsItAndThenCountsOnce(t *testing.T) {
	p := paid()
	witness(p, sold("a", 90), moved(statement.Refund, "a", -20, 0))
	_, err := p.RequestRefund(RefundRequest{Amount: soles(20)}, importedAt)
	same(t, codeOf(err), "unseen_refund")
	answer(p, importedAt)
	record := func() error {
		return p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", StageSucceeded)
	}
	same(t, record(), nil)
	same(t, settle(p, importedAt), []string{"partially_refunded", "refund.succeeded"})
	same(t, codeOf(record()), "not_flagged")
	answer(p, importedAt.Add(day), undo(KindRefund, "r", "a", StateApproved, 20))
	expect(t, p, "partially_refunded 90-20 []")
}

func TestAResolvedDifferenceStaysQuietUntilItGrows(t *testing.T) {
	p := paid()
	refund := moved(statement.Refund, "a", -20, 0)
	witness(p, refund)
	answer(p, importedAt)
	same(t, p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", ""), nil)
	witness(p, refund, sold("a", 90))
	expect(t, p, "paid 90-0 []")
	witness(p, refund, refund)
	expect(t, p, "paid 90-0 [statement_mismatch]")
}

func TestASaleIsMissingOnlyIfAllTheTimeInWhichItMayLieIsCovered(t *testing.T) {
	for _, c := range []struct {
		from, until time.Duration
		byRelease   bool
		want        string
	}{
		{-time.Hour, 3 * time.Hour, false, "missing_from_statement 90;"},
		{time.Hour, 3 * time.Hour, false, ""},
		{-time.Hour, time.Hour, false, ""},
		{-time.Hour, 3 * day, true, ""},
		{13 * day, 15 * day, true, "missing_from_statement 90;"},
	} {
		p, seen := queryable(), charge("a", StateApproved, 90)
		seen.Proceeds = &Proceeds{Sale: amounts(90, 3), ReleasedAt: start.Add(14 * day)}
		answer(p, start.Add(2*time.Hour), seen)
		p.RecordStatements(Evidence{Periods: []statement.Period{{From: start.Add(c.from), Until: start.Add(c.until)}}, DatedByRelease: c.byRelease}, importedAt)
		same(t, differences(p), c.want)
	}
}

func TestWhatTheAPIAndAFileBothSayCountsOnce(t *testing.T) {
	seen := charge("a", StateApproved, 90)
	seen.Proceeds = &Proceeds{Sale: amounts(90, 3), Returned: amounts(-60, -2)}
	refund := moved(statement.Refund, "a", -30, -1)
	for _, file := range [][]statement.Movement{nil, {sold("a", 90)}, {sold("a", 90), refund}, {refund, refund}, {moved(statement.Sale, "a", 45, 1), moved(statement.Sale, "a", 45, 2)}} {
		p := queryable(seen, undo(KindRefund, "r1", "a", StateApproved, 30), undo(KindRefund, "r2", "a", StateApproved, 30))
		same(t, witness(p, file...), nil)
		same(t, p.Settlement.Amounts, amounts(30, 1))
	}
}

func TestNoFileChangesAStatusOrAnAmount(t *testing.T) {
	movement := rapid.Custom(func(t *rapid.T) statement.Movement {
		kind := rapid.SampledFrom([]statement.Kind{statement.Sale, statement.Refund, statement.Chargeback, statement.Adjustment}).Draw(t, "kind")
		return moved(kind, rapid.SampledFrom([]string{"a", "b", ""}).Draw(t, "id"), rapid.Int64Range(-100, 100).Draw(t, "gross"), 1)
	})
	rapid.Check(t, func(t *rapid.T) {
		p := queryable(charge("a", rapid.SampledFrom([]State{StatePending, StateApproved, StateVoided}).Draw(t, "state"), 90))
		settle(p, importedAt)
		status, totals := p.Status, [2]money.Amount{p.Paid, p.Refunded}
		witness(p, rapid.SliceOf(movement).Draw(t, "file")...)
		answer(p, importedAt)
		if p.Status != status || totals != [2]money.Amount{p.Paid, p.Refunded} {
			t.Fatalf("it became %s", state(p))
		}
		if isFlagged := slices.Contains(p.Review, FlagStatementMismatch); isFlagged != (len(p.Differences()) > 0) {
			t.Fatalf("%s, with %s", state(p), differences(p))
		}
	})
}

func TestAnUnseenRefundOrChargebackHoldsAQueuedRefund(t *testing.T) {
	for kind, want := range map[statement.Kind]string{statement.Refund: "partially_refunded 90-20 []", statement.Chargeback: "paid 90-0 []"} {
		p := paid()
		_, err := p.RequestRefund(RefundRequest{Amount: soles(20)}, start)
		same(t, err, nil)
		witness(p, moved(kind, "a", -20, 0))
		answer(p, importedAt)
		same(t, []any{p.IsDue(TaskRefund, importedAt), p.StartRefund(importedAt) == nil}, []any{false, true})
		outcome := map[statement.Kind]Stage{statement.Refund: StageSucceeded}[kind]
		same(t, p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", outcome), nil)
		settle(p, importedAt)
		same(t, []any{state(p), len(p.Refunds), p.IsDue(TaskRefund, importedAt)}, []any{want, 1, kind == statement.Chargeback})
	}
}

func TestRecordedRefundsCountOnceWhenTheGatewayListsEach(t *testing.T) {
	p := paid()
	witness(p, moved(statement.Refund, "a", -20, 0), moved(statement.Refund, "a", -10, 0))
	same(t, p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", StageSucceeded), nil)
	answer(p, importedAt, undo(KindRefund, "r1", "a", StateApproved, 10), undo(KindRefund, "r2", "a", StateApproved, 20))
	expect(t, p, "partially_refunded 90-30 []")
}

func TestADifferenceIsFlaggedAfterAnHourOfFailingQueries(t *testing.T) {
	p := paid()
	witness(p, sold("a", 80))
	p.RecordQuery(importedAt.Add(time.Hour), nil, false, importedAt.Add(time.Hour))
	same(t, settle(p, importedAt.Add(time.Hour)), []string{"needs_review"})
}

func TestARefundThatAFileHasIsNotReportedAgainInThePlaceOfAnother(t *testing.T) {
	seen := charge("a", StateApproved, 90)
	seen.Proceeds = &Proceeds{Sale: amounts(90, 3)}
	p := queryable(seen, undo(KindRefund, "march", "a", StateApproved, 30))
	answer(p, importedAt, undo(KindRefund, "april", "a", StateApproved, 20))
	witness(p, moved(statement.Refund, "a", -20, 0))
	reported := p.ReportedMovements()
	same(t, []any{len(reported), reported[1].At, reported[1].Amounts}, []any{2, start, amounts(-30, 0)})
}

func TestARecordedRefundGoesOnItsOwnCharge(t *testing.T) {
	p := queryable(part("a", StateApproved, 40), part("b", StateApproved, 50))
	_, err := p.RequestRefund(RefundRequest{Amount: soles(10), Charge: "b"}, start)
	same(t, err, nil)
	witness(p, moved(statement.Refund, "a", -10, 0), moved(statement.Refund, "b", -30, 0))
	same(t, p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", StageSucceeded), nil)
	answer(p, importedAt, undo(KindRefund, "r1", "a", StateApproved, 10), undo(KindRefund, "r2", "b", StateApproved, 30))
	same(t, []any{state(p), p.Refunds[0].Stage}, []any{"partially_refunded 90-40 []", StageQueued})
}

func TestAQueuedRefundThatNoLongerFitsAfterARecordedOneFails(t *testing.T) {
	p := paid()
	_, err := p.RequestRefund(RefundRequest{}, start)
	same(t, err, nil)
	witness(p, moved(statement.Refund, "a", -20, 0))
	same(t, p.Resolve(Resolution{Flag: FlagStatementMismatch, At: importedAt}, "", StageSucceeded), nil)
	same(t, []any{p.StartRefund(importedAt) == nil, p.Refunds[0].Stage}, []any{true, StageFailed})
}
