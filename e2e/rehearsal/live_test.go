package rehearsal

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/rehearse"
	"github.com/recaudo/recaudo/sandbox"
)

const liveAccount = `[accounts.live]
gateway = "izipay"
mode = "live"
site_id = 12345678
key = "` + sandbox.LyraProductionKey + `"
rest_password = "` + sandbox.LyraProductionPassword + `"
query_interval = "1ms"
base_url = "${SANDBOX}"`

// withLive puts a proxy before the service, since a live account needs a public URL.
func withLive(t *testing.T) *World {
	var service atomic.Pointer[url.URL]
	front := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(service.Load()) }})
	t.Cleanup(front.Close)
	w := OnSQLite(t, Options{Top: `public_url = "` + front.URL + `"`, Accounts: liveAccount})
	address, err := url.Parse(w.URL)
	Must(t, err)
	service.Store(address)
	return w
}

func TestALiveAccountIsRefusedBeforeAnyCall(t *testing.T) {
	m := merchant{World: withLive(t)}
	var calls atomic.Int32
	service := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	t.Cleanup(service.Close)
	m.rehearse("live", "--url", service.URL).Is(1).Has("real money", "--live")
	Equal(t, []int{int(calls.Load()), m.Sandbox.Calls("", "")}, []int{0, 0})

	// Nor does a file that calls it a test account get a payment out of a service for which it is live.
	m.settings = strings.NewReplacer(`"live"`, `"test"`, sandbox.LyraProductionPassword, sandbox.LyraPassword).Replace(m.Settings())
	m.rehearse("live").fails("service.stale")
	Equal(t, len(m.payments()), 0)
}

func TestALiveRehearsalOffersOneSmallLinkAndAsksBeforeTheRefund(t *testing.T) {
	t.Parallel()
	for answer, want := range map[string]string{"y": "refunded", "Sí": "refunded", "": "paid", "no": "paid"} {
		t.Run(answer, func(t *testing.T) {
			m := merchant{World: withLive(t), outcomes: asAsked, answer: answer, strayKeys: map[bool]string{true: "\n", false: "y\n"}[want == "refunded"]}
			done := m.rehearse("live", "--live")
			done.Is(0).Has("real money").Lacks("4970100000000014")
			replay(t, done.report)
			payments := m.payments()
			Equal(t, []any{len(payments), payments[0].Amount, Summary(payments[0]), payments[0].Metadata[rehearse.Mark]}, []any{1, "4.00", want, "true"})
			Equal(t, []any{m.MoneyCalls() > 0, len(payments[0].Attempts), len(done.report.Points)}, []any{want == "refunded", 1, 0})
		})
	}
}
