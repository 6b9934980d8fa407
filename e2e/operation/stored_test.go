package operation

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

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

var keptOptions = Options{Top: WithManaged.Top, Webhook: `name = "shop"`, RetryAfter: time.Hour}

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
	folders, _ := filepath.Glob("../testdata/format-*")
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
		Must(t, err)
		return content
	}
	if store.IsPostgres(database) {
		storetest.Exec(t, database, string(read(".sql")))
	} else {
		Must(t, os.WriteFile(database, read(".db"), 0o600))
	}
	return Decode[keptState](t, read(".json"))
}

// expectWhole serves a kept database at the moment that it was kept, and then carries on with its unfinished work.
func expectWhole(t *testing.T, folder, database string) {
	kept, o := restore(t, folder, database), keptOptions
	var passed atomic.Int64
	o.Now = func() time.Time { return kept.At.Add(time.Duration(passed.Load())) }
	w := NewWorld(t, database, o)
	for path, answer := range kept.Answers {
		expectAllOf(t, path, Decode[any](t, []byte(w.Get(path).Is(http.StatusOK).Body)), Decode[any](t, answer))
	}
	Equal(t, len(ListOf[view.Payment](w.As(kept.IssuedKey).Get("/v1/payments")).Data), 1)
	w.Post("/v1/accounts/added/check", nil).Is(http.StatusOK)
	Operator{Client: w.As(""), Cookie: kept.Cookie}.Open("/payments").Has(string(kept.Untold))

	again := w.Post("/v1/payments", Order("payu-form"), "Idempotency-Key", "kept").Is(http.StatusCreated)
	Equal(t, again.Body, kept.Created)
	open := again.Payment()
	w.Get(CheckoutPath(open)).Is(http.StatusOK)
	w.Notify(open, Confirmation(t, open)).Is(http.StatusOK)
	w.Expect(open, "paid")
	events := ListOf[view.Event](w.Get("/v1/events?limit=100")).Data
	Equal(t, events[len(events)-1].Data.ID, open.ID)

	passed.Store(int64(time.Hour))
	Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(view.Payment{ID: kept.Untold}) })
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
