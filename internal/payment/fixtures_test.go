package payment_test

import (
	"errors"
	"reflect"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

const (
	day       = 24 * time.Hour
	firstWait = 7 * time.Minute
)

// queryable is a payment whose gateway can be asked, and of which these have been seen.
func queryable(seen ...Observation) *Payment {
	p := newPayment()
	p.FollowUp.FirstQueryAfter = firstWait
	play(p, seen...)
	return p
}

func paid() *Payment { return queryable(charge("a", StateApproved, 90)) }

// answer records a whole query, made at a time.
func answer(p *Payment, at time.Time, seen ...Observation) {
	p.RecordQuery(at, seen, true, at)
	p.Settle(at)
}

func attempt(t *testing.T, p *Payment, method Method, call Call) AttemptID {
	t.Helper()
	next := p.NextAttempt(method, true, start)
	next.Call = call
	if err := p.AddAttempt(next, start); err != nil {
		t.Fatal(err)
	}
	return next.ID
}

var sending = Call{Stage: StageSending, SentAt: start}

// sendRefund asks for a refund and sends it.
func sendRefund(t *testing.T, p *Payment, amount int64, reply Reply) *Refund {
	t.Helper()
	if _, err := p.RequestRefund(RefundRequest{Amount: soles(amount)}, start); err != nil {
		t.Fatal(err)
	}
	id := p.StartRefund(start).ID
	p.EndRefund(id, reply, start)
	p.Settle(start)
	return p.Refund(id)
}

// codeOf is a refusal's code, or its field if the input is at fault; empty for no error.
func codeOf(err error) string {
	refusal, refused := errors.AsType[*Error](err)
	switch {
	case !refused:
		return ""
	case refusal.Kind == KindInvalid:
		return refusal.Field
	}
	return refusal.Code
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}
