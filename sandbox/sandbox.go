// Package sandbox simulates payment gateways, so that a shop can be tried and
// tested with no account and no public URL.
//
// The simulators check payment forms as the gateways do, show a payment page,
// send signed notifications under the gateways' retry rules, and return the
// browser. Their APIs are simulated too. A test can play the buyer, disturb the
// notifications, break API calls and move the clock, through the methods of
// [Sandbox] or the JSON API under /sandbox/.
//
// All state is in memory, and nothing is authenticated. The simulators follow the
// vendors' documentation and published messages. None has been run side by side
// with its gateway.
package sandbox

import (
	"context"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/control"
	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/mercadopago"
	"github.com/recaudo/recaudo/sandbox/internal/page"
	"github.com/recaudo/recaudo/sandbox/internal/payu"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
	"github.com/recaudo/recaudo/sandbox/internal/wompi"
)

// extensible, as a blank field, forbids == and unkeyed literals, so that a struct can gain fields of any type.
type extensible [0]func()

// Options configure a [Sandbox]. The zero value is ready to use.
type Options struct {
	// NotifyAnyHost lets notifications go to any address, and through the
	// environment's proxy. By default they go to loopback addresses only.
	NotifyAnyHost bool
	// NotifyURLs holds the URL set in each gateway's panel. It is used when a
	// form names none, for manual resends, for disputes and for all that Izipay
	// reports after the buyer has left.
	NotifyURLs map[Gateway]string
}

// Sandbox is a set of simulated gateways with one clock and one ledger. It is
// safe for concurrent use, also from the handler that receives its
// notifications, except that Advance and Flush would wait for that handler.
type Sandbox struct {
	world  *sim.World
	mux    *http.ServeMux
	server *httptest.Server
}

// New makes a sandbox for the caller to serve and to close.
func New(options Options) *Sandbox {
	s := &Sandbox{
		world: sim.NewWorld(options.NotifyAnyHost, payu.New, lyra.New, wompi.New, mercadopago.New),
		mux:   http.NewServeMux(),
	}
	for gateway, address := range options.NotifyURLs {
		s.SetNotifyURL(gateway, address)
	}
	page.Register(s.mux, s.world)
	s.world.RegisterAPIs(s.mux)
	s.mux.Handle("/sandbox/", control.Handler(s.world))
	return s
}

// Start serves a new sandbox on a loopback port until the test ends.
func Start(t interface{ Cleanup(func()) }, options Options) *Sandbox {
	s := New(options)
	s.server = httptest.NewServer(s)
	t.Cleanup(s.Close)
	return s
}

// URL is the base URL, with no final slash, of a sandbox made by [Start]. It is
// empty for one made by [New].
func (s *Sandbox) URL() string {
	if s.server == nil {
		return ""
	}
	return s.server.URL
}

// ServeHTTP serves each gateway at its real path, an index at / and the control
// API under /sandbox/.
func (s *Sandbox) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// Close stops the sandbox and breaks off notifications in flight. It may be
// called more than once.
func (s *Sandbox) Close() {
	s.world.Close()
	if s.server != nil {
		s.server.Close()
	}
}

// Now is the sandbox's time, in UTC: real time plus all advances.
func (s *Sandbox) Now() time.Time { return s.world.Now() }

// Advance moves the clock forward. It runs what falls due on the way, in order,
// and returns once the resulting notifications have been answered.
func (s *Sandbox) Advance(ctx context.Context, d time.Duration) error {
	return s.world.Advance(ctx, d)
}
