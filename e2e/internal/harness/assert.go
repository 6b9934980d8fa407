package harness

import (
	"encoding/json"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// Patience is only ever used up by a test that fails.
const Patience = 30 * time.Second

// Eventually polls, since what it waits for can be seen only through the API.
func Eventually[T any](t testing.TB, want T, got func() T) {
	t.Helper()
	Within(t, Patience, want, got)
}

// Within is Eventually with a limit of the test's own.
func Within[T any](t testing.TB, limit time.Duration, want T, got func() T) {
	t.Helper()
	for deadline := time.Now().Add(limit); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if cmp.Equal(got(), want, cmpopts.EquateEmpty()) {
			return
		}
	}
	Equal(t, got(), want)
}

// Equal ends the test if two values differ. An empty slice or map equals a nil one.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got)\n%s", diff)
	}
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Decode reads JSON, or ends the test.
func Decode[T any](t testing.TB, body []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(body, &value); err != nil {
		t.Fatalf("%v in %.300s", err, body)
	}
	return value
}

// Together runs a function n times at once.
func Together[T any](n int, run func(i int) T) []T {
	results := make([]T, n)
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { results[i] = run(i) })
	}
	group.Wait()
	return results
}
