package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestStrangersCanPromptSixQueriesAndThenOneEveryTenSeconds(t *testing.T) {
	p := queryable()
	for range 6 {
		p.PromptQuery(start)
		same(t, p.NextQuery().At, start)
		answer(p, start)
	}
	same(t, p.PromptQuery(start), true)
	same(t, p.NextQuery().At, start.Add(10*time.Second))
	same(t, p.PromptQuery(start), false)
}

func TestUnsignedPromptsRunOutButTheGatewaysOwnDoNot(t *testing.T) {
	p, now := queryable(), start
	var priorities []Priority
	for ; p.PromptUnsigned("", now); now = now.Add(time.Minute) {
		priorities = append(priorities, p.NextQuery().Priority)
		answer(p, now)
		if len(priorities) > 1000 {
			t.Fatal("prompts never run out")
		}
	}
	same(t, len(priorities), 200)
	same(t, priorities[9:11], []Priority{PriorityWaiting, PriorityOpen})
	same(t, p.PromptQuery(now), true)
}
