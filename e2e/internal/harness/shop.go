package harness

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/view"
)

// Shop is a webhook endpoint that keeps the events whose signature holds.
type Shop struct {
	*httptest.Server
	Mu     sync.Mutex
	Events []view.Event
	// answer chooses the status, if set.
	answer func(view.Event) int
}

// NewShop starts an endpoint, which takes every event until it is told otherwise.
func NewShop(t testing.TB) *Shop {
	verifier, err := standardwebhooks.NewWebhook(WebhookSecret)
	Must(t, err)
	s := new(Shop)
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return // the sender was killed
		}
		event := Decode[view.Event](t, body)
		if err := verifier.Verify(body, r.Header); err != nil || r.Header.Get("webhook-id") != string(event.ID) {
			t.Errorf("the webhook for %s is not signed as it should be: %v", event.ID, err)
		}
		s.Mu.Lock()
		answer := s.answer
		s.Mu.Unlock()
		if answer != nil {
			if status := answer(event); status != http.StatusOK {
				w.Header().Set("Location", "/elsewhere")
				http.Error(w, "not now", status)
				return
			}
		}
		s.Mu.Lock()
		defer s.Mu.Unlock()
		s.Events = append(s.Events, event)
	}))
	t.Cleanup(s.Close)
	return s
}

// AnswerWith chooses the status for each webhook from now on. Only those answered with 200 are kept.
func (s *Shop) AnswerWith(answer func(view.Event) int) {
	s.Mu.Lock()
	defer s.Mu.Unlock()
	s.answer = answer
}

// Received lists the types of the events taken for a payment, but for payment.settled.
func (s *Shop) Received(p view.Payment) (types []string) {
	s.Mu.Lock()
	defer s.Mu.Unlock()
	for _, event := range s.Events {
		if event.Data.ID == p.ID && !isSettled(event) {
			types = append(types, string(event.Type))
		}
	}
	return types
}

// Delivery is as much of the API's webhook delivery as tests read.
type Delivery struct {
	Status string
	Tries  []struct {
		Status int
		Reply  string
	}
}

// Deliveries lists an event's deliveries.
func (c Client) Deliveries(event view.Event) []Delivery {
	return ListOf[Delivery](c.Get("/v1/events/" + string(event.ID) + "/deliveries")).Data
}
