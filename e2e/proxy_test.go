package e2e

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

// proxiedCall is a request on its way to the simulators.
type proxiedCall struct {
	uri, body string
	// forward hands it over, with the body that it then has, and gives their answer.
	forward func() string
	// status replaces that of the answer.
	status int
}

func (c *proxiedCall) has(text string) bool { return strings.Contains(c.uri+" "+c.body, text) }

func replace(text, pattern, with string) string {
	return regexp.MustCompile(pattern).ReplaceAllString(text, with)
}

// proxiedWorld has every call to a gateway answered by a function, for what gateways can say and the simulators never do.
func proxiedWorld(t *testing.T, o options, answer func(*proxiedCall) string) *world {
	t.Parallel()
	w := prepareWorld(t, storetest.SQLite(t), o)
	proxy := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		call, simulated := &proxiedCall{uri: r.RequestURI, body: string(body)}, httptest.NewRecorder()
		call.forward = func() string {
			r.Body = io.NopCloser(strings.NewReader(call.body))
			w.sandbox.ServeHTTP(simulated, r)
			return simulated.Body.String()
		}
		text := answer(call)
		maps.Copy(rw.Header(), simulated.Header())
		rw.WriteHeader(cmp.Or(call.status, simulated.Code))
		_, _ = io.WriteString(rw, text)
	}))
	t.Cleanup(proxy.Close)
	w.options.gateways = proxy.URL
	w.app = w.startNode()
	w.url = w.app.URL
	return w
}

// sentCalls are the bodies of the calls that would move money at PayU.
type sentCalls struct {
	t      *testing.T
	mu     sync.Mutex
	bodies []string
}

func (s *sentCalls) last() response {
	s.mu.Lock()
	defer s.mu.Unlock()
	return response{t: s.t, body: s.bodies[len(s.bodies)-1]}
}

// recordedWorld keeps what is sent to PayU's simulator.
func recordedWorld(t *testing.T, o options) (*world, *sentCalls) {
	sent := &sentCalls{t: t}
	return proxiedWorld(t, o, func(c *proxiedCall) string {
		if c.has("SUBMIT_TRANSACTION") {
			sent.mu.Lock()
			sent.bodies = append(sent.bodies, c.body)
			sent.mu.Unlock()
		}
		return c.forward()
	}), sent
}
