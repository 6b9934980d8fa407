//go:build unix

package faults

import (
	"flag"
	"math/rand/v2"
	"net/http"
	"syscall"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var kills = flag.Int("faults.kills", 4, "how many times the service is killed under load")

func TestKillsUnderLoadLoseNothingThatWasAcknowledged(t *testing.T) {
	onBothDatabases(t, func(_ *testing.T, w *World) {
		random := rand.New(rand.NewPCG(1, 2))
		var sales []*sale
		for range *kills {
			sales = append(sales, sellUntil(w, 10+random.Int64N(60), serve(w).Kill, 0)...)
		}
		restarted := time.Now()
		serve(w)
		expectNothingLost(w, sales, restarted)
	})
}

func TestSIGTERMFinishesTheChargeAndTheWebhookInFlight(t *testing.T) {
	onBothDatabases(t, func(t *testing.T, w *World) {
		gateway := proxyPayU(w)
		service := serve(w)
		webhook := holdWebhook(w, http.StatusOK)
		notified := w.Create("payu-form")
		w.Notify(notified, Confirmation(t, notified)).Is(http.StatusOK)
		charge := gateway.holdNext(beforeTheGateway, goOn)
		charged := w.Create(proxiedAccount)
		answer := postInBackground(w.Client, PathOf(charged)+"/attempts", ByCard())
		Eventually(t, true, func() bool { return webhook.taken.Load() && charge.taken.Load() })

		HTTPClient.CloseIdleConnections()
		Must(t, service.Cmd.Process.Signal(syscall.SIGTERM))
		Eventually(t, "refused", func() string {
			if _, err := w.Try(http.MethodGet, "/readyz", nil); err != nil {
				return "refused"
			}
			return "answered"
		})
		charge.release()
		Equal(t, Summary((<-answer).Is(http.StatusOK).Payment()), "paid")
		webhook.release()
		Must(t, service.Cmd.Wait())

		// From here on, only the stopped process can have recorded a success.
		w.Shop.AnswerWith(func(event view.Event) int {
			if event.Data.ID == notified.ID {
				return http.StatusServiceUnavailable
			}
			return http.StatusOK
		})
		serve(w)
		w.Expect(charged, "paid")
		Equal(t, w.Deliveries(w.Events(notified)[0])[0].Status, "delivered")
		Equal(t, w.Shop.Received(notified), []string{"payment.paid"})
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(charged) })
		Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 1)
	})
}
