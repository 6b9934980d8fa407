package metrics

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// scrapeTimeout is well inside the 10 seconds that Prometheus waits by default.
const scrapeTimeout = 5 * time.Second

// Handler reads the gauges and returns what serves the metrics. Without a database it leaves the gauges out, since the
// counters are most wanted then. Probe tries a write.
func (m *Metrics) Handler(ctx context.Context, s *store.Store, probe func() error, now time.Time) http.Handler {
	ctx, cancel := context.WithTimeout(ctx, scrapeTimeout)
	defer cancel()
	probed := make(chan error, 1)
	go func() { probed <- probe() }()

	g := gauges{prometheus.NewRegistry()}
	up := g.add("recaudo_database_up", "1 if this scrape could read and write the database.")
	if g.read(ctx, s, now) == nil {
		select {
		case err := <-probed:
			if err == nil {
				up.Set(1)
			}
		case <-ctx.Done():
		}
	}
	return promhttp.HandlerFor(prometheus.Gatherers{m.registry, g.Registry}, promhttp.HandlerOpts{})
}

// gauges are made anew for each scrape.
type gauges struct{ *prometheus.Registry }

func (g gauges) add(name, help string) prometheus.Gauge {
	return promauto.With(g).NewGauge(prometheus.GaugeOpts{Name: name, Help: help})
}

func (g gauges) count(name, help string, count int64) {
	g.add(name, help).Set(float64(count)) //nolint:forbidigo // a count, not money
}

func (g gauges) read(ctx context.Context, s *store.Store, now time.Time) error {
	backlog, err := s.Backlog(ctx, now)
	if err != nil {
		return err
	}
	fronts, err := s.LongestQueued(ctx)
	if err != nil {
		return err
	}
	waits := promauto.With(g).NewGaugeVec(prometheus.GaugeOpts{
		Name: "recaudo_query_wait_seconds", Help: "How long the first payment in an account's query queue has waited, by priority.",
	}, []string{"account", "priority"})
	for _, front := range fronts {
		wait := max(0, now.Sub(front.Since))
		waits.WithLabelValues(string(front.Account), front.Priority.String()).Set(wait.Seconds())
		// The lower priorities are meant to wait while the account is busy.
		if front.Priority >= payment.PriorityOpen {
			backlog.Overdue = max(backlog.Overdue, wait)
		}
	}
	g.add("recaudo_oldest_undelivered_event_seconds", "The age of the oldest webhook that is still being tried.").Set(backlog.Undelivered.Seconds())
	g.add("recaudo_oldest_due_payment_seconds", "How long the longest-due query or expiry has waited.").Set(backlog.Overdue.Seconds())
	g.count("recaudo_payments_needing_review", "Payments with a review flag.", backlog.NeedingReview)
	g.count("recaudo_failed_deliveries", "Webhooks that were given up on and not resent.", backlog.FailedDeliveries)
	g.count("recaudo_parked_deliveries", "Webhooks that wait for an endpoint which is disabled or not in the settings.", backlog.ParkedDeliveries)
	return nil
}
