package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestACanceledPaymentsLinkIsClosedOrTriedForADay(t *testing.T) {
	canceled := func() *Payment {
		p := queryable()
		attempt(t, p, MethodHosted, Call{})
		p.Attempts[0].Link = "link-1"
		p.StartClosing(start)
		return p
	}
	p := canceled()
	p.RecordClosing(nil, false, start)
	same(t, []any{p.OpenLinks(), p.IsDue(TaskClose, start.Add(time.Second))}, []any{[]string{"link-1"}, true})
	p.RecordClosing(nil, true, start.Add(time.Second))
	same(t, p.HasSomethingToClose(), false)

	p = canceled()
	p.RecordClosing(nil, false, start.Add(day))
	same(t, p.IsDue(TaskClose, start.Add(2*day)), false)
}
