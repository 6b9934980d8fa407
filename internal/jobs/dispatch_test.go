package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
)

var now = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func open(t *testing.T, database string) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// enqueue makes deliveries that have been due for some time.
func enqueue(t *testing.T, s *store.Store, endpoint string, count int, age time.Duration) {
	t.Helper()
	var change store.Change
	for range count {
		change.Deliveries = append(change.Deliveries, store.Delivery{ID: ids.New[store.DeliveryID](endpoint, now), Endpoint: endpoint, CreatedAt: now.Add(-age)})
	}
	if err := s.Commit(&change, now); err != nil {
		t.Fatal(err)
	}
}

// serve works a store's deliveries, and sends on the id of each that it finds pending, once it is saved.
func serve(t *testing.T, s *store.Store, only []string, done chan<- string) {
	d := duty{queue: s.Queues.Deliveries, only: store.Lanes{Names: only}, lease: time.Minute, now: func() time.Time { return now }, log: slog.New(slog.DiscardHandler)}
	d.work = func(ctx context.Context, id string) error {
		delivery, err := s.Delivery(ctx, store.DeliveryID(id))
		if err != nil || delivery.State != store.DeliveryPending {
			return err
		}
		if strings.HasPrefix(delivery.Endpoint, "stuck") {
			<-ctx.Done()
			return nil
		}
		delivery.State, delivery.DueAt = store.DeliveryDelivered, time.Time{}
		var change store.Change
		change.SaveDelivery(delivery)
		if err = s.Commit(&change, time.Now()); err == nil {
			done <- id
		}
		return err
	}
	var loop sync.WaitGroup
	loop.Go(func() { d.dispatch(t.Context()) })
	t.Cleanup(loop.Wait)
}

func expectEachOnce(t *testing.T, done <-chan string, count int) {
	t.Helper()
	for seen := map[string]bool{}; len(seen) < count; {
		select {
		case id := <-done:
			if seen[id] {
				t.Fatalf("%s was done twice", id)
			}
			seen[id] = true
		case <-time.After(30 * time.Second):
			t.Fatalf("%d of %d were done", len(seen), count)
		}
	}
}

func TestAStuckLanesBacklogHidesNoOtherLanes(t *testing.T) {
	storetest.Each(t, func(t *testing.T, database string) {
		s := open(t, database)
		enqueue(t, s, "stuck", 12*maxWaiting, time.Hour)
		enqueue(t, s, "sound", 3*maxWaiting, time.Minute)
		done := make(chan string, 10*maxWaiting)
		serve(t, s, nil, done)
		expectEachOnce(t, done, 3*maxWaiting)
	})
}

func TestStuckLanesThatTakeEveryWorkerHoldUpNoOther(t *testing.T) {
	s := open(t, storetest.SQLite(t))
	for lane := range maxWorkers/workersPerLane + 2 {
		enqueue(t, s, fmt.Sprint("stuck", lane), workersPerLane, time.Hour)
	}
	enqueue(t, s, "sound", 20, time.Minute)
	done := make(chan string, 20)
	serve(t, s, nil, done)
	expectEachOnce(t, done, 20)
}

func TestANodeLeavesTheLanesThatItDoesNotServe(t *testing.T) {
	storetest.Each(t, func(t *testing.T, database string) {
		before := open(t, database)
		enqueue(t, before, "other", 5, time.Hour)
		enqueue(t, before, "own", 5, time.Minute)
		if err := before.Close(); err != nil {
			t.Fatal(err)
		}
		s, done := open(t, database), make(chan string, 10)
		serve(t, s, []string{"own"}, done)
		expectEachOnce(t, done, 5)
		if left, err := s.Queues.Deliveries.Due(t.Context(), now, store.DueFilter{Limit: 9}); err != nil || len(left) != 5 || left[4].Lane != "other" {
			t.Errorf("left %v, %v", left, err)
		}
	})
}

func TestNodesShareABacklogAndDoEachTaskOnce(t *testing.T) {
	database, done := storetest.Postgres(t), make(chan string, 30*maxWaiting)
	for node := range 3 {
		s := open(t, database)
		serve(t, s, nil, done)
		enqueue(t, s, fmt.Sprint("lane", node%2), 2*maxWaiting, 0)
	}
	expectEachOnce(t, done, 6*maxWaiting)
}
