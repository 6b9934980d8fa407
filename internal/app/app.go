// Package app wires the parts into a running service.
package app

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/jobs"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web"
)

// drainTimeout outlasts the slowest call to a gateway.
const drainTimeout = 100 * time.Second

// Options are for Start. Only Config and Log are required.
type Options struct {
	Config *config.Config
	Log    *slog.Logger
	// Listener replaces Config.Listen.
	Listener net.Listener
	Now      func() time.Time
	// WebhookRetries replaces the waits between a webhook's tries.
	WebhookRetries []time.Duration
	// AlertsPaused holds back alerts for as long as it reports true.
	AlertsPaused func() bool
	// Routes adds routes.
	Routes func(*http.ServeMux)
}

// App is a running service.
type App struct {
	Services service.Services
	// URL is where it listens.
	URL    string
	store  *store.Store
	jobs   *jobs.Jobs
	server *http.Server
	failed chan error
}

// OpenAccounts opens the accounts of the settings file.
func OpenAccounts(settings *config.Config, registry gateway.Registry) (map[payment.AccountID]*gateway.Account, error) {
	accounts := map[payment.AccountID]*gateway.Account{}
	for _, id := range slices.Sorted(maps.Keys(settings.Accounts)) {
		account, err := registry.Open(id, settings.Accounts[id])
		if err != nil {
			return nil, fmt.Errorf("accounts.%s.%w", id, err)
		}
		if account.Mode == payment.Live && settings.PublicURL == "" && account.PublicURL == "" {
			return nil, fmt.Errorf("public_url: is required, since the gateway of the live account %s must be able to reach this service", id)
		}
		accounts[id] = account
	}
	return accounts, nil
}

// Start migrates the database and begins to serve.
func Start(ctx context.Context, o Options) (_ *App, err error) {
	if o.Now == nil {
		o.Now = time.Now
	}
	log, settings := web.WithRequestIDs(o.Log), *o.Config
	registry := Registry(o.Now)
	accounts, err := OpenAccounts(&settings, registry)
	if err != nil {
		return nil, err
	}
	for id, account := range accounts {
		for _, warning := range account.Warnings {
			log.Warn(warning, "account", id)
		}
	}
	var secure *tls.Config
	if settings.TLSCert != "" {
		if secure, err = tlsFrom(settings.TLSCert, settings.TLSKey, o.Now, log); err != nil {
			return nil, err
		}
	}
	a := &App{failed: make(chan error, 1)}
	if a.store, err = store.OpenLogging(ctx, settings.Database, log); err != nil {
		return nil, err
	}
	if o.Listener == nil {
		if o.Listener, err = net.Listen("tcp", settings.Listen); err != nil {
			return nil, errors.Join(fmt.Errorf("listen: %w", err), a.store.Close())
		}
	}
	a.URL = URLOf(o.Listener)
	if secure != nil {
		a.URL = strings.Replace(a.URL, "http", "https", 1)
		o.Listener = tls.NewListener(o.Listener, secure)
	}
	if settings.PublicURL == "" {
		settings.PublicURL = a.URL
	}
	env := core.NewEnv(&settings, a.store, log, o.Now)
	s := service.New(service.Options{Env: env, Accounts: accounts, Registry: registry, WebhookRetries: o.WebhookRetries})
	if err := prepare(ctx, s); err != nil {
		return nil, errors.Join(err, o.Listener.Close(), a.store.Close())
	}
	a.Services = s
	a.jobs = jobs.Start(ctx, jobs.Options{
		Env: env, Worker: s.Worker, Inbox: s.Inbox, Accounts: s.Accounts, Endpoints: s.Endpoints, Sender: s.Sender, Statements: s.Statements,
		Alerts: newWatcher(ctx, s, o.AlertsPaused),
	})
	a.server = NewServer(web.Handler(web.Options{Services: s, Proxies: settings.TrustedProxies, Log: log, Extra: o.Routes}), log)
	go func() { a.failed <- a.server.Serve(o.Listener) }()
	log.Info("serving", "address", a.URL, "public_url", settings.PublicURL)
	return a, nil
}

// prepare does what must come before the first request.
func prepare(ctx context.Context, s service.Services) error {
	for _, step := range []func(context.Context) error{s.Accounts.CheckStored, s.Endpoints.CheckStored, s.Worker.RecoverIfRestored} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	missing, err := s.Accounts.LookForMissing(ctx)
	for _, account := range missing {
		s.Env.Log.Warn(account.String(), "account", account.ID)
	}
	return err
}

// NewServer makes a server that slow clients cannot tie up.
func NewServer(handler http.Handler, log *slog.Logger) *http.Server {
	return &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn), MaxHeaderBytes: 64 << 10,
		ReadHeaderTimeout: 5 * time.Second, ReadTimeout: 15 * time.Second, WriteTimeout: 2 * drainTimeout, IdleTimeout: 2 * time.Minute,
	}
}

// URLOf is the URL at which this machine reaches a listener.
func URLOf(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String()
}

// Wait serves until the context ends, and then stops.
func (a *App) Wait(ctx context.Context) error {
	select {
	case err := <-a.failed:
		return errors.Join(err, a.Stop())
	case <-ctx.Done():
		return a.Stop()
	}
}

// Stop takes no new work, finishes what is under way, and closes the database.
func (a *App) Stop() error {
	ctx, cancel := context.WithTimeout(context.Background(), drainTimeout)
	defer cancel()
	var jobs sync.WaitGroup
	jobs.Go(a.jobs.Stop)
	err := a.server.Shutdown(ctx)
	jobs.Wait()
	return errors.Join(err, a.store.Close())
}
