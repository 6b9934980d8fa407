package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
)

// shop is a webhook endpoint that tells when each order was reported paid.
type shop struct {
	*httptest.Server
	// paid holds a channel by reference.
	paid sync.Map
}

func newShop() *shop {
	s := new(shop)
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		arrived := time.Now()
		var event view.Event
		if err := json.NewDecoder(r.Body).Decode(&event); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		} else if event.Type == payment.EventPaid {
			select {
			case s.arrivals(event.Data.Reference) <- arrived:
			default:
			}
		}
	}))
	return s
}

func (s *shop) settings() string {
	return fmt.Sprintf("\n[[webhooks]]\nurl = %q\nsecret = %q\n", s.URL, "whsec_Zm9yIHRoZSBiZW5jaG1hcmsgb25seSAx")
}

func (s *shop) arrivals(reference string) chan time.Time {
	arrivals, _ := s.paid.LoadOrStore(reference, make(chan time.Time, 1))
	return arrivals.(chan time.Time)
}

func (s *shop) awaitPaid(reference string) (time.Time, error) {
	select {
	case at := <-s.arrivals(reference):
		return at, nil
	case <-time.After(patience):
		return time.Time{}, fmt.Errorf("the shop was not told that %s is paid", reference)
	}
}
