package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

var keptOptions = options{top: withManaged.top, webhook: `name = "shop"`, retryAfter: time.Hour}

// keptState is what a version said of its database when it was kept.
type keptState struct {
	At                time.Time
	IssuedKey, Cookie string
	// Created is the answer to an idempotent request, whose payment is still open.
	Created string
	// Untold is paid, and its webhook is yet to be delivered.
	Untold  payment.ID
	Answers map[string]json.RawMessage
}

func TestTheDatabasesOfEveryReleaseOpenWhole(t *testing.T) {
	t.Parallel()
	folders, _ := filepath.Glob("testdata/format-*")
	if len(folders) == 0 {
		t.Fatal("no database is kept")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			storetest.Each(t, func(t *testing.T, database string) { expectWhole(t, folder, database) })
		})
	}
}

func restore(t *testing.T, folder, database string) keptState {
	read := func(extension string) []byte {
		content, err := os.ReadFile(filepath.Join(folder, storetest.EngineOf(database).Name+extension))
		must(t, err)
		return content
	}
	if store.IsPostgres(database) {
		storetest.Exec(t, database, string(read(".sql")))
	} else {
		must(t, os.WriteFile(database, read(".db"), 0o600))
	}
	return decode[keptState](t, read(".json"))
}

// expectWhole serves a kept database at the moment that it was kept, and then carries on with its unfinished work.
func expectWhole(t *testing.T, folder, database string) {
	kept, o := restore(t, folder, database), keptOptions
	var passed atomic.Int64
	o.now = func() time.Time { return kept.At.Add(time.Duration(passed.Load())) }
	w := newWorld(t, database, o)
	for path, answer := range kept.Answers {
		expectAllOf(t, path, decode[any](t, []byte(w.get(path).is(http.StatusOK).body)), decode[any](t, answer))
	}
	equal(t, len(listOf[view.Payment](w.as(kept.IssuedKey).get("/v1/payments")).Data), 1)
	w.post("/v1/accounts/added/check", nil).is(http.StatusOK)
	operator{client: w.as(""), cookie: kept.Cookie}.open("/payments").has(string(kept.Untold))

	again := w.post("/v1/payments", order("payu-form"), "Idempotency-Key", "kept").is(http.StatusCreated)
	equal(t, again.body, kept.Created)
	open := again.payment()
	w.get(checkoutPath(open)).is(http.StatusOK)
	w.notify(open, confirmation(t, open)).is(http.StatusOK)
	w.expect(open, "paid")
	events := listOf[view.Event](w.get("/v1/events?limit=100")).Data
	equal(t, events[len(events)-1].Data.ID, open.ID)

	passed.Store(int64(time.Hour))
	eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(view.Payment{ID: kept.Untold}) })
}

var loopbackPort = regexp.MustCompile(`127\.0\.0\.1:\d+`)

// expectAllOf compares JSON values, allowing members that were added since.
func expectAllOf(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		members, _ := got.(map[string]any)
		for name, value := range want {
			expectAllOf(t, path+" "+name, members[name], value)
		}
	case []any:
		items, _ := got.([]any)
		if len(items) != len(want) {
			t.Fatalf("%s has %d items, and had %d", path, len(items), len(want))
		}
		for i, item := range want {
			expectAllOf(t, fmt.Sprint(path, " ", i), items[i], item)
		}
	default:
		show := func(value any) string { return loopbackPort.ReplaceAllString(fmt.Sprintf("%#v", value), "") }
		if show(got) != show(want) {
			t.Errorf("%s is %#v, and was %#v", path, got, want)
		}
	}
}
