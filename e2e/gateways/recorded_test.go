package gateways

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

// recording is a message that someone else published. The recordings are not ours to ship.
type recording struct {
	Name, Kind, Raw, Key, Query string
	Headers                     map[string]string
	Expected                    map[string]json.RawMessage
}

func (r recording) want(name string) string {
	return strings.TrimPrefix(strings.Trim(string(r.Expected[name]), `"`), "null")
}

func recordingsOf(t *testing.T, gateway string) []recording {
	t.Helper()
	folder := os.Getenv("RECAUDO_CASES")
	if folder == "" {
		t.Skip("RECAUDO_CASES does not name the folder of recorded messages")
	}
	text, err := os.ReadFile(filepath.Join(folder, gateway+"-cases.json"))
	Must(t, err)
	return Decode[[]recording](t, text)
}

func recordingNamed(t *testing.T, gateway, name string) recording {
	t.Helper()
	recordings := recordingsOf(t, gateway)
	i := slices.IndexFunc(recordings, func(r recording) bool { return r.Name == name })
	if i < 0 {
		t.Fatalf("%s has no recording named %s", gateway, name)
	}
	return recordings[i]
}

func eachRecording(t *testing.T, gateway, kind string, test func(t *testing.T, r recording)) {
	t.Helper()
	recordings := slices.DeleteFunc(recordingsOf(t, gateway), func(r recording) bool { return r.Kind != kind })
	if len(recordings) == 0 {
		t.Fatalf("%s has no recording of kind %s", gateway, kind)
	}
	for _, r := range recordings {
		t.Run(r.Name, func(t *testing.T) { test(t, r) })
	}
}

// replay is the built binary, serving one account named "recorded", whose gateway says only what a test tells it to.
type replay struct {
	Client
	mu      sync.Mutex
	answers []cannedAnswer
	calls   []string
}

// cannedAnswer answers each call whose request line, headers or body hold a text.
type cannedAnswer struct {
	to     string
	status int
	body   string
}

func serveRecorded(t *testing.T, account string) *replay {
	t.Helper()
	g := new(replay)
	gateway := httptest.NewServer(g)
	t.Cleanup(gateway.Close)
	settings := strings.Join([]string{
		`listen = "127.0.0.1:0"`, `public_url = "https://pagos.example.com"`, "database = '" + storetest.SQLite(t) + "'",
		"[[keys]]", `name = "shop"`, "secret = '" + ShopKey + "'",
		"[accounts.recorded]", "base_url = '" + gateway.URL + "'", account,
	}, "\n")
	g.Client = StartProcess(t, FolderWith(t, settings), "serve").Client
	return g
}

// answer outranks the answers given before it.
func (g *replay) answer(to string, status int, body string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.answers = slices.Insert(g.answers, 0, cannedAnswer{to, status, body})
}

func (g *replay) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var call strings.Builder
	call.WriteString(r.Method + " " + r.RequestURI + " ")
	_, _ = io.Copy(&call, r.Body)
	_ = r.Header.Write(&call)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.calls = append(g.calls, call.String())
	answer := cannedAnswer{status: http.StatusServiceUnavailable}
	if i := slices.IndexFunc(g.answers, func(a cannedAnswer) bool { return strings.Contains(call.String(), a.to) }); i >= 0 {
		answer = g.answers[i]
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(answer.status)
	_, _ = io.WriteString(w, answer.body)
}

func (g *replay) callsWith(text string) (calls []string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(g.calls), func(call string) bool { return !strings.Contains(call, text) })
}

// sell makes the payment that a recording is about.
func (g *replay) sell(reference, amount, currency string, changes ...Object) view.Payment {
	g.T.Helper()
	sale := Object{"gateway_reference": reference, "amount": amount, "currency": currency, "tax": Object{"rate": "0"}}
	return g.Create("recorded", append([]Object{sale}, changes...)...)
}

// expectAsRecorded compares a payment with whatever its recording expects of it.
func (g *replay) expectAsRecorded(p view.Payment, r recording) {
	g.T.Helper()
	var review []string
	if r.Expected["review"] != nil {
		review = Decode[[]string](g.T, r.Expected["review"])
	}
	p = g.Await(p, strings.Join(append([]string{r.want("payment_status")}, review...), " "))
	body := g.Get(PathOf(p))
	for _, name := range []string{"paid_with", "decline_reason", "amount_refunded"} {
		if r.want(name) != "" {
			body.Has(`"` + name + `":"` + r.want(name) + `"`)
		}
	}
	if p.Status == "pending" {
		allowed := g.Attempt(p, Object{"method": "hosted"}).Status == http.StatusOK
		Equal(g.T, allowed, r.want("another_attempt_allowed") == "true")
	}
}
