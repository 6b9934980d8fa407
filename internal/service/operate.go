package service

import (
	"context"
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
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
	return s.metrics.Handler(ctx, s.store, s.Now())
}

// Tidy forgets what is past its time. It is safe on several nodes at once.
func (s *Service) Tidy(ctx context.Context) error {
	if err := s.store.ForgetExpiredKeys(s.Now()); err != nil || s.config.EraseAfter == 0 {
		return err
	}
	before := s.Now().Add(-s.config.EraseAfter)
	if err := s.store.EachUnerased(ctx, before, func(record *store.Record) error { return s.erase(ctx, record) }); err != nil {
		return err
	}
	return s.store.EraseMessages(ctx, before)
}

func (s *Service) erase(ctx context.Context, record *store.Record) error {
	return s.update(ctx, record, func(e *edit) error {
		e.EraseBuyer()
		events, err := s.store.Events(ctx, store.EventFilter{Page: store.Page{Limit: eventsPerVersion}, Payment: e.ID})
		for _, event := range events {
			var body view.Event
			if err := json.Unmarshal(event.Body, &body); err != nil {
				return err
			}
			body.Data.EraseBuyer()
			erased, err := json.Marshal(body)
			if err != nil {
				return err
			}
			e.change.RewriteEvent(event.ID, erased)
		}
		return err
	})
}
