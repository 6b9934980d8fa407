package lyra

import (
	"cmp"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// terms are what a subscription charges, and when.
type terms struct {
	id                          string // the shop's own, if it gave one
	dates                       schedule
	amount                      int64
	currency                    string
	initialAmount, initialCount int64
}

type subscription struct {
	terms
	order   *order
	token   *token
	made    int64
	nextDue time.Time // zero once the rule has run out
	endsAt  time.Time // zero unless it has been cancelled
}

func (o *order) subscribe(card *token, asked terms) *subscription {
	now := o.shop.core.Now()
	sub := &subscription{terms: asked, order: o, token: card}
	sub.id = cmp.Or(sub.id, now.Format(dayLayout)+sim.RandomHex(3))
	// A shop on the real clock may name dates that the simulated one has passed.
	sub.nextDue = sub.dates.next()
	for !sub.nextDue.IsZero() && sub.nextDue.Before(now.Truncate(day)) {
		sub.nextDue = sub.dates.next()
	}
	o.shop.subscriptions = append(o.shop.subscriptions, sub)
	sub.await(now.Truncate(day).Add(day))
	return sub
}

func (sub *subscription) active() bool {
	return !sub.nextDue.IsZero() && (sub.endsAt.IsZero() || latest(sub.nextDue, sub.order.shop.core.Now()).Before(sub.endsAt))
}

// await plans the next charge. The batch runs at midnight UTC, so a date that has begun waits for the next run.
func (sub *subscription) await(nextRun time.Time) {
	made := sub.made
	due := latest(sub.nextDue, nextRun)
	sub.order.shop.core.At(due, func() {
		if sub.made == made && sub.active() {
			sub.charge()
			sub.await(due)
		}
	})
}

func (sub *subscription) nextAmount() int64 {
	if sub.made < sub.initialCount {
		return cmp.Or(sub.initialAmount, sub.amount)
	}
	return sub.amount
}

func (sub *subscription) charge() {
	o := sub.order.followUp(sub.nextAmount(), sub.currency)
	sub.made++
	if sub.nextDue = sub.dates.next(); sub.made == int64(sub.dates.number("COUNT")) {
		sub.nextDue = time.Time{}
	}
	t := sub.token.charge(o, 0)
	t.extra["subscription"], t.extra["recurrence_number"] = sub.id, strconv.FormatInt(sub.made, 10)
	if t.occurs(intermediate); sub.nextDue.IsZero() {
		t.occurs(final)
	}
	t.notify(fromSubscription)
}

// stop never puts off an end that is already set.
func (sub *subscription) stop(at time.Time) {
	if sub.endsAt.IsZero() || at.Before(sub.endsAt) {
		sub.endsAt = at
	}
}

// charge debits a saved card without the buyer.
func (card *token) charge(o *order, captureDelay int64) *transaction {
	now := o.shop.core.Now()
	t := &transaction{means: card.means, verdict: card.means.judgeLater(now), token: card}
	o.charge(t, delayed(o.checkout.Amount, captureDelay, now))
	return t
}
