package harness

import (
	"cmp"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/sandbox"
)

// World is a service, the simulators, whose clock it shares, and a shop's webhook endpoint.
type World struct {
	Client
	Database string
	Options  Options
	App      *app.App
	Sandbox  *sandbox.Sandbox
	Shop     *Shop
	Log      *LockedBuffer
}

// Options change a world from the one that settings.go describes.
type Options struct {
	// These are added to the settings.
	Top, Webhook, Accounts string
	RetryAfter             time.Duration
	// QueryInterval replaces every account's, which is otherwise too short to notice.
	QueryInterval string
	// gateways replaces the simulators' URL.
	gateways string
	// Now replaces the simulators' clock.
	Now func() time.Time
}

// Everywhere runs a test on both databases.
func Everywhere(t *testing.T, o Options, test func(t *testing.T, w *World)) {
	t.Helper()
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) { test(t, NewWorld(t, database, o)) })
}

// OnSQLite is for tests of rules that the database has no part in.
func OnSQLite(t *testing.T, o Options) *World {
	t.Helper()
	t.Parallel()
	return NewWorld(t, storetest.SQLite(t), o)
}

// NewWorld starts a world on a database, and stops it when the test ends.
func NewWorld(t testing.TB, database string, o Options) *World {
	t.Helper()
	w := PrepareWorld(t, database, o)
	w.App = w.StartNode()
	w.URL = w.App.URL
	return w
}

// PrepareWorld is NewWorld without the service, for a test that starts its own.
func PrepareWorld(t testing.TB, database string, o Options) *World {
	if slowPackage {
		slowtest.Skip(t, "is in a slow package")
	}
	w := &World{Client: Client{T: t, Key: ShopKey}, Database: database, Options: o, Shop: NewShop(t), Log: new(LockedBuffer)}
	w.Sandbox = sandbox.Start(t, sandbox.Options{})
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(w.Log.LinesWith(`"level":"ERROR"`, `"level":"WARN"`))
		}
	})
	return w
}

// Settings gives the text of the world's recaudo.toml.
func (w *World) Settings() string {
	text := strings.NewReplacer("${TOP}", w.Options.Top, "${WEBHOOK}", w.Options.Webhook, "${ACCOUNTS}", w.Options.Accounts).Replace(settingsText)
	text = strings.ReplaceAll(text, `query_interval = "1ms"`, `query_interval = "`+cmp.Or(w.Options.QueryInterval, "1ms")+`"`)
	return strings.NewReplacer("${DATABASE}", w.Database, "${SHOP}", w.Shop.URL, "${SANDBOX}", cmp.Or(w.Options.gateways, w.Sandbox.URL())).Replace(text)
}

// StartNode starts one more service on the world's database, in this process.
func (w *World) StartNode() *app.App {
	w.T.Helper()
	settings, err := config.Parse([]byte(w.Settings()), "", nil)
	Must(w.T, err)
	retries := slices.Repeat([]time.Duration{cmp.Or(w.Options.RetryAfter, 10*time.Millisecond)}, 3)
	now := w.Sandbox.Now
	if w.Options.Now != nil {
		now = w.Options.Now
	}
	node, err := app.Start(w.T.Context(), app.Options{
		Config: settings, Log: slog.New(slog.NewJSONHandler(w.Log, nil)), Now: now, WebhookRetries: retries,
	})
	Must(w.T, err)
	w.T.Cleanup(func() { w.Stop(node) })
	w.Sandbox.SetNotifyURL(sandbox.Wompi, node.URL+"/notify/wompi")
	return node
}

// Stop shuts a node down cleanly.
func (w *World) Stop(node *app.App) {
	// A connection that was opened and never used would hold the server's shutdown for seconds.
	HTTPClient.CloseIdleConnections()
	Must(w.T, node.Stop())
}

// Restart replaces the service with a new one, at a new address, on the same database.
func (w *World) Restart() {
	w.T.Helper()
	w.Stop(w.App)
	w.App = w.StartNode()
	w.URL = w.App.URL
}

// Elsewhere is another installation with the same accounts at the same gateways.
func (w *World) Elsewhere() *World {
	other := *w
	other.Database = storetest.SQLite(w.T)
	other.URL = other.StartNode().URL
	return &other
}
