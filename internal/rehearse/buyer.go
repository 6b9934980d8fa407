package rehearse

import (
	"context"
	"net/url"
	"path"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
)

// Mark is the name in a payment's metadata by which a shop tells a rehearsal from an order.
const Mark = "recaudo_rehearsal"

const (
	readEvery = 250 * time.Millisecond
	// leastQueryGap holds where the gateway would allow more.
	leastQueryGap = 2 * time.Second
)

// create notes a fault if the service refuses the payment.
func (r *rehearsal) create(ctx context.Context, methods []string) (view.Payment, bool) {
	order := map[string]any{
		"account": r.account.ID, "reference": newReference(), "description": r.say("sale_name"), "language": r.locale.Language,
		"amount": r.price.amount.Decimal(), "currency": r.price.amount.Currency(), "tax": map[string]string{"rate": r.price.rate},
		"metadata": map[string]string{Mark: "true"},
	}
	if len(methods) > 0 {
		order["payment_methods"] = methods
	}
	p, err := post[view.Payment](ctx, r.service, "/v1/payments", order)
	r.giveUpIfLost(ctx, err)
	if ctx.Err() != nil {
		return p, false
	}
	if err != nil {
		r.note(Fault, "payment.refused", err)
		return p, false
	}
	r.payments = append(r.payments, p)
	return p, true
}

// invite shows what to do, the link, and how.
func (r *rehearsal) invite(task string, p view.Payment, how gateway.Label) {
	lines := []string{task, "  " + p.CheckoutURL}
	if link, err := url.Parse(p.CheckoutURL); err == nil && !r.notifyURLAnswers {
		lines = append(lines, "  "+r.say("or_locally"), "  "+r.service.URL+"/pay/"+path.Base(link.Path))
	}
	if text := how.In(r.locale.Language); text != "" {
		lines = append(lines, "  "+text)
	}
	r.paragraph(append(lines, "")...)
}

// await reads a payment until it is as wanted or the time is up. It has the gateway asked too, in case no notification comes.
func (r *rehearsal) await(ctx context.Context, p view.Payment, limit time.Duration, isDone func(view.Payment) bool) (_ view.Payment, done bool) {
	done = poll(ctx, limit, func() bool {
		r.syncIfDue(ctx, p)
		fresh, err := get[view.Payment](ctx, r.service, pathOf(p))
		if err != nil {
			r.giveUpIfLost(ctx, err)
			return false
		}
		p = fresh
		return isDone(p)
	})
	return p, done
}

func (r *rehearsal) syncIfDue(ctx context.Context, p view.Payment) {
	if r.account.Querier == nil || time.Since(r.lastQueryAt) < max(r.account.QueryGap, leastQueryGap) {
		return
	}
	_, err := post[view.Payment](ctx, r.service, pathOf(p)+"/sync", nil)
	r.lastQueryAt = time.Now()
	r.failedQueries++
	if err == nil {
		r.failedQueries = 0
	}
}

// queriesKeepFailing allows for a gateway's odd bad answer.
func (r *rehearsal) queriesKeepFailing() bool { return r.failedQueries >= 3 }

func poll(ctx context.Context, limit time.Duration, isDone func() bool) bool {
	deadline := time.Now().Add(limit)
	for !isDone() {
		if time.Now().After(deadline) {
			return false
		}
		select {
		case <-ctx.Done():
			return false
		case <-time.After(readEvery):
		}
	}
	return true
}

// attemptIn finds the latest attempt in one of some states.
func attemptIn(p view.Payment, states ...payment.State) (attempt view.Attempt, found bool) {
	for _, attempt := range slices.Backward(p.Attempts) {
		if slices.Contains(states, payment.State(attempt.Status)) {
			return attempt, true
		}
	}
	return attempt, false
}

func chargeOf(p view.Payment) (view.Attempt, bool) {
	return attemptIn(p, payment.StateApproved, payment.StateAuthorized)
}

// cancelUnpaid leaves no link that could still be paid. It reads each payment first, since canceling can also void a charge.
func (r *rehearsal) cancelUnpaid(ctx context.Context) {
	for _, made := range r.payments {
		p, err := get[view.Payment](ctx, r.service, pathOf(made))
		if _, isCharged := chargeOf(p); err == nil && !isCharged {
			_, _ = post[view.Payment](ctx, r.service, pathOf(p)+"/cancel", nil) // one that cannot be canceled expires
		}
	}
}
