package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAnAccountThatMayNotQueryStillTriesAfterASaleAndWhenPrompted(t *testing.T) {
	p := newPayment()
	play(p, charge("a", StateApproved, 90))
	refuse := func(at time.Time) {
		p.RecordQuery(at, nil, false, at)
		p.RecordBarred(true)
	}
	expectQueryAt := func(want time.Time) {
		t.Helper()
		if got := p.NextQuery().At; !got.Equal(want) {
			t.Fatalf("the next query is at %v, want %v", got, want)
		}
	}
	secondDay, lastDay := start.AddDate(0, 0, 2), start.AddDate(0, 0, 30)
	refuse(secondDay)
	expectQueryAt(lastDay)

	p.PromptQuery(secondDay.Add(time.Minute))
	expectQueryAt(secondDay.Add(time.Hour))

	refuse(lastDay)
	expectQueryAt(time.Time{})
}
