//go:build unix

package e2e

import (
	"flag"
	"math/rand/v2"
	"net/http"
	"syscall"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var kills = flag.Int("faults.kills", 4, "how many times the service is killed under load")

func TestKillsUnderLoadLoseNothingThatWasAcknowledged(t *testing.T) {
	onBothDatabases(t, func(_ *testing.T, w *world) {
		random := rand.New(rand.NewPCG(1, 2))
		var sales []*sale
		for range *kills {
			sales = append(sales, w.sellUntil(10+random.Int64N(60), w.serve().kill, 0)...)
		}
		restarted := time.Now()
		w.serve()
		w.expectNothingLost(sales, restarted)
	})
}

func TestSIGTERMFinishesTheChargeAndTheWebhookInFlight(t *testing.T) {
	onBothDatabases(t, func(t *testing.T, w *world) {
		gateway := w.proxyPayU()
		service := w.serve()
		webhook := w.holdWebhook(http.StatusOK)
		notified := w.create("payu-form")
		w.notify(notified, confirmation(t, notified)).is(http.StatusOK)
		charge := gateway.holdNext(beforeTheGateway, goOn)
		charged := w.create(proxiedAccount)
		answer := w.postInBackground(pathOf(charged)+"/attempts", byCard())
		eventually(t, true, func() bool { return webhook.taken.Load() && charge.taken.Load() })

		httpClient.CloseIdleConnections()
		must(t, service.cmd.Process.Signal(syscall.SIGTERM))
		eventually(t, "refused", func() string {
			if _, err := w.try(http.MethodGet, "/readyz", nil); err != nil {
				return "refused"
			}
			return "answered"
		})
		charge.release()
		equal(t, summary((<-answer).is(http.StatusOK).payment()), "paid")
		webhook.release()
		must(t, service.cmd.Wait())

		// From here on, only the stopped process can have recorded a success.
		w.shop.answerWith(func(event view.Event) int {
			if event.Data.ID == notified.ID {
				return http.StatusServiceUnavailable
			}
			return http.StatusOK
		})
		w.serve()
		w.expect(charged, "paid")
		equal(t, w.deliveries(w.events(notified)[0])[0].Status, "delivered")
		equal(t, w.shop.received(notified), []string{"payment.paid"})
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(charged) })
		equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 1)
	})
}
