package reports

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/metrics"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
)

// Health is for whoever runs the service.
type Health struct {
	env     *core.Env
	metrics *metrics.Metrics

	// The last probe is remembered for a moment, since anyone may ask and each fresh one is a write.
	mu       sync.Mutex
	probedAt time.Time
	probeErr error
}

// NewHealth makes a Health.
func NewHealth(env *core.Env, m *metrics.Metrics) *Health { return &Health{env: env, metrics: m} }

// Ready reports whether a notification could be stored now.
func (s *Health) Ready() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.probedAt) > 500*time.Millisecond {
		s.probeErr = s.env.Store.Probe(s.env.Now())
		s.probedAt = time.Now()
	}
	return s.probeErr
}

// Metrics returns what serves the metrics, which cover every account.
func (s *Health) Metrics(ctx context.Context, caller access.Caller) (http.Handler, error) {
	if caller.IsLimited() {
		return nil, payment.Forbidden("account_not_allowed", "metrics need a key that is not limited to some accounts")
	}
	return s.metrics.Handler(ctx, s.env.Store, s.Ready, s.env.Now()), nil
}
