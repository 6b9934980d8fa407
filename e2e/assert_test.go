package e2e

import (
	"encoding/json"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// patience is only ever used up by a test that fails.
const patience = 30 * time.Second

// eventually polls, since what it waits for can be seen only through the API.
func eventually[T any](t testing.TB, want T, got func() T) {
	t.Helper()
	within(t, patience, want, got)
}

func within[T any](t testing.TB, limit time.Duration, want T, got func() T) {
	t.Helper()
	for deadline := time.Now().Add(limit); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if cmp.Equal(got(), want, cmpopts.EquateEmpty()) {
			return
		}
	}
	equal(t, got(), want)
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got)\n%s", diff)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func decode[T any](t testing.TB, body []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(body, &value); err != nil {
		t.Fatalf("%v in %.300s", err, body)
	}
	return value
}

// together runs a function n times at once.
func together[T any](n int, run func(i int) T) []T {
	results := make([]T, n)
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { results[i] = run(i) })
	}
	group.Wait()
	return results
}
