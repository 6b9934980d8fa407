package settlement

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

// BenchmarkConfirmation posts distinct PayU approvals of about 1 KB over 64 connections to a service in this process.
func BenchmarkConfirmation(b *testing.B) {
	for _, engine := range storetest.Engines() {
		b.Run(engine.Name, func(b *testing.B) {
			w := NewWorld(b, engine.New(b), Options{Webhook: `events = ["payment.refunded"]`})
			payments, bodies := make([]view.Payment, b.N), make([]string, b.N)
			spread := func(work func(i int)) {
				var next atomic.Int64
				Together(64, func(int) bool {
					for i := int(next.Add(1)); i <= b.N; i = int(next.Add(1)) {
						work(i - 1)
					}
					return true
				})
			}
			spread(func(i int) {
				payments[i] = w.Create("payu-form")
				bodies[i] = Confirmation(b, payments[i], "description", strings.Repeat("x", 800))
			})
			b.ResetTimer()
			spread(func(i int) { w.Notify(payments[i], bodies[i]).Is(http.StatusOK).Has("applied") })
		})
	}
}
