package payment_test

import (
	"testing"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestATransactionStallsOnlyAfterTheWaitThatItsKindAllows(t *testing.T) {
	paid := charge("a", StateApproved, 90)
	for name, c := range map[string]struct {
		change func(*Payment)
		seen   []Observation
		days   int
		want   string
	}{
		"an authorization":  {func(*Payment) {}, []Observation{charge("a", StateAuthorized, 90)}, 35, "authorized 0-0"},
		"a deferred charge": {func(p *Payment) { p.CaptureDelay = new(60) }, []Observation{charge("a", StatePending, 90)}, 95, "pending 0-0"},
		"a refund":          {func(*Payment) {}, []Observation{paid, undo(KindRefund, "r", "a", StatePending, 10)}, 10, "paid 90-0"},
		"a plan whose later parts are unheard of": {
			func(p *Payment) { p.Plan = &Plan{Count: 3, PeriodDays: 30} }, []Observation{part("a", StateApproved, 30)}, 95, "partially_paid 30-0",
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPayment()
			c.change(p)
			play(p, c.seen...)
			settle(p, start.AddDate(0, 0, c.days-1))
			expect(t, p, c.want+" []")
			settle(p, p.DueAt())
			expect(t, p, c.want+" [stalled]")
		})
	}
}
