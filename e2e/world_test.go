package e2e

import (
	"cmp"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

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
	// queryInterval replaces every account's, which is otherwise too short to notice.
	queryInterval string
	// gateways replaces the simulators' URL.
	gateways string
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
	text = strings.ReplaceAll(text, `query_interval = "1ms"`, `query_interval = "`+cmp.Or(w.options.queryInterval, "1ms")+`"`)
	return strings.NewReplacer("${DATABASE}", w.database, "${SHOP}", w.shop.URL, "${SANDBOX}", cmp.Or(w.options.gateways, w.sandbox.URL())).Replace(text)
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

// quirks makes the gateways behave so for every order from now on.
func (w *world) quirks(quirks ...sandbox.Quirk) {
	w.t.Helper()
	for _, quirk := range quirks {
		must(w.t, w.sandbox.AddQuirk(quirk, ""))
	}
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
