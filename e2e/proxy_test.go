package e2e

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
)

// proxiedWorld sends the calls of the options' accounts through answer, for what a gateway can say and the simulators
// never do. forward hands a body to the simulators, and gives their answer.
func proxiedWorld(t *testing.T, o options, answer func(body string, forward func(string) string) string) *world {
	t.Parallel()
	w := prepareWorld(t, storetest.SQLite(t), o)
	proxy := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		simulated := httptest.NewRecorder()
		text := answer(string(body), func(body string) string {
			r.Body = io.NopCloser(strings.NewReader(body))
			w.sandbox.ServeHTTP(simulated, r)
			return simulated.Body.String()
		})
		maps.Copy(rw.Header(), simulated.Header())
		rw.WriteHeader(simulated.Code)
		_, _ = io.WriteString(rw, text)
	}))
	t.Cleanup(proxy.Close)
	w.options.accounts = strings.ReplaceAll(o.accounts, "${SANDBOX}", proxy.URL)
	w.app = w.startNode()
	w.url = w.app.URL
	return w
}
