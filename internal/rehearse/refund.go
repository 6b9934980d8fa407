package rehearse

import (
	"context"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
)

const (
	// quickRefund is waited for in its turn. A slower one is looked at again after the other payments.
	quickRefund = 3 * time.Second
	// slowRefund outlasts the simulators' review of one.
	slowRefund = 90 * time.Second
)

// askedRefund is one that the service has taken.
type askedRefund struct {
	scene
	amount money.Amount
	// endedAt is zero while it is pending.
	endedAt time.Time
}

// askRefund is nil if none was asked for.
func (r *rehearsal) askRefund(ctx context.Context, sale *scene) *askedRefund {
	if !slices.Contains(r.account.Capabilities(), gateway.CanRefund) {
		r.note(Skipped, "refund.no_api", r.account.Unlocks[gateway.CanRefund], r.account.Title)
		return nil
	}
	amount := r.price.half()
	if r.isLive() || amount.Minor() == 0 {
		amount = r.price.amount
	}
	if r.isLive() && !r.confirm(ctx, r.say("refund.question", r.locale.Money(amount))) {
		r.note(Skipped, "refund.not_wanted", sale.payment.ID)
		return nil
	}
	r.gatherNotifications(ctx, sale)
	refund := &askedRefund{amount: amount, scene: scene{
		name: "refund", payment: sale.payment, notifications: slices.Clone(sale.notifications), earlier: len(sale.notifications),
	}}
	err := r.sendRefund(ctx, refund)
	// A refusal like this one comes before anything is stored or sent, so asking again cannot refund twice.
	if codeOf(err) == "setting_missing" && amount != r.price.amount {
		r.note(Skipped, "refund.only_whole", r.account.Title)
		refund.amount = r.price.amount
		err = r.sendRefund(ctx, refund)
	}
	if err != nil {
		r.noteRefusedRefund(err)
		return nil
	}
	r.awaitRefund(ctx, refund, quickRefund)
	if refund.endedAt.IsZero() && ctx.Err() == nil {
		r.row("", r.say("refund.asked", r.locale.Money(refund.amount)))
	}
	return refund
}

func (r *rehearsal) sendRefund(ctx context.Context, refund *askedRefund) error {
	request := map[string]string{"amount": refund.amount.Decimal(), "reason": r.say("sale_name")}
	_, err := post[view.Refund](ctx, r.service, pathOf(refund.payment)+"/refunds", request)
	return err
}

func (r *rehearsal) noteRefusedRefund(err error) {
	switch code := codeOf(err); code {
	case "":
		r.note(Fault, "refund.unknown", r.account.Title)
	case "method_not_refundable", "setting_missing":
		r.note(Skipped, "refund.not_this_method", r.account.Title)
	case "invalid_request":
		r.note(Fault, "refund.refused", err)
	default:
		r.note(Fault, "refund.failed", r.account.Title, err)
	}
}

// awaitRefund notes the refund's step once it has ended.
func (r *rehearsal) awaitRefund(ctx context.Context, refund *askedRefund, limit time.Duration) {
	var hasEnded bool
	refund.payment, hasEnded = r.await(ctx, refund.payment, limit, func(p view.Payment) bool {
		return len(p.Refunds) > 0 && p.Refunds[0].Status != payment.RefundPending
	})
	if !hasEnded {
		return
	}
	refund.endedAt = time.Now()
	switch made := refund.payment.Refunds[0]; {
	case made.Status == payment.RefundSucceeded && refund.payment.AmountRefunded == refund.amount.Decimal():
		r.note(OK, "refund.ok", r.locale.Money(refund.amount), r.account.Rehearsal.SameDayRefund)
	case made.Status == payment.RefundSucceeded:
		r.note(Fault, "refund.differs", r.locale.Money(refund.amount), refund.payment.AmountRefunded)
	case r.account.Rehearsal.RefusesTestRefunds && r.isRealTest():
		r.note(Skipped, "refund.not_in_tests", r.account.Title)
	case made.Failure == "":
		r.note(Fault, "refund.declined", r.account.Title)
	default:
		r.note(Fault, "refund.failed", r.account.Title, made.Failure)
	}
}

// finishRefund gives a slow refund its step, and records what the gateway then says of the sale.
func (r *rehearsal) finishRefund(ctx context.Context, refund *askedRefund) {
	if refund == nil || ctx.Err() != nil {
		return
	}
	defer r.keep(&refund.scene)
	if refund.endedAt.IsZero() {
		limit := min(r.options.Wait, slowRefund)
		r.row("", r.say("refund.waiting", limit))
		r.awaitRefund(ctx, refund, limit)
	}
	switch isOpen := refund.endedAt.IsZero(); {
	case ctx.Err() != nil:
		return
	case isOpen && slices.Contains(refund.payment.Review, payment.FlagUnknownOutcome):
		r.note(Fault, "refund.unknown", r.account.Title)
	case isOpen:
		r.note(Warning, "refund.pending", r.account.Title, refund.payment.ID)
	}
	poll(ctx, time.Until(refund.endedAt.Add(r.quietTime())), func() bool {
		r.gatherNotifications(ctx, &refund.scene)
		return refund.count(signed) > 0
	})
	r.ask(ctx, &refund.scene)
	if refund.payment.AmountRefunded == refund.amount.Decimal() && refund.queryErr == nil {
		r.trial.Refund = refund.forAdapter()
	}
}
