package api

import (
	"net/http"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestOneBadDeliveryBlocksNoOtherAndCanBeResent(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		stuck, later := w.Create("payu-form"), w.Create("payu-form")
		released := make(chan struct{})
		w.Shop.AnswerWith(func(event view.Event) int {
			if event.Data.ID != stuck.ID {
				return http.StatusOK
			}
			<-released
			return http.StatusTemporaryRedirect
		})
		w.Pay(stuck, sandbox.Approve)
		w.Pay(later, sandbox.Approve)
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(later) })
		close(released)

		event := w.Events(stuck)[0]
		Eventually(t, "failed", func() string { return w.Deliveries(event)[0].Status })
		tries := w.Deliveries(event)[0].Tries
		Equal(t, []any{len(tries), tries[3].Status, tries[3].Reply}, []any{4, http.StatusTemporaryRedirect, "not now\n"})

		w.Shop.AnswerWith(nil)
		w.Post("/v1/events/"+string(event.ID)+"/resend", nil).Is(http.StatusOK)
		Eventually(t, "delivered", func() string { return w.Deliveries(event)[1].Status })
		Equal(t, w.Shop.Received(stuck), []string{"payment.paid"})
	})
}

func TestAWebhookTakesOnlyItsAccountsAndEvents(t *testing.T) {
	picky := NewShop(t)
	w := OnSQLite(t, Options{Accounts: `[[webhooks]]
url = "` + picky.URL + `"
secret = "` + WebhookSecret + `"
accounts = ["izipay-form"]
events = ["payment.paid"]`})
	other, own := w.Create("payu-form"), w.Create("izipay-form")
	w.Pay(other, sandbox.Approve)
	w.Pay(own, sandbox.Decline, sandbox.Approve)
	Eventually(t, []string{"payment.paid"}, func() []string { return picky.Received(own) })
	Equal(t, []int{len(w.Deliveries(w.Events(other)[0])), len(w.Deliveries(w.Events(own)[0]))}, []int{1, 1})
}

func TestCorrectingAWebhooksURLLosesNothing(t *testing.T) {
	Everywhere(t, Options{RetryAfter: time.Hour}, func(t *testing.T, w *World) {
		w.Shop.AnswerWith(func(view.Event) int { return http.StatusNotFound })
		p := w.Create("izipay-form")
		w.Pay(p, sandbox.Approve)
		Eventually(t, 1, func() int { return len(w.Deliveries(w.Events(p)[0])[0].Tries) })
		w.Shop = NewShop(t)
		w.Restart()
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	})
}
