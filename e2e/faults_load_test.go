//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

const (
	buyers = 8
	// resumeLimit is the promise for work that a crash interrupted.
	resumeLimit = 2 * time.Minute
)

var reconcilingSoon = options{top: `reconcile_after = "1s"`}

// onBothDatabases prepares a world per engine. They share one of go test's parallel slots, since they mostly wait.
func onBothDatabases(t *testing.T, test func(t *testing.T, w *world)) {
	t.Parallel()
	var engines sync.WaitGroup
	for _, engine := range storetest.Engines() {
		engines.Go(func() {
			t.Run(engine.Name, func(t *testing.T) { test(t, prepareWorld(t, engine.New(t), reconcilingSoon)) })
		})
	}
	engines.Wait()
}

// serve starts the built binary as the world's service.
func (w *world) serve() *process {
	w.t.Helper()
	service := startProcess(w.t, folderWith(w.t, w.settings()), "serve")
	w.url, w.log = service.url, service.output
	return service
}

// hold stops the first call that reaches it, until it is released.
type hold struct {
	taken    atomic.Bool
	released chan struct{}
	release  func()
}

func newHold(t testing.TB) *hold {
	h := &hold{released: make(chan struct{})}
	h.release = sync.OnceFunc(func() { close(h.released) })
	t.Cleanup(h.release)
	return h
}

func (h *hold) stops() bool {
	if h.taken.Swap(true) {
		return false
	}
	<-h.released
	return true
}

// holdWebhook holds the next webhook, and answers it with a status once released.
func (w *world) holdWebhook(status int) *hold {
	h := newHold(w.t)
	w.shop.answerWith(func(view.Event) int {
		if h.stops() {
			return status
		}
		return http.StatusOK
	})
	return h
}

// sale is a payment that a shop creates and PayU confirms. A step that was acknowledged is never repeated, so that a
// repeat cannot hide its loss.
type sale struct {
	reference string
	payment   view.Payment
	confirmed bool
}

// complete gives the status of the step that failed, or 0 if that step had no answer.
func (s *sale) complete(c client) (status int) {
	if s.payment.ID == "" {
		created, err := c.try(http.MethodPost, "/v1/payments", order("payu-form", object{"reference": s.reference}), "Idempotency-Key", s.reference)
		if err != nil {
			return 0
		} else if created.status != http.StatusCreated {
			return created.status
		}
		s.payment = created.payment()
	}
	answer, err := c.as("").try(http.MethodPost, "/notify/payu-form", confirmation(c.t, s.payment), "Content-Type", formType)
	if err != nil {
		return 0
	}
	s.confirmed = answer.status == http.StatusOK
	return answer.status
}

// sellUntil causes a fault once enough sales are confirmed and a webhook is in flight, which the shop does not take.
// Each buyer stops at its first failure, which must have the given status.
func (w *world) sellUntil(enough int64, fault func(), failure int) []*sale {
	w.t.Helper()
	webhook := w.holdWebhook(http.StatusServiceUnavailable)
	defer webhook.release()
	var confirmed atomic.Int64
	var struck atomic.Bool
	var load sync.WaitGroup
	sales, failures := make([][]*sale, buyers), make([]int, buyers)
	for i := range buyers {
		load.Go(func() {
			for w.t.Context().Err() == nil {
				s := &sale{reference: ids.Random(20)}
				sales[i] = append(sales[i], s)
				if failures[i] = s.complete(w.client); !s.confirmed {
					if !struck.Load() {
						w.t.Errorf("a sale failed with status %d before the fault", failures[i])
					}
					return
				}
				confirmed.Add(1)
			}
		})
	}
	w.t.Cleanup(load.Wait)
	eventually(w.t, true, func() bool { return confirmed.Load() >= enough && webhook.taken.Load() })
	struck.Store(true)
	fault()
	load.Wait()
	equal(w.t, failures, slices.Repeat([]int{failure}, buyers))
	return slices.Concat(sales...)
}

// expectNothingLost repeats what was not acknowledged, as shops and gateways do, and then wants each sale stored once,
// paid once and known to the shop.
func (w *world) expectNothingLost(sales []*sale, recovered time.Time) {
	w.t.Helper()
	want, repeated := map[string][]string{}, 0
	for _, s := range sales {
		if !s.confirmed {
			equal(w.t, s.complete(w.client), http.StatusOK)
			repeated++
		}
		want[s.reference] = []string{fmt.Sprint(s.payment.ID, " paid 65000.00"), "payment.paid"}
	}
	got := map[string][]string{}
	for _, p := range allPages[view.Payment](w.client, "/v1/payments") {
		got[p.Reference] = append(got[p.Reference], fmt.Sprint(p.ID, " ", summary(p), " ", p.AmountPaid))
	}
	undelivered := map[string]bool{}
	for _, event := range allPages[view.Event](w.client, "/v1/events") {
		got[event.Data.Reference] = append(got[event.Data.Reference], string(event.Type))
		undelivered[string(event.ID)] = true
	}
	equal(w.t, got, want)

	seen := 0
	within(w.t, time.Until(recovered.Add(resumeLimit)), 0, func() int {
		w.shop.mu.Lock()
		defer w.shop.mu.Unlock()
		for ; seen < len(w.shop.events); seen++ {
			delete(undelivered, string(w.shop.events[seen].ID))
		}
		return len(undelivered)
	})
	w.t.Logf("%d sales, %d of them interrupted; %d webhooks, the last %v after recovery",
		len(sales), repeated, seen, time.Since(recovered).Round(time.Second))
}

func allPages[T any](c client, path string) (items []T) {
	c.t.Helper()
	for cursor := new(string); cursor != nil; {
		page := listOf[T](c.get(path + "?limit=100&cursor=" + url.QueryEscape(*cursor)))
		if items, cursor = append(items, page.Data...), page.NextCursor; len(page.Data) == 0 {
			break
		}
	}
	return items
}
