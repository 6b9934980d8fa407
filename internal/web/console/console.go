// Package console serves the pages for the people who run the shop. They need no JavaScript.
package console

import (
	"embed"
	"log/slog"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed templates locales
var files embed.FS

var site = page.NewSite(files, payment.Spanish, payment.English)

const pageSize = 30

// Services are the use cases that the console shows.
type Services struct {
	Env        *core.Env
	Requests   *once.Requests
	Keys       *access.Keys
	Sessions   *access.Sessions
	Accounts   *accounts.Directory
	Endpoints  *webhooks.Endpoints
	Events     *webhooks.Events
	Orders     payments.Orders
	Inbox      payments.Inbox
	Reports    *reports.Reports
	Statements *statements.Statements
	Pages      *httpx.Turns
}

type console struct {
	Services
	gate *httpx.Gate
	log  *slog.Logger
}

// Register adds the routes.
func Register(mux *http.ServeMux, s Services, gate *httpx.Gate, log *slog.Logger) {
	c := &console{s, gate, log}
	sameOrigin := http.NewCrossOriginProtection()
	mux.Handle("POST /console/login", sameOrigin.Handler(c.serve(c.signIn)))
	exports := httpx.NewExportTurns()
	mux.Handle("POST /console/statements", sameOrigin.Handler(c.serveWith(readUploadForm, c.signedIn(c.upload))))
	for pattern, show := range map[string]handler{
		"GET /console":                               inTurn(c.Pages, c.overview),
		"GET /console/":                              noSuchPage,
		"GET /console/{$}":                           inTurn(c.Pages, c.overview),
		"GET /console/login":                         inTurn(c.Pages, c.overview),
		"POST /console/logout":                       c.signOut,
		"GET /console/payments":                      inTurn(c.Pages, c.payments),
		"GET /console/payments/{id}":                 inTurn(c.Pages, c.payment),
		"GET /console/payments/{id}/{action}":        c.askAction,
		"POST /console/payments/{id}/{action}":       c.doAction,
		"GET /console/notifications":                 inTurn(c.Pages, c.notifications),
		"POST /console/notifications/{id}/replay":    c.replay,
		"GET /console/export":                        c.exportForm,
		"GET /console/export.csv":                    inTurn(exports, c.export),
		"GET /console/books":                         inTurn(c.Pages, c.books),
		"GET /console/books.csv":                     inTurn(exports, c.exportBooks),
		"GET /console/statements":                    c.statements,
		"GET /console/statements/{id}":               inTurn(c.Pages, c.statement),
		"POST /console/statements/{id}/undo":         c.undoStatement,
		"GET /console/accounts":                      c.accounts,
		"GET /console/new-account":                   c.newAccount,
		"POST /console/new-account":                  c.addAccount,
		"GET /console/accounts/{id}":                 c.account,
		"POST /console/accounts/{id}/{action}":       c.changeAccount,
		"POST /console/accounts/{id}/keys/{key}/end": c.revokeKey,
		"GET /console/webhooks":                      c.webhooks,
		"POST /console/webhooks":                     c.addWebhook,
		"POST /console/webhooks/resend":              c.resendAll,
		"GET /console/webhooks/{id}":                 c.webhook,
		"POST /console/webhooks/{id}/{action}":       c.changeWebhook,
	} {
		mux.Handle(pattern, sameOrigin.Handler(c.serve(c.signedIn(show))))
	}
}

// handler returns the page to show; or nothing if it has answered by itself.
type handler func(*visit) (page.Response, error)

func (c *console) serve(show handler) http.HandlerFunc {
	return c.serveWith(func(v *visit) error { return httpx.ReadForm(v.w, v.r) }, show)
}

func (c *console) serveWith(readForm func(*visit) error, show handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		v := &visit{w: w, r: r, Base: page.BaseOf(c.Accounts.HomeURL()), leave: func() {}}
		defer func() { v.leave() }()
		v.Home = string(v.Base) + "/console"
		v.Locale = site.Locale(c.language(v), "", time.UTC)
		var response page.Response
		err := readForm(v)
		if err == nil {
			response, err = show(v)
		}
		if err != nil {
			response = c.refuse(v, err).show("failure.html", nil)
		}
		site.Send(w, r, c.log, response)
	}
}

// inTurn is for a page that reads many payments or messages.
func inTurn(turns *httpx.Turns, show handler) handler {
	return func(v *visit) (page.Response, error) {
		leave, err := turns.Take(v.w, v.r)
		if err != nil {
			return page.Response{}, err
		}
		v.leave = leave
		return show(v)
	}
}

func (c *console) language(v *visit) payment.Language {
	var remembered payment.Language
	if cookie, err := v.r.Cookie("recaudo_language"); err == nil {
		remembered = payment.Language(cookie.Value)
	}
	language := site.Language(v.r, remembered, payment.Spanish)
	if v.r.URL.Query().Has("lang") {
		c.setCookie(v, "recaudo_language", string(language), 365*24*time.Hour)
	}
	return language
}

// refuse notes an error, to be shown on whatever page follows.
func (c *console) refuse(v *visit, err error) *visit {
	v.Problem = httpx.Explain(v.r.Context(), c.log, err)
	return v
}

func noSuchPage(*visit) (page.Response, error) { return page.Response{}, payment.NotFound("page") }
