// Package sandbox simulates payment gateways, so that a shop can be tried and
// tested with no account and no public URL.
//
// The simulators check payment forms as the gateways do, show a payment page,
// send signed notifications under the gateways' retry rules, and return the
// browser. Their APIs are simulated too. A test can play the buyer, disturb the
// notifications, break API calls and move the clock, through the methods of
// [Sandbox] or the JSON API under /sandbox/.
//
// All state is in memory, and nothing is authenticated.
package sandbox

import (
	"context"
	"net/http"
	"net/http/httptest"
	"net/url"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/control"
	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/mercadopago"
	"github.com/recaudo/recaudo/sandbox/internal/page"
	"github.com/recaudo/recaudo/sandbox/internal/payu"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
	"github.com/recaudo/recaudo/sandbox/internal/wompi"
)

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
		world: sim.NewWorld(options.NotifyAnyHost, options.NotifyURLs, payu.New, lyra.New, wompi.New, mercadopago.New),
		mux:   http.NewServeMux(),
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

// Open does what a browser does with a payment form: it posts fields to action,
// or with nil fields gets action as a redirect URL. Only the path and query of
// action count; its host is never dialled. A refused form gives a [*FormError].
// Action may also be the URL of a bank, 3-D Secure or voucher page from an API reply.
func (s *Sandbox) Open(ctx context.Context, action string, fields url.Values) (Checkout, error) {
	return s.world.Submit(ctx, action, fields)
}

// Pay makes one try at paying a checkout and says how the browser would go back
// to the shop. After [Decline] a gateway's own page can be paid again.
//
// Izipay's notification has been answered by the time Pay returns. PayU's is
// sent in the background: see [Sandbox.Flush].
func (s *Sandbox) Pay(ctx context.Context, checkoutID string, outcome Outcome) (Return, error) {
	view, err := s.world.Choose(ctx, checkoutID, outcome)
	if err != nil {
		return Return{}, err
	}
	return view.Return, nil
}

// Transactions lists the matching transactions of all gateways, oldest first.
func (s *Sandbox) Transactions(filter TransactionFilter) []Transaction {
	return s.world.Transactions(filter)
}

// Act makes something happen to a transaction at the gateway, which notifies
// the shop as the real one would.
func (s *Sandbox) Act(ctx context.Context, transactionID string, action Action) error {
	return s.world.Act(ctx, transactionID, action)
}

// RunCaptureBatch captures Izipay's authorised payments and refunds whose
// capture date has come, without waiting the usual 12 hours. It notifies nobody.
func (s *Sandbox) RunCaptureBatch(ctx context.Context) error {
	return lyra.Office{World: s.world}.RunCaptureBatch(ctx)
}

// RunSubscription makes the next charge of an Izipay subscription now instead
// of on its date. The id is its vads_subscription.
func (s *Sandbox) RunSubscription(ctx context.Context, id string) error {
	return lyra.Office{World: s.world}.RunSubscription(ctx, id)
}

// AddFault breaks the API calls that match it. Where several faults match a
// call, the oldest applies. It fails only if a member of fault is invalid.
func (s *Sandbox) AddFault(fault Fault) error { return s.world.AddFault(fault) }

// ClearFaults removes all faults. Calls that already hang go on hanging.
func (s *Sandbox) ClearFaults() { s.world.ClearFaults() }

// Calls counts the API calls received, refused and broken ones included. An
// empty gateway or kind matches all.
func (s *Sandbox) Calls(gateway Gateway, kind CallKind) int { return s.world.Calls(gateway, kind) }

// SetDelivery disturbs the notifications made from now on, which are still
// logged. The zero Delivery restores normal service; it releases nothing held.
func (s *Sandbox) SetDelivery(delivery Delivery) { s.world.SetDelivery(delivery) }

// SetNotifyURL changes an entry of [Options.NotifyURLs], for a shop that starts after the sandbox.
func (s *Sandbox) SetNotifyURL(gateway Gateway, address string) {
	s.world.SetNotifyURL(gateway, address)
}

// Notifications lists the last 10,000 notifications, oldest first.
func (s *Sandbox) Notifications() []Notification { return s.world.Notifications() }

// Deliver sends notifications now, in the order given, waiting for each answer.
// One that was never sent goes as it was made. Any other is a manual resend: it
// is rebuilt, and goes to the URL in [Options.NotifyURLs] if there is one.
// A refusal by the shop is not an error; it shows in [Sandbox.Notifications].
func (s *Sandbox) Deliver(ctx context.Context, ids ...string) error {
	return s.world.Deliver(ctx, ids)
}

// Flush waits until no notification that is due is unsent or in flight.
func (s *Sandbox) Flush(ctx context.Context) error { return s.world.Flush(ctx) }

// Now is the sandbox's time, in UTC: real time plus all advances.
func (s *Sandbox) Now() time.Time { return s.world.Now() }

// Advance moves the clock forward. It runs what falls due on the way, in order,
// and returns once the resulting notifications have been answered.
func (s *Sandbox) Advance(ctx context.Context, d time.Duration) error {
	return s.world.Advance(ctx, d)
}
