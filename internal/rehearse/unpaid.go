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
		isSkipped = r.pressedEnter()
		return p.Status == part.want || isApproved(p) || isSkipped
	})
	if part.want == payment.Pending && p.Status == payment.Pending {
		// A card is pending for a moment too, and a notification takes a while.
		r.row("", r.say("pending.watching", r.quietTime()))
		p, _ = r.await(ctx, p, r.quietTime(), func(p view.Payment) bool { return p.Status != payment.Pending })
	}
	s := &scene{name: part.name, payment: p}
	r.gatherNotifications(ctx, s)
	r.ask(ctx, s)
	r.keep(s)
	switch {
	case ctx.Err() != nil:
	case p.Status == part.want:
		return s
	case isApproved(p):
		r.note(Fault, part.name+".paid", r.account.Title)
	case isSkipped:
		r.note(Skipped, part.name+".skipped")
	case p.Status == payment.Declined:
		r.note(Warning, "pending.declined")
	case s.queryErr != nil:
		r.note(Fault, "query.failed", r.account.Title, refusalIn(s.queryErr))
	default:
		r.note(Fault, part.name+".unseen", r.options.Wait, p.Status)
	}
	return nil
}

// isApproved leaves out a part of the amount, such as the first of two cards, which the gateway may yet take back.
func isApproved(p view.Payment) bool {
	return p.Status == payment.Paid || p.Status == payment.Authorized
}
