package store_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/money"
)

var now = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, database string) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), database)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

// conform runs a test on both engines.
func conform(t *testing.T, test func(t *testing.T, s *store.Store)) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) { test(t, open(t, database)) })
}

func newRecord(reference string) *store.Record {
	p := &payment.Payment{
		ID: ids.New[payment.ID]("pay", now), Token: payment.Token(ids.Random(32)), Account: "shop", GatewayReference: reference, CreatedAt: now,
		Order: payment.Order{Reference: reference, Amount: money.New(9000, money.PEN), ExpiresAt: now.Add(time.Hour), Description: "ñ\x00'\"$1"},
	}
	p.Open()
	return &store.Record{Payment: p}
}

func insert(t *testing.T, s *store.Store, reference string) *store.Record {
	t.Helper()
	record := newRecord(reference)
	must(t, s.Commit(&store.Change{Payment: record}, now))
	return record
}

func paidEvent(record *store.Record) []store.Event {
	return []store.Event{{ID: ids.New[payment.EventID]("evt", now), Account: "shop", Payment: record.ID, Type: payment.EventPaid, Ordinal: 1, Body: []byte("{}")}}
}

func together(n int, run func(i int) error) []error {
	errs := make([]error, n)
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { errs[i] = run(i) })
	}
	group.Wait()
	return errs
}

func TestWhatWasCommittedIsThereAfterReopening(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) {
		s := open(t, database)
		record, secret := newRecord("R"), s.Secret()
		message := store.Notification{
			ID: "ntf_1", Account: "shop", Payment: record.ID, Outcome: store.Applied, ReceivedAt: now, Query: []byte("q"), Body: []byte("Bogot\xe1\x00"),
			Headers: map[string]string{"X-Signature": "v1"},
		}
		must(t, s.Commit(&store.Change{Payment: record, Message: &message}, now))
		must(t, s.Close())

		s = open(t, database)
		byToken, err := s.PaymentByToken(t.Context(), record.Token)
		must(t, err)
		byReference, err := s.PaymentByReference(t.Context(), "shop", "R")
		must(t, err)
		messages, err := s.Notifications(t.Context(), store.NotificationFilter{Page: store.Page{Limit: 9}})
		must(t, err)
		if got, want := []any{byToken, byReference, s.Secret()}, []any{record, record, secret}; !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
		if diff := cmp.Diff([]store.Notification{message}, messages, cmpopts.IgnoreUnexported(message)); diff != "" {
			t.Error(diff)
		}
		if _, err := s.PaymentByReference(t.Context(), "other", "R"); !errors.Is(err, store.ErrNotFound) {
			t.Errorf("another account's reference: %v", err)
		}
	})
}

func TestOfConcurrentChangesToOnePaymentOneWinsWhole(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		id := insert(t, s, "R").ID
		copies := make([]*store.Record, 20)
		for i := range copies {
			copies[i], _ = s.Payment(t.Context(), id)
			copies[i].Messages = i + 1
		}
		errs := together(len(copies), func(i int) error {
			return s.Commit(&store.Change{Payment: copies[i], Events: paidEvent(copies[i])}, now)
		})
		winner := slices.Index(errs, nil)
		others := slices.DeleteFunc(errs, func(err error) bool { return errors.Is(err, store.ErrConflict) })
		stored, _ := s.Payment(t.Context(), id)
		events, _ := s.Events(t.Context(), store.EventFilter{Page: store.Page{Limit: 99}})
		if len(others) != 1 || stored.Messages != winner+1 || len(events) != 1 {
			t.Errorf("results %v, stored %d, winner %d, %d events", others, stored.Messages, winner+1, len(events))
		}
	})
}

func TestAFailingChangeLeavesNothingAndSparesItsNeighbours(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		insert(t, s, "taken")
		errs := together(60, func(i int) error {
			record := newRecord(fmt.Sprint("R", i))
			if i%6 == 0 {
				record.GatewayReference = "taken"
			}
			return s.Commit(&store.Change{Payment: record, Events: paidEvent(record)}, now)
		})
		for i, err := range errs {
			if want := map[bool]error{true: store.ErrDuplicateReference}[i%6 == 0]; !errors.Is(err, want) {
				t.Errorf("change %d: %v, want %v", i, err, want)
			}
		}
		payments, _ := s.Payments(t.Context(), store.PaymentFilter{Page: store.Page{Limit: 99}})
		events, _ := s.Events(t.Context(), store.EventFilter{Page: store.Page{Limit: 99}})
		if len(payments) != 51 || len(events) != 50 {
			t.Errorf("%d payments and %d events", len(payments), len(events))
		}
	})
}

func TestTheSchemaRefusesASecondPaidEventAndAReusedAttemptKey(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		first, second := insert(t, s, "A"), insert(t, s, "B")
		first.Attempts = []payment.Attempt{{Reference: "A", Key: "abc123"}}
		second.Attempts = []payment.Attempt{{Reference: "B", Key: "abc123"}}
		must(t, s.Commit(&store.Change{Payment: first, Events: paidEvent(first)}, now))
		again := paidEvent(first)
		again[0].Ordinal = 2
		if s.Commit(&store.Change{Events: again}, now) == nil {
			t.Error("a second payment.paid was stored")
		}
		if err := s.Commit(&store.Change{Payment: second}, now); !errors.Is(err, store.ErrDuplicateReference) {
			t.Errorf("a reused key: %v", err)
		}
	})
}

func TestPaymentsFallDueOnTime(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		record := insert(t, s, "R")
		for _, c := range []struct {
			at     time.Time
			except []string
			want   int
		}{{now, nil, 0}, {record.ExpiresAt, nil, 1}, {record.ExpiresAt, []string{"shop"}, 0}} {
			if due, err := s.Queues.Payments.Due(t.Context(), c.at, store.DueFilter{Except: c.except, Limit: 9}); err != nil || len(due) != c.want {
				t.Errorf("%+v: %v, %v", c, due, err)
			}
		}
	})
}

func TestALeaseHasOneHolderUntilItIsReleasedOrRunsOut(t *testing.T) {
	s := open(t, storetest.Postgres(t))
	record := insert(t, s, "R")
	task, due := store.Task{ID: string(record.ID), Lane: "shop"}, record.ExpiresAt
	lease := func(at time.Time, want error) func() error {
		t.Helper()
		release, err := s.Queues.Payments.Lease(task, at, at.Add(time.Minute))
		if !errors.Is(err, want) {
			t.Fatalf("at %v: %v, want %v", at, err, want)
		}
		return release
	}
	lease(now, store.ErrConflict)
	lapsed := lease(due, nil)
	lease(due.Add(time.Second), store.ErrConflict)
	held := lease(due.Add(time.Minute), nil)
	must(t, lapsed())
	lease(due.Add(time.Minute), store.ErrConflict)
	must(t, held())
	lease(due.Add(time.Minute), nil)
}

func TestNoWorkIsLeasedWhileItsResultCouldNotBeWritten(t *testing.T) {
	database := storetest.SQLite(t)
	s := open(t, database)
	record := insert(t, s, "R")
	storetest.Exec(t, database, `CREATE TRIGGER full BEFORE UPDATE ON payments BEGIN SELECT RAISE(ABORT, 'the disk is full'); END`)
	lease := func() error {
		_, err := s.Queues.Payments.Lease(store.Task{ID: string(record.ID)}, record.ExpiresAt, record.ExpiresAt.Add(time.Minute))
		return err
	}
	record.Messages++
	if s.Commit(&store.Change{Payment: record}, now) == nil || lease() == nil || lease() == nil {
		t.Error("a write or a lease succeeded")
	}
	storetest.Exec(t, database, `DROP TRIGGER full`)
	must(t, lease())
}

func TestConcurrentSearchesEachGetTheirOwnPayment(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		// References that differ only in what JSON, SQL or a number would blur.
		odd := []string{"7", "07", "7.0", "null", `"`, `\`, `\u00f1`, "ñ", "<&>", "😀", "\u2028", "a\x00", "'$1", "\t", "[1]"}
		name := func(i int) string { return odd[i%len(odd)] + strings.Repeat(" ", i/len(odd)) }
		for i := range 20 {
			insert(t, s, name(i))
		}
		must(t, errors.Join(together(300, func(i int) error {
			reference := name(i % 30)
			found, err := s.PaymentByReference(t.Context(), "shop", reference)
			if i%30 >= 20 && errors.Is(err, store.ErrNotFound) || i%30 < 20 && err == nil && found.GatewayReference == reference {
				return nil
			}
			return fmt.Errorf("%s: %v, %w", reference, found, err)
		})...))
	})
}

func TestKeysKeepTheirFirstAnswerUntilTheyExpire(t *testing.T) {
	conform(t, func(t *testing.T, s *store.Store) {
		for name, expiry := range map[string]time.Time{"brief": now, "lasting": {}} {
			must(t, s.Commit(&store.Change{Key: &store.IdempotencyKey{Owner: "shop", Name: name, ExpiresAt: expiry}}, now))
			must(t, s.AnswerKey("shop", name, 201, []byte("first")))
			must(t, s.AnswerKey("shop", name, 200, []byte("second")))
		}
		if err := s.Commit(&store.Change{Key: &store.IdempotencyKey{Owner: "shop", Name: "brief"}}, now); !errors.Is(err, store.ErrDuplicateKey) {
			t.Errorf("a reused key: %v", err)
		}
		must(t, s.ForgetExpiredKeys(now.AddDate(10, 0, 0)))
		if _, err := s.IdempotencyKey(t.Context(), "shop", "brief"); !errors.Is(err, store.ErrNotFound) {
			t.Errorf("an expired key: %v", err)
		}
		if key, err := s.IdempotencyKey(t.Context(), "shop", "lasting"); err != nil || key.Status != 201 || string(key.Answer) != "first" {
			t.Errorf("a lasting key: %+v, %v", key, err)
		}
	})
}

func TestNodesThatStartTogetherMigrateOnce(t *testing.T) {
	for range 3 {
		database := storetest.Postgres(t)
		must(t, errors.Join(together(6, func(int) error {
			s, err := store.Open(t.Context(), database)
			if err != nil {
				return err
			}
			return s.Close()
		})...))
	}
}

func TestAReaderFindsAPaymentByItsReference(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) {
		want := insert(t, open(t, database), "R")
		reader, err := store.OpenReader(t.Context(), database)
		must(t, err)
		defer reader.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		if got, err := reader.PaymentByReference(ctx, "shop", "R"); err != nil || got.ID != want.ID {
			t.Errorf("got %v, %v", got, err)
		}
	})
}
