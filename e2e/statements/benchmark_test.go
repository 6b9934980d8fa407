package statements

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

// BenchmarkImport imports a file in which every row is the sale of a stored payment, into the built service, while
// notifications keep coming. Run it with -benchtime 1x.
func BenchmarkImport(b *testing.B) {
	for _, engine := range storetest.Engines() {
		for _, rows := range []int{20_000, 200_000} {
			b.Run(fmt.Sprint(engine.Name, "/", rows), func(b *testing.B) {
				w := PrepareWorld(b, engine.New(b), Options{Webhook: `events = ["payment.refunded"]`})
				folder := FolderWith(b, w.Settings())
				service := StartProcess(b, folder, "serve")
				file := paidSales(service.Client, rows, 1)
				// A new process has a peak of its own.
				service.Terminate()
				service = StartProcess(b, folder, "serve")
				done := make(chan struct{})
				slowest := make(chan time.Duration)
				go func() { slowest <- slowestNotification(service.Client, done) }()
				b.ResetTimer()
				request, err := http.NewRequest(http.MethodPost, service.URL+"/v1/accounts/payu-form/statements", strings.NewReader(file))
				Must(b, err)
				request.Header.Set("Authorization", "Bearer "+ShopKey)
				answer, err := http.DefaultClient.Do(request)
				Must(b, err)
				b.StopTimer()
				close(done)
				Must(b, answer.Body.Close())
				Equal(b, answer.StatusCode, http.StatusCreated)
				b.ReportMetric(float64((<-slowest).Milliseconds()), "slowest-notification-ms") //nolint:forbidigo // a measure
				b.ReportMetric(float64(peakMegabytes(b, service)), "peak-MB")                  //nolint:forbidigo // a measure
			})
		}
	}
}

func slowestNotification(c Client, done <-chan struct{}) (slowest time.Duration) {
	for {
		p := c.Create("payu-form")
		began := time.Now()
		c.Notify(p, Confirmation(c.T, p)).Is(http.StatusOK)
		slowest = max(slowest, time.Since(began))
		select {
		case <-done:
			return slowest
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func peakMegabytes(b *testing.B, service *Process) int {
	var kilobytes int
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", service.Cmd.Process.Pid))
	Must(b, err)
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(peak, &kilobytes)
	Must(b, err)
	return kilobytes >> 10
}
