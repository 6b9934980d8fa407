// Package demo runs the service, the simulators and a small shop in one process, and writes a first settings file.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/inspect"
	"github.com/recaudo/recaudo/internal/mail/mailbox"
	"github.com/recaudo/recaudo/sandbox"
)

// Demo is a running demo. Its data is thrown away when it stops.
type Demo struct {
	URL, SandboxURL, Key string
	Sandbox              *sandbox.Sandbox
	Mailbox              *mailbox.Mailbox
	shop                 *shop
	// behind is how far the service's clock is set back, in nanoseconds.
	behind   atomic.Int64
	cleanups []func() error
}

// Start serves the shop and the service on an address, and the simulators on a free port beside it.
func Start(ctx context.Context, address string, log *slog.Logger) (*Demo, error) {
	d := new(Demo)
	if err := d.start(ctx, address, log); err != nil {
		return nil, errors.Join(err, d.Stop())
	}
	return d, nil
}

func (d *Demo) start(ctx context.Context, address string, log *slog.Logger) error {
	listener, err := d.listen(address)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	d.URL = app.URLOf(listener)
	host, _, _ := net.SplitHostPort(address) // it was just listened on
	if err := d.startSandbox(host, log); err != nil {
		return err
	}
	if d.Mailbox, err = mailbox.Start(mailbox.Options{}); err != nil {
		return err
	}
	d.cleanups = append(d.cleanups, d.Mailbox.Close)
	folder, err := os.MkdirTemp("", "recaudo-demo-")
	if err != nil {
		return err
	}
	d.cleanups = append(d.cleanups, func() error { return os.RemoveAll(folder) })

	starter := newStarter(shopName, d.SandboxURL)
	starter.WebhookURL = d.URL + "/shop/webhook"
	starter.MailServer = d.Mailbox.Address
	// The demo shows its key to every visitor, who must not be able to post to this machine from another.
	starter.LocalWebhooks = listener.Addr().(*net.TCPAddr).IP.IsLoopback()
	d.Key = starter.Key
	text, err := starter.render()
	if err != nil {
		return err
	}
	settings, err := config.Parse(text, folder, os.LookupEnv)
	if err != nil {
		return err
	}
	if d.shop, err = newShop(d.URL, d.Key, starter.WebhookSecret); err != nil {
		return err
	}
	now := func() time.Time { return time.Now().Add(-time.Duration(d.behind.Load())) }
	routes := func(mux *http.ServeMux) {
		d.shop.register(mux)
		mux.HandleFunc("GET /shop/mail", d.showMail)
	}
	// Seed's days pass in moments, so whatever is queued then would be mailed as days late.
	isSeeding := func() bool { return d.behind.Load() != 0 }
	running, err := app.Start(ctx, app.Options{Config: settings, Log: log, Listener: listener, Now: now, AlertsPaused: isSeeding, Routes: routes})
	if err == nil {
		d.cleanups = append(d.cleanups, running.Stop)
	}
	return err
}

func (d *Demo) listen(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err == nil {
		d.cleanups = append(d.cleanups, func() error {
			_ = listener.Close() // its server has usually closed it
			return nil
		})
	}
	return listener, err
}

// startSandbox takes a port of its own, since gateways' real paths collide with the service's.
func (d *Demo) startSandbox(host string, log *slog.Logger) error {
	listener, err := d.listen(net.JoinHostPort(host, "0"))
	if err != nil {
		return err
	}
	d.SandboxURL = app.URLOf(listener)
	// On a network address, as for trying it from a phone, the service is not at loopback.
	bound := listener.Addr().(*net.TCPAddr).IP
	d.Sandbox = sandbox.New(sandbox.Options{NotifyAnyHost: !bound.IsLoopback() && !bound.IsUnspecified(), NotifyURLs: samplePanelURLs(d.URL)})
	server := app.NewServer(inspect.WithPage(d.Sandbox), log)
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the simulators stopped", "error", err)
		}
	}()
	d.cleanups = append(d.cleanups, func() error {
		d.Sandbox.Close()
		return server.Close()
	})
	return nil
}

// Stop ends the demo.
func (d *Demo) Stop() (err error) {
	for i := len(d.cleanups) - 1; i >= 0; i-- {
		err = errors.Join(err, d.cleanups[i]())
	}
	return err
}

// Greet says what to open.
func (d *Demo) Greet(w io.Writer) {
	fmt.Fprintf(w, `Recaudo's demo is running. No real gateway is called, and nothing is kept.

  Shop        %[1]s
  Console     %[1]s/console (key %[3]s)
  Mail        %[1]s/shop/mail (the alerts that the shop would get)
  Simulators  %[2]s (Izipay's back office is linked there)
  Signatures  %[2]s/tools

Or create a payment yourself, and open its checkout_url:

  curl %[1]s/v1/payments -H 'Authorization: Bearer %[3]s' -H 'Content-Type: application/json' -d '{"account": "payu-co", "reference": "1042", "amount": "65000", "currency": "COP", "description": "Pedido 1042"}'

Press Ctrl+C to stop.
`, d.URL, d.SandboxURL, d.Key)
}
