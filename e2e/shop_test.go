package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/view"
)

// shop is a webhook endpoint that keeps the events whose signature holds.
type shop struct {
	*httptest.Server
	mu     sync.Mutex
	events []view.Event
	// answer chooses the status, if set.
	answer func(view.Event) int
}

func newShop(t testing.TB) *shop {
	verifier, err := standardwebhooks.NewWebhook(webhookSecret)
	must(t, err)
	s := new(shop)
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return // the sender was killed
		}
		event := decode[view.Event](t, body)
		if err := verifier.Verify(body, r.Header); err != nil || r.Header.Get("webhook-id") != string(event.ID) {
			t.Errorf("the webhook for %s is not signed as it should be: %v", event.ID, err)
		}
		s.mu.Lock()
		answer := s.answer
		s.mu.Unlock()
		if answer != nil {
			if status := answer(event); status != http.StatusOK {
				w.Header().Set("Location", "/elsewhere")
				http.Error(w, "not now", status)
				return
			}
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.events = append(s.events, event)
	}))
	t.Cleanup(s.Close)
	return s
}

func (s *shop) answerWith(answer func(view.Event) int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.answer = answer
}

func (s *shop) received(p view.Payment) (types []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, event := range s.events {
		if event.Data.ID == p.ID {
			types = append(types, string(event.Type))
		}
	}
	return types
}
