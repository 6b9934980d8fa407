package e2e

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const (
	shopKey       = "shop-key-0123456789abcdefghij"
	readerKey     = "reader-key-0123456789abcdefgh"
	scopedKey     = "scoped-key-0123456789abcdefgh"
	webhookSecret = "whsec_dGVzdC1zZWNyZXQtb2YtdGhpcnR5LXR3by1ieXRlcyE="
	livePayUKey   = "aLiveKeyThatIsNotPublished"
	liveLyraKey   = "9988776655443322"
)

// The accounts whose names end in -form have no API credentials.
const settingsText = `
listen = "127.0.0.1:0"
database = "${DATABASE}"
trusted_proxies = ["127.0.0.1"]
${TOP}

[[keys]]
name = "shop"
secret = "` + shopKey + `"
[[keys]]
name = "reader"
secret = "` + readerKey + `"
read_only = true
[[keys]]
name = "scoped"
secret = "` + scopedKey + `"
accounts = ["izipay-form"]

[[webhooks]]
url = "${SHOP}"
secret = "` + webhookSecret + `"
${WEBHOOK}

[accounts.payu-form]
gateway = "payu"
mode = "test"
name = "Tienda <b>Uno</b>"
country = "CO"
merchant_id = 508029
account_id = 512321
api_key = "` + sandbox.PayUAPIKey + `"
tax_rate = 19
base_url = "${SANDBOX}"

[accounts.izipay-form]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
base_url = "${SANDBOX}"

[accounts.izipay]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
rest_password = "` + sandbox.LyraPassword + `"
query_interval = "1ms"
base_url = "${SANDBOX}"

[accounts.wompi]` + wompiSettings + `
refund_api = true

[accounts.mercadopago]
gateway = "mercadopago"
mode = "test"
country = "CO"
access_token = "` + sandbox.MercadoPagoColombiaToken + `"
webhook_secret = "` + sandbox.MercadoPagoWebhookSecret + `"
query_interval = "1ms"
base_url = "${SANDBOX}"

[accounts.payu]
` + payuAPISettings + `
mode = "test"
country = "CO"
account_id = 512321
${ACCOUNTS}
`

const wompiSettings = `
gateway = "wompi"
mode = "test"
public_key = "` + sandbox.WompiPublicKey + `"
private_key = "` + sandbox.WompiPrivateKey + `"
integrity_secret = "` + sandbox.WompiIntegritySecret + `"
events_secret = "` + sandbox.WompiEventsSecret + `"
query_interval = "1ms"
base_url = "${SANDBOX}"`

const payuAPISettings = `gateway = "payu"
merchant_id = 508029
api_key = "` + sandbox.PayUAPIKey + `"
api_login = "` + sandbox.PayUAPILogin + `"
allow_card_data = true
query_interval = "1ms"
base_url = "${SANDBOX}"`

const liveAccounts = `
[accounts.payu-live]
gateway = "payu"
mode = "live"
country = "CO"
merchant_id = 508029
account_id = 512321
api_key = "` + livePayUKey + `"
base_url = "${SANDBOX}"

[accounts.izipay-live]
gateway = "izipay"
mode = "live"
site_id = 12345678
key = "` + liveLyraKey + `"
base_url = "${SANDBOX}"
`

// world is a service, the simulators, whose clock it shares, and a shop's webhook endpoint.
type world struct {
	client
	database string
	options  options
	app      *app.App
	sandbox  *sandbox.Sandbox
	shop     *shop
	log      *lockedBuffer
}

type options struct {
	// These are added to the settings.
	top, webhook, accounts string
	retryAfter             time.Duration
	// now replaces the simulators' clock.
	now func() time.Time
}

var withLive = options{top: `public_url = "https://pagos.example.com"`, accounts: liveAccounts}

// everywhere runs a test on both databases.
func everywhere(t *testing.T, o options, test func(t *testing.T, w *world)) {
	t.Helper()
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) { test(t, newWorld(t, database, o)) })
}

// onSQLite is for tests of rules that the database has no part in.
func onSQLite(t *testing.T, o options) *world {
	t.Helper()
	t.Parallel()
	return newWorld(t, storetest.SQLite(t), o)
}

func newWorld(t testing.TB, database string, o options) *world {
	t.Helper()
	w := prepareWorld(t, database, o)
	w.app = w.startNode()
	w.url = w.app.URL
	return w
}

func prepareWorld(t testing.TB, database string, o options) *world {
	w := &world{client: client{t: t, key: shopKey}, database: database, options: o, shop: newShop(t), log: new(lockedBuffer)}
	w.sandbox = sandbox.Start(t, sandbox.Options{})
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(w.log.linesWith(`"level":"ERROR"`, `"level":"WARN"`))
		}
	})
	return w
}

func (w *world) settings() string {
	text := strings.NewReplacer("${TOP}", w.options.top, "${WEBHOOK}", w.options.webhook, "${ACCOUNTS}", w.options.accounts).Replace(settingsText)
	return strings.NewReplacer("${DATABASE}", w.database, "${SHOP}", w.shop.URL, "${SANDBOX}", w.sandbox.URL()).Replace(text)
}

func (w *world) startNode() *app.App {
	w.t.Helper()
	settings, err := config.Parse([]byte(w.settings()), "", nil)
	must(w.t, err)
	retries := slices.Repeat([]time.Duration{cmp.Or(w.options.retryAfter, 10*time.Millisecond)}, 3)
	now := w.sandbox.Now
	if w.options.now != nil {
		now = w.options.now
	}
	node, err := app.Start(w.t.Context(), app.Options{
		Config: settings, Log: slog.New(slog.NewJSONHandler(w.log, nil)), Now: now, WebhookRetries: retries,
	})
	must(w.t, err)
	w.t.Cleanup(func() { w.stop(node) })
	w.sandbox.SetNotifyURL(sandbox.Wompi, node.URL+"/notify/wompi")
	return node
}

func (w *world) stop(node *app.App) {
	// A connection that was opened and never used would hold the server's shutdown for seconds.
	httpClient.CloseIdleConnections()
	must(w.t, node.Stop())
}

func (w *world) restart() {
	w.t.Helper()
	w.stop(w.app)
	w.app = w.startNode()
	w.url = w.app.URL
}

// elsewhere is another installation with the same accounts at the same gateways.
func (w *world) elsewhere() *world {
	other := *w
	other.database = storetest.SQLite(w.t)
	other.url = other.startNode().URL
	return &other
}

func (w *world) advance(d time.Duration) {
	w.t.Helper()
	must(w.t, w.sandbox.Advance(w.t.Context(), d))
}

func (w *world) fault(calls sandbox.CallKind, fault sandbox.FaultType, times int) {
	w.t.Helper()
	must(w.t, w.sandbox.AddFault(sandbox.Fault{Calls: calls, Type: fault, Times: times}))
}

// ledger lists a payment's transactions of one kind as the gateway has them.
func (w *world) ledger(p view.Payment, kind sandbox.Kind) (lines []sandbox.Transaction) {
	references := []string{p.GatewayReference}
	for _, attempt := range w.read(p).Attempts {
		references = append(references, attempt.GatewayReference)
	}
	slices.Sort(references)
	for _, reference := range slices.Compact(references) {
		lines = append(lines, w.sandbox.Transactions(sandbox.TransactionFilter{Reference: reference})...)
	}
	return slices.DeleteFunc(lines, func(line sandbox.Transaction) bool { return line.Kind != kind })
}

// act makes something happen at the gateway to a payment's last transaction of a kind.
func (w *world) act(p view.Payment, kind sandbox.Kind, action sandbox.ActionType, minor int64) {
	w.t.Helper()
	lines := w.ledger(p, kind)
	must(w.t, w.sandbox.Act(w.t.Context(), lines[len(lines)-1].ID, sandbox.Action{Type: action, Amount: minor}))
	must(w.t, w.sandbox.Flush(w.t.Context()))
}

// later moves the clock in steps until a payment has a summary, as if nobody were watching it.
func (w *world) later(p view.Payment, step time.Duration, want string) view.Payment {
	w.t.Helper()
	for range 40 {
		w.advance(step)
		for deadline := time.Now().Add(600 * time.Millisecond); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
			if p = w.read(p); summary(p) == want {
				return p
			}
		}
	}
	return w.expect(p, want)
}

// pay plays the buyer on the hosted page, and gives the return that follows the last outcome.
func (w *world) pay(p view.Payment, outcomes ...sandbox.Outcome) (back sandbox.Return) {
	w.t.Helper()
	checkout := w.open(p)
	for _, outcome := range outcomes {
		var err error
		back, err = w.sandbox.Pay(w.t.Context(), checkout.ID, outcome)
		must(w.t, err)
		must(w.t, w.sandbox.Flush(w.t.Context()))
	}
	return back
}

func (w *world) open(p view.Payment) sandbox.Checkout {
	w.t.Helper()
	action := w.hosted(p)
	checkout, err := w.sandbox.Open(w.t.Context(), action.URL, formOf(action))
	must(w.t, err)
	return checkout
}

// shop is a webhook endpoint that keeps the events whose signature holds.
type shop struct {
	*httptest.Server
	mu     sync.Mutex
	events []view.Event
	// answer chooses the status, if set.
	answer func(view.Event) int
}

func newShop(t testing.TB) *shop {
	verifier, err := standardwebhooks.NewWebhook(webhookSecret)
	must(t, err)
	s := new(shop)
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return // the sender was killed
		}
		event := decode[view.Event](t, body)
		if err := verifier.Verify(body, r.Header); err != nil || r.Header.Get("webhook-id") != string(event.ID) {
			t.Errorf("the webhook for %s is not signed as it should be: %v", event.ID, err)
		}
		s.mu.Lock()
		answer := s.answer
		s.mu.Unlock()
		if answer != nil {
			if status := answer(event); status != http.StatusOK {
				w.Header().Set("Location", "/elsewhere")
				http.Error(w, "not now", status)
				return
			}
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.events = append(s.events, event)
	}))
	t.Cleanup(s.Close)
	return s
}

func (s *shop) answerWith(answer func(view.Event) int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.answer = answer
}

func (s *shop) received(p view.Payment) (types []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, event := range s.events {
		if event.Data.ID == p.ID {
			types = append(types, string(event.Type))
		}
	}
	return types
}

type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

func (b *lockedBuffer) linesWith(marks ...string) string {
	var found []string
	for line := range strings.Lines(b.String()) {
		for _, mark := range marks {
			if strings.Contains(line, mark) {
				found = append(found, line)
			}
		}
	}
	return fmt.Sprint(found[max(0, len(found)-20):])
}
