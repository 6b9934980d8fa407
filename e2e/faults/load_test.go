//go:build unix

package faults

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

const (
	buyers = 8
	// resumeLimit is the promise for work that a crash interrupted.
	resumeLimit = 2 * time.Minute
)

var reconcilingSoon = Options{Top: `reconcile_after = "1s"`}

// onBothDatabases prepares a world per engine. They share one of go test's parallel slots, since they mostly wait.
func onBothDatabases(t *testing.T, test func(t *testing.T, w *World)) {
	slowtest.Skip(t, "kills the service and waits for its leases")
	t.Parallel()
	var engines sync.WaitGroup
	for _, engine := range storetest.Engines() {
		engines.Go(func() {
			t.Run(engine.Name, func(t *testing.T) { test(t, PrepareWorld(t, engine.New(t), reconcilingSoon)) })
		})
	}
	engines.Wait()
}

// serve starts the built binary as the world's service.
func serve(w *World) *Process {
	w.T.Helper()
	service := StartProcess(w.T, FolderWith(w.T, w.Settings()), "serve")
	w.URL, w.Log = service.URL, service.Output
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
func holdWebhook(w *World, status int) *hold {
	h := newHold(w.T)
	w.Shop.AnswerWith(func(view.Event) int {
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
func (s *sale) complete(c Client) (status int) {
	if s.payment.ID == "" {
		created, err := c.Try(http.MethodPost, "/v1/payments", Order("payu-form", Object{"reference": s.reference}), "Idempotency-Key", s.reference)
		if err != nil {
			return 0
		} else if created.Status != http.StatusCreated {
			return created.Status
		}
		s.payment = created.Payment()
	}
	answer, err := c.As("").Try(http.MethodPost, "/notify/payu-form", Confirmation(c.T, s.payment), "Content-Type", FormType)
	if err != nil {
		return 0
	}
	s.confirmed = answer.Status == http.StatusOK
	return answer.Status
}

// sellUntil causes a fault once enough sales are confirmed and a webhook is in flight, which the shop does not take.
// Each buyer stops at its first failure, which must have the given status.
func sellUntil(w *World, enough int64, fault func(), failure int) []*sale {
	w.T.Helper()
	webhook := holdWebhook(w, http.StatusServiceUnavailable)
	defer webhook.release()
	var confirmed atomic.Int64
	var struck atomic.Bool
	var load sync.WaitGroup
	sales, failures := make([][]*sale, buyers), make([]int, buyers)
	for i := range buyers {
		load.Go(func() {
			for w.T.Context().Err() == nil {
				s := &sale{reference: ids.Random(20)}
				sales[i] = append(sales[i], s)
				if failures[i] = s.complete(w.Client); !s.confirmed {
					if !struck.Load() {
						w.T.Errorf("a sale failed with status %d before the fault", failures[i])
					}
					return
				}
				confirmed.Add(1)
			}
		})
	}
	w.T.Cleanup(load.Wait)
	Eventually(w.T, true, func() bool { return confirmed.Load() >= enough && webhook.taken.Load() })
	struck.Store(true)
	fault()
	load.Wait()
	Equal(w.T, failures, slices.Repeat([]int{failure}, buyers))
	return slices.Concat(sales...)
}

// expectNothingLost repeats what was not acknowledged, as shops and gateways do, and then wants each sale stored once,
// paid once and known to the shop.
func expectNothingLost(w *World, sales []*sale, recovered time.Time) {
	w.T.Helper()
	want, repeated := map[string][]string{}, 0
	for _, s := range sales {
		if !s.confirmed {
			Equal(w.T, s.complete(w.Client), http.StatusOK)
			repeated++
		}
		want[s.reference] = []string{fmt.Sprint(s.payment.ID, " paid 65000.00"), "payment.paid"}
	}
	got := map[string][]string{}
	for _, p := range allPages[view.Payment](w.Client, "/v1/payments") {
		got[p.Reference] = append(got[p.Reference], fmt.Sprint(p.ID, " ", Summary(p), " ", p.AmountPaid))
	}
	undelivered := map[string]bool{}
	for _, event := range allPages[view.Event](w.Client, "/v1/events") {
		got[event.Data.Reference] = append(got[event.Data.Reference], string(event.Type))
		undelivered[string(event.ID)] = true
	}
	Equal(w.T, got, want)

	seen := 0
	Within(w.T, time.Until(recovered.Add(resumeLimit)), 0, func() int {
		w.Shop.Mu.Lock()
		defer w.Shop.Mu.Unlock()
		for ; seen < len(w.Shop.Events); seen++ {
			delete(undelivered, string(w.Shop.Events[seen].ID))
		}
		return len(undelivered)
	})
	w.T.Logf("%d sales, %d of them interrupted; %d webhooks, the last %v after recovery",
		len(sales), repeated, seen, time.Since(recovered).Round(time.Second))
}

func allPages[T any](c Client, path string) (items []T) {
	c.T.Helper()
	for cursor := new(string); cursor != nil; {
		page := ListOf[T](c.Get(path + "?limit=100&cursor=" + url.QueryEscape(*cursor)))
		if items, cursor = append(items, page.Data...), page.NextCursor; len(page.Data) == 0 {
			break
		}
	}
	return items
}
