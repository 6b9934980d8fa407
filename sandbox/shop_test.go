package sandbox_test

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

const (
	payuPath = "/ppp-web-gateway-payu/"
	lyraPath = "/vads-payment/"
	lyraDate = "20060102150405"
)

type fields = map[string]string

// shop is a sandbox with a server that records its notifications.
type shop struct {
	*sandbox.Sandbox
	t      *testing.T
	url    string
	status atomic.Int32
	forms  atomic.Int32
	react  func(url.Values) // runs inside the handler

	mu       sync.Mutex
	received []url.Values
}

func newShop(t *testing.T, configure ...func(*shop, *sandbox.Options)) *shop {
	s := &shop{t: t}
	s.status.Store(http.StatusOK)
	server := httptest.NewServer(http.HandlerFunc(s.receive))
	t.Cleanup(server.Close)
	s.url = server.URL
	var options sandbox.Options
	for _, c := range configure {
		c(s, &options)
	}
	s.Sandbox = sandbox.Start(t, options)
	return s
}

// receive records the path too, as a field.
func (s *shop) receive(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/moved" {
		http.Redirect(w, r, "/notify", http.StatusFound)
		return
	}
	if err := r.ParseForm(); err != nil {
		s.t.Error(err)
	}
	r.PostForm.Set("path", r.URL.Path)
	s.mu.Lock()
	s.received = append(s.received, r.PostForm)
	s.mu.Unlock()
	if s.react != nil {
		s.react(r.PostForm)
	}
	w.WriteHeader(int(s.status.Load()))
	_, _ = io.WriteString(w, strings.Repeat("ok", 200))
}

func (s *shop) messages() []url.Values {
	s.t.Helper()
	must(s.t, s.Flush(s.t.Context()))
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.received)
}

// wantReceived checks one field of every notification so far.
func (s *shop) wantReceived(field string, want ...string) {
	s.t.Helper()
	var got []string
	for _, m := range s.messages() {
		got = append(got, m.Get(field))
	}
	if !slices.Equal(got, want) {
		s.t.Fatalf("received %s %q, want %q", field, got, want)
	}
}

// form applies changes to the defaults. An empty value removes the field.
func form(defaults, changes fields) url.Values {
	maps.Copy(defaults, changes)
	values := url.Values{}
	for name, value := range defaults {
		if value != "" {
			values.Set(name, value)
		}
	}
	return values
}

func (s *shop) payuForm(changes fields) url.Values {
	f := form(fields{
		"merchantId": sandbox.PayUMerchantID, "accountId": sandbox.PayUAccountID,
		"referenceCode": "TestPayU", "description": "Coffee", "amount": "20000", "currency": "COP",
		"responseUrl": s.url + "/back?order=7", "confirmationUrl": s.url + "/notify",
	}, changes)
	if _, given := changes["signature"]; !given {
		text := strings.Join([]string{sandbox.PayUAPIKey, f.Get("merchantId"), f.Get("referenceCode"), f.Get("amount"), f.Get("currency")}, "~")
		f.Set("signature", fmt.Sprintf("%x", md5.Sum([]byte(text))))
	}
	return f
}

func (s *shop) lyraForm(changes fields) url.Values {
	f := form(fields{
		"vads_action_mode": "INTERACTIVE", "vads_amount": "5124", "vads_ctx_mode": "TEST", "vads_currency": "604",
		"vads_page_action": "PAYMENT", "vads_payment_config": "SINGLE", "vads_site_id": sandbox.LyraSiteID, "vads_version": "V2",
		"vads_trans_date": time.Now().UTC().Format(lyraDate), "vads_trans_id": fmt.Sprintf("%06d", s.forms.Add(1)),
		"vads_order_id": "order-1", "vads_return_mode": "GET", "vads_url_return": s.url + "/back", "vads_url_check": s.url + "/notify",
	}, changes)
	if _, given := changes["signature"]; !given {
		f.Set("signature", lyraSignature(f, sandbox.LyraKey))
	}
	return f
}

func lyraText(f url.Values, key string) []byte {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if strings.HasPrefix(name, "vads_") {
			parts = append(parts, f.Get(name))
		}
	}
	return []byte(strings.Join(append(parts, key), "+"))
}

func lyraSignature(f url.Values, key string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write(lyraText(f, key))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func (s *shop) open(path string, f url.Values) sandbox.Checkout {
	s.t.Helper()
	checkout, err := s.Open(s.t.Context(), s.URL()+path, f)
	must(s.t, err)
	return checkout
}

func (s *shop) openPayU(changes fields) sandbox.Checkout {
	s.t.Helper()
	return s.open(payuPath, s.payuForm(changes))
}

func (s *shop) openLyra(changes fields) sandbox.Checkout {
	s.t.Helper()
	return s.open(lyraPath, s.lyraForm(changes))
}

func (s *shop) pay(checkout sandbox.Checkout, outcome sandbox.Outcome) sandbox.Return {
	s.t.Helper()
	back, err := s.Pay(s.t.Context(), checkout.ID, outcome)
	must(s.t, err)
	return back
}

func (s *shop) advance(d time.Duration) {
	s.t.Helper()
	must(s.t, s.Advance(s.t.Context(), d))
}

func (s *shop) lastTransaction() sandbox.Transaction {
	all := s.Transactions(sandbox.TransactionFilter{})
	return all[len(all)-1]
}

func (s *shop) act(action sandbox.ActionType) {
	s.t.Helper()
	must(s.t, s.Act(s.t.Context(), s.lastTransaction().ID, sandbox.Action{Type: action}))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func wantFields(t *testing.T, got url.Values, want fields) {
	t.Helper()
	for name, value := range want {
		if !got.Has(name) || got.Get(name) != value {
			t.Errorf("%s = %q, want %q", name, got[name], value)
		}
	}
}

func wantAbsent(t *testing.T, got url.Values, names ...string) {
	t.Helper()
	for _, name := range names {
		if got.Has(name) {
			t.Errorf("%s = %q, want it absent", name, got.Get(name))
		}
	}
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("missing %q in:\n%s", part, got)
		}
	}
}

func wantNoText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(got, part) {
			t.Errorf("found %q in:\n%s", part, got)
		}
	}
}
