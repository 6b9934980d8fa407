package e2e

import (
	"net/http"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

type delivery struct {
	Status string
	Tries  []struct {
		Status int
		Reply  string
	}
}

func (c client) deliveries(event view.Event) []delivery {
	return listOf[delivery](c.get("/v1/events/" + string(event.ID) + "/deliveries")).Data
}

func TestOneBadDeliveryBlocksNoOtherAndCanBeResent(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		stuck, later := w.create("payu-form"), w.create("payu-form")
		released := make(chan struct{})
		w.shop.answerWith(func(event view.Event) int {
			if event.Data.ID != stuck.ID {
				return http.StatusOK
			}
			<-released
			return http.StatusTemporaryRedirect
		})
		w.pay(stuck, sandbox.Approve)
		w.pay(later, sandbox.Approve)
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(later) })
		close(released)

		event := w.events(stuck)[0]
		eventually(t, "failed", func() string { return w.deliveries(event)[0].Status })
		tries := w.deliveries(event)[0].Tries
		equal(t, []any{len(tries), tries[3].Status, tries[3].Reply}, []any{4, http.StatusTemporaryRedirect, "not now\n"})

		w.shop.answerWith(nil)
		w.post("/v1/events/"+string(event.ID)+"/resend", nil).is(http.StatusOK)
		eventually(t, "delivered", func() string { return w.deliveries(event)[1].Status })
		equal(t, w.shop.received(stuck), []string{"payment.paid"})
	})
}

func TestAWebhookTakesOnlyItsAccountsAndEvents(t *testing.T) {
	picky := newShop(t)
	w := onSQLite(t, options{accounts: `[[webhooks]]
url = "` + picky.URL + `"
secret = "` + webhookSecret + `"
accounts = ["izipay-form"]
events = ["payment.paid"]`})
	other, own := w.create("payu-form"), w.create("izipay-form")
	w.pay(other, sandbox.Approve)
	w.pay(own, sandbox.Decline, sandbox.Approve)
	eventually(t, []string{"payment.paid"}, func() []string { return picky.received(own) })
	equal(t, []int{len(w.deliveries(w.events(other)[0])), len(w.deliveries(w.events(own)[0]))}, []int{1, 1})
}

func TestCorrectingAWebhooksURLLosesNothing(t *testing.T) {
	everywhere(t, options{retryAfter: time.Hour}, func(t *testing.T, w *world) {
		w.shop.answerWith(func(view.Event) int { return http.StatusNotFound })
		p := w.create("izipay-form")
		w.pay(p, sandbox.Approve)
		eventually(t, 1, func() int { return len(w.deliveries(w.events(p)[0])[0].Tries) })
		w.shop = newShop(t)
		w.restart()
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(p) })
	})
}
