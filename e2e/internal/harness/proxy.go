package harness

import (
	"cmp"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
)

// ProxiedCall is a request on its way to the simulators.
type ProxiedCall struct {
	uri, Body string
	// Forward hands it over, with the body that it then has, and gives their answer.
	Forward func() string
	// Status replaces that of the answer.
	Status int
}

// Has reports whether the call's address or body holds a text.
func (c *ProxiedCall) Has(text string) bool { return strings.Contains(c.uri+" "+c.Body, text) }

// Replace replaces every match of a regular expression.
func Replace(text, pattern, with string) string {
	return regexp.MustCompile(pattern).ReplaceAllString(text, with)
}

// ProxiedWorld has every call to a gateway answered by a function, for what gateways can say and the simulators never do.
func ProxiedWorld(t *testing.T, o Options, answer func(*ProxiedCall) string) *World {
	t.Parallel()
	w := PrepareWorld(t, storetest.SQLite(t), o)
	proxy := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		call, simulated := &ProxiedCall{uri: r.RequestURI, Body: string(body)}, httptest.NewRecorder()
		call.Forward = func() string {
			r.Body = io.NopCloser(strings.NewReader(call.Body))
			w.Sandbox.ServeHTTP(simulated, r)
			return simulated.Body.String()
		}
		text := answer(call)
		maps.Copy(rw.Header(), simulated.Header())
		rw.WriteHeader(cmp.Or(call.Status, simulated.Code))
		_, _ = io.WriteString(rw, text)
	}))
	t.Cleanup(proxy.Close)
	w.Options.gateways = proxy.URL
	w.App = w.StartNode()
	w.URL = w.App.URL
	return w
}

// SentCalls are the bodies of the calls that would move money at PayU.
type SentCalls struct {
	t      *testing.T
	mu     sync.Mutex
	bodies []string
}

// Last gives the latest call as a body.
func (s *SentCalls) Last() Response {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Response{T: s.t, Body: s.bodies[len(s.bodies)-1]}
}

// RecordedWorld keeps what is sent to PayU's simulator.
func RecordedWorld(t *testing.T, o Options) (*World, *SentCalls) {
	sent := &SentCalls{t: t}
	return ProxiedWorld(t, o, func(c *ProxiedCall) string {
		if c.Has("SUBMIT_TRANSACTION") {
			sent.mu.Lock()
			sent.bodies = append(sent.bodies, c.Body)
			sent.mu.Unlock()
		}
		return c.Forward()
	}), sent
}
