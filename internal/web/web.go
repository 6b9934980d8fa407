// Package web joins the HTTP handlers: requests in, service calls out.
package web

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/web/api"
	"github.com/recaudo/recaudo/internal/web/checkout"
	"github.com/recaudo/recaudo/internal/web/console"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/notify"
	"github.com/recaudo/recaudo/internal/web/page"
)

// Options are what the handlers work with.
type Options struct {
	Services service.Services
	Proxies  httpx.Proxies
	Log      *slog.Logger
	// Extra adds routes, if set.
	Extra func(*http.ServeMux)
}

// Handler serves every route.
func Handler(o Options) http.Handler {
	mux, s := http.NewServeMux(), o.Services
	gate := httpx.NewGate(s.Keys, s.Env.Now, o.Proxies)
	pages := httpx.NewPageTurns()
	api.Register(mux, api.Services{
		Env: s.Env, Requests: s.Requests, Keys: s.Keys, Accounts: s.Accounts, Endpoints: s.Endpoints, Events: s.Events,
		Orders: s.Orders, Inbox: s.Inbox, Cards: s.Cards, Statements: s.Statements, Pages: pages,
	}, gate, o.Log)
	notify.Register(mux, notify.Services{Accounts: s.Accounts, Inbox: s.Inbox}, o.Proxies, o.Log)
	checkout.Register(mux, checkout.Services{Env: s.Env, Accounts: s.Accounts, Checkout: s.Checkout}, o.Proxies, o.Log)
	console.Register(mux, console.Services{
		Env: s.Env, Requests: s.Requests, Keys: s.Keys, Sessions: s.Sessions, Accounts: s.Accounts, Endpoints: s.Endpoints, Events: s.Events,
		Orders: s.Orders, Inbox: s.Inbox, Reports: s.Reports, Statements: s.Statements, Pages: pages,
	}, gate, o.Log)
	page.RegisterAssets(mux)
	registerOperator(mux, s.Health, gate, o.Log)
	if o.Extra != nil {
		o.Extra(mux)
	}
	budgeted := httpx.BudgetBodies(mux)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		started, id := time.Now(), ids.Random(16)
		w.Header().Set("X-Request-Id", id)
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		r = r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id))
		r.URL = withoutStraySlashes(r.URL)
		recorder := &statusRecorder{ResponseWriter: w, status: http.StatusOK}
		serveSafely(budgeted, recorder, r, o.Log)
		// The route's pattern and not the path, which can hold a checkout token.
		o.Log.LogAttrs(r.Context(), slog.LevelInfo, "request", slog.String("route", r.Pattern), slog.Int("status", recorder.status),
			slog.Int64("ms", time.Since(started).Milliseconds()))
	})
}
