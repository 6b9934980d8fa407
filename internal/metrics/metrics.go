// Package metrics counts what an operator should watch, for Prometheus.
package metrics

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// backlogTimeout is well inside the 10 seconds that Prometheus waits by default.
const backlogTimeout = 5 * time.Second

// Metrics has one node's counters, and gauges that are read from the database at each scrape.
type Metrics struct {
	registry                     *prometheus.Registry
	notifications, gatewayErrors *prometheus.CounterVec
	gatewaySeconds               *prometheus.HistogramVec
}

// New makes the metrics.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	return &Metrics{
		registry: registry,
		notifications: with.NewCounterVec(prometheus.CounterOpts{Name: "recaudo_notifications_total", Help: "Gateways' messages, by outcome."},
			[]string{"account", "outcome"}),
		gatewayErrors: with.NewCounterVec(prometheus.CounterOpts{Name: "recaudo_gateway_errors_total", Help: "Calls to gateways that failed."},
			[]string{"account", "call"}),
		gatewaySeconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "recaudo_gateway_duration_seconds", Help: "How long calls to gateways took.", Buckets: prometheus.ExponentialBuckets(0.1, 3, 7),
		}, []string{"account", "call"}),
	}
}

// Notification counts a gateway's message.
func (m *Metrics) Notification(account payment.AccountID, outcome store.Outcome) {
	m.notifications.WithLabelValues(string(account), string(outcome)).Inc()
}

// GatewayCall records a call that began at a time.
func (m *Metrics) GatewayCall(account payment.AccountID, call string, began time.Time, err error) {
	m.gatewaySeconds.WithLabelValues(string(account), call).Observe(time.Since(began).Seconds())
	if failures := m.gatewayErrors.WithLabelValues(string(account), call); err != nil {
		failures.Inc()
	}
}

// Handler reads the gauges and returns what serves the metrics. Without a database it leaves the gauges out, since the
// counters are most wanted then.
func (m *Metrics) Handler(ctx context.Context, s *store.Store, now time.Time) http.Handler {
	ctx, cancel := context.WithTimeout(ctx, backlogTimeout)
	defer cancel()
	gauges := prometheus.NewRegistry()
	gauge := func(name, help string) prometheus.Gauge {
		return promauto.With(gauges).NewGauge(prometheus.GaugeOpts{Name: name, Help: help})
	}
	up := gauge("recaudo_database_up", "1 if this scrape could read the database.")
	if backlog, err := s.Backlog(ctx, now); err == nil {
		up.Set(1)
		gauge("recaudo_oldest_undelivered_event_seconds", "The age of the oldest webhook that is still being tried.").Set(backlog.Undelivered.Seconds())
		gauge("recaudo_oldest_due_payment_seconds", "How long the longest-due query or expiry has waited.").Set(backlog.Overdue.Seconds())
		review := gauge("recaudo_payments_needing_review", "Payments with a review flag.")
		failed := gauge("recaudo_failed_deliveries", "Webhooks that were given up on and not resent with success.")
		review.Set(float64(backlog.NeedingReview))    //nolint:forbidigo // a count, not money
		failed.Set(float64(backlog.FailedDeliveries)) //nolint:forbidigo // a count, not money
	}
	return promhttp.HandlerFor(prometheus.Gatherers{m.registry, gauges}, promhttp.HandlerOpts{})
}
