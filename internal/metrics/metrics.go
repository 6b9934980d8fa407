// Package metrics counts what an operator should watch, for Prometheus.
package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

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
