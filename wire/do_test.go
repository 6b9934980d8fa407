package wire_test

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/recaudo/recaudo/wire"
)

func post(ctx context.Context, t *testing.T, client *http.Client, url, body string) (int, []byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url+"?token=hidden", strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Idempotency-Key", "one")
	return wire.Do(request, wire.Options{HTTP: client})
}

func wantKind(t *testing.T, err, want error) {
	t.Helper()
	for _, kind := range []error{nil, wire.ErrRefused, wire.ErrNotSent, wire.ErrUnknownOutcome} {
		if errors.Is(err, kind) != errors.Is(want, kind) {
			t.Fatalf("got %v, want only %v", err, want)
		}
	}
	if err != nil && strings.Contains(err.Error(), "hidden") {
		t.Errorf("%v shows the URL", err)
	}
}

func TestOnlyAWholeAnswerIsKnown(t *testing.T) {
	for name, c := range map[string]struct {
		status       int
		body, length string
		want         error
	}{
		"success":    {200, "{}", "", nil},
		"no content": {204, "", "", nil},
		"empty 401":  {401, "", "", nil},
		"4 MiB":      {200, strings.Repeat("x", 4<<20), "", nil},
		"too long":   {200, strings.Repeat("x", 4<<20+1), "", wire.ErrUnknownOutcome},
		"empty 200":  {200, "", "", wire.ErrUnknownOutcome},
		"cut short":  {200, "{", "10", wire.ErrUnknownOutcome},
		"302":        {302, "{}", "", wire.ErrUnknownOutcome},
		"307":        {307, "{}", "", wire.ErrUnknownOutcome},
		"503":        {503, "{}", "", wire.ErrUnknownOutcome},
	} {
		t.Run(name, func(t *testing.T) {
			var calls atomic.Int32
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				calls.Add(1)
				w.Header().Set("Location", "/elsewhere")
				if c.length != "" {
					w.Header().Set("Content-Length", c.length)
				}
				w.WriteHeader(c.status)
				_, _ = io.WriteString(w, c.body)
			}))
			defer server.Close()
			status, body, err := post(t.Context(), t, nil, server.URL, "pay")
			wantKind(t, err, c.want)
			if status != c.status || calls.Load() != 1 || err == nil && string(body) != c.body {
				t.Errorf("status %d and %d bytes after %d calls", status, len(body), calls.Load())
			}
		})
	}
}

func TestPostIsNotReplayedWhenAReusedConnectionBreaks(t *testing.T) {
	for _, body := range []string{"pay", ""} {
		var calls atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if calls.Add(1) == 2 {
				panic(http.ErrAbortHandler)
			}
			_, _ = io.WriteString(w, r.Header.Get("Idempotency-Key"))
		}))
		t.Cleanup(server.Close)
		if _, key, err := post(t.Context(), t, server.Client(), server.URL, body); string(key) != "one" {
			t.Fatalf("the key arrived as %q: %v", key, err)
		}
		_, _, err := post(t.Context(), t, server.Client(), server.URL, body)
		wantKind(t, err, wire.ErrUnknownOutcome)
		if calls.Load() != 2 {
			t.Errorf("body %q: %d calls, want 2", body, calls.Load())
		}
	}
}

func TestCancellingIsUnknownOnlyOnceTheRequestHasLeft(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	}))
	defer server.Close()
	for _, want := range []error{wire.ErrUnknownOutcome, wire.ErrNotSent} {
		_, _, err := post(ctx, t, nil, server.URL, "")
		wantKind(t, err, want)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%v lost its cause", err)
		}
	}
}

func TestFailedHandshakeOrDialIsNotSent(t *testing.T) {
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	_, _, untrusted := post(t.Context(), t, nil, server.URL, "pay")
	server.Close()
	_, _, closed := post(t.Context(), t, nil, server.URL, "pay")
	wantKind(t, untrusted, wire.ErrNotSent)
	wantKind(t, closed, wire.ErrNotSent)
}

type failingTransport struct{ err error }

func (f failingTransport) RoundTrip(*http.Request) (*http.Response, error) { return nil, f.err }

func TestWithoutATraceOnlyADialErrorIsNotSent(t *testing.T) {
	for op, want := range map[string]error{"dial": wire.ErrNotSent, "read": wire.ErrUnknownOutcome} {
		client := &http.Client{Transport: failingTransport{&net.OpError{Op: op, Err: io.EOF}}}
		_, _, err := post(t.Context(), t, client, "http://gateway.invalid", "pay")
		wantKind(t, err, want)
	}
}

func TestErrorTypesMatchTheirKind(t *testing.T) {
	wantKind(t, &wire.FieldError{}, wire.ErrNotSent)
	refusal := &wire.Refusal{Code: "E1", Message: "no", Status: 422}
	wantKind(t, refusal, wire.ErrRefused)
	if got := refusal.Error(); got != "refused by the gateway (HTTP 422): E1: no" {
		t.Error(got)
	}
}
