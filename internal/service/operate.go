package service

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// readiness remembers its answer for a moment, since anyone may ask and each fresh one is a write.
type readiness struct {
	sync.Mutex
	checked time.Time
	err     error
}

// Ready reports whether a notification could be stored now.
func (s *Service) Ready() error {
	s.ready.Lock()
	defer s.ready.Unlock()
	if time.Since(s.ready.checked) > 500*time.Millisecond {
		s.ready.err = s.store.Probe(s.Now())
		s.ready.checked = time.Now()
	}
	return s.ready.err
}

// Metrics returns what serves the metrics, which cover every account.
func (s *Service) Metrics(ctx context.Context, caller Caller) (http.Handler, error) {
	if len(caller.Accounts) > 0 {
		return nil, payment.Forbidden("account_not_allowed", "metrics need a key that is not limited to some accounts")
	}
	return s.metrics.Handler(ctx, s.store, s.Now()), nil
}
