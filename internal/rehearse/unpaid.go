package rehearse

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
)

// unpaidPart is a payment that must not end as paid.
type unpaidPart struct {
	name    string
	want    payment.Status
	how     gateway.Label
	methods []string
}

func (r *rehearsal) playDecline(ctx context.Context) {
	declined := r.playUnpaid(ctx, unpaidPart{name: "decline", want: payment.Declined, how: r.account.Rehearsal.Decline})
	if declined != nil {
		r.note(OK, "decline.ok", declined.subject().DeclineReason)
	}
}

func (r *rehearsal) playPending(ctx context.Context) {
	script := r.account.Rehearsal
	if script.PendingNeedsQuery && r.account.Querier == nil {
		r.note(Skipped, "pending.needs_query", r.account.Title)
		return
	}
	pending := r.playUnpaid(ctx, unpaidPart{name: "pending", want: payment.Pending, how: script.LeavePending, methods: script.PendingMethods})
	if pending != nil {
		r.note(OK, "pending.ok")
		r.trial.Pending = pending.forAdapter()
	}
}

// playUnpaid is nil unless the payment came to the status that was wanted. It has then noted why.
func (r *rehearsal) playUnpaid(ctx context.Context, part unpaidPart) *scene {
	if ctx.Err() != nil {
		return nil
	}
	p, made := r.create(ctx, part.methods)
	if !made {
		return nil
	}
	r.forgetTyped()
	r.invite(r.say("pay."+part.name), p, part.how)
	var isSkipped bool
	p, _ = r.await(ctx, p, r.options.Wait, func(p view.Payment) bool {
		_, isCharged := chargeOf(p)
		isSkipped = r.pressedEnter()
		return p.Status == part.want || isCharged || isSkipped
	})
	s := &scene{name: part.name, payment: p}
	r.gatherNotifications(ctx, s)
	r.ask(ctx, s)
	r.keep(s)
	switch _, isCharged := chargeOf(p); {
	case ctx.Err() != nil:
	case p.Status == part.want:
		return s
	case isCharged:
		r.note(Fault, part.name+".paid", r.account.Title)
	case isSkipped:
		r.note(Skipped, part.name+".skipped")
	default:
		r.note(Fault, part.name+".unseen", r.options.Wait, p.Status)
	}
	return nil
}
