// Package console serves the pages for the people who run the shop. They need no JavaScript.
package console

import (
	"embed"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed templates locales
var files embed.FS

var (
	templates    = page.Templates(files)
	translations = page.Translations(files)
	languages    = []payment.Language{payment.Spanish, payment.English}
)

const pageSize = 30

type console struct {
	service *service.Service
	gate    *httpx.Gate
	log     *slog.Logger
}

// Register adds the routes.
func Register(mux *http.ServeMux, s *service.Service, gate *httpx.Gate, log *slog.Logger) {
	c := &console{s, gate, log}
	sameOrigin := http.NewCrossOriginProtection()
	mux.Handle("POST /console/login", sameOrigin.Handler(c.serve(c.signIn)))
	for pattern, show := range map[string]handler{
		"GET /console":                               c.overview,
		"GET /console/{$}":                           c.overview,
		"GET /console/login":                         c.overview,
		"POST /console/logout":                       c.signOut,
		"GET /console/payments":                      c.payments,
		"GET /console/payments/{id}":                 c.payment,
		"GET /console/payments/{id}/{action}":        c.askAction,
		"POST /console/payments/{id}/{action}":       c.doAction,
		"GET /console/notifications":                 c.notifications,
		"POST /console/notifications/{id}/replay":    c.replay,
		"GET /console/export":                        c.exportForm,
		"GET /console/export.csv":                    c.export,
		"GET /console/accounts":                      c.accounts,
		"GET /console/new-account":                   c.newAccount,
		"POST /console/new-account":                  c.addAccount,
		"GET /console/accounts/{id}":                 c.account,
		"POST /console/accounts/{id}/{action}":       c.changeAccount,
		"POST /console/accounts/{id}/keys/{key}/end": c.revokeKey,
	} {
		mux.Handle(pattern, sameOrigin.Handler(c.serve(c.signedIn(show))))
	}
}

// handler returns the page to show; or nothing if it has answered by itself.
type handler func(*visit) (page.Response, error)

// visit is one request, and what every page shows of it.
type visit struct {
	page.Locale
	w      http.ResponseWriter
	r      *http.Request
	Base   page.Base
	Home   string
	Caller service.Caller
	CSRF   string
	// Accounts are those in the caller's scope.
	Accounts []*gateway.Account
	Problem  *httpx.Problem
	// Page is the page's own data.
	Page any
}

func (c *console) serve(show handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, httpx.MaxBody)
		v := &visit{w: w, r: r, Base: page.BaseOf(c.service.HomeURL())}
		v.Home = string(v.Base) + "/console"
		v.Locale = page.NewLocale(translations(), c.language(v), "", time.UTC)
		response, err := show(v)
		if err != nil {
			response = c.refuse(v, err).show("failure.html", nil)
		}
		if response.Template == "" {
			return
		}
		if err := page.Write(w, templates(), response); err != nil {
			c.log.ErrorContext(r.Context(), "a page failed", "error", err)
		}
	}
}

func (c *console) language(v *visit) payment.Language {
	var remembered payment.Language
	if cookie, err := v.r.Cookie("recaudo_language"); err == nil {
		remembered = payment.Language(cookie.Value)
	}
	language := page.Language(v.r, languages, remembered, payment.Spanish)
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

func (v *visit) show(template string, data any) page.Response {
	v.Page = data
	if v.Problem != nil {
		return page.Response{Status: v.Problem.Status, Template: template, Data: v}
	}
	return page.Response{Status: http.StatusOK, Template: template, Data: v}
}

// redirect goes to a page of the console, which says what was done.
func (v *visit) redirect(path, done string) (page.Response, error) {
	if done != "" {
		path += "?done=" + done
	}
	http.Redirect(v.w, v.r, v.Home+path, http.StatusSeeOther)
	return page.Response{}, nil
}

func (v *visit) useZone(zone *time.Location) {
	v.Locale = page.NewLocale(translations(), v.Language, "", zone)
}

// At reads and writes times in an account's zone.
func (v *visit) At(id payment.AccountID) page.Locale {
	for _, account := range v.Accounts {
		if account.ID == id {
			return page.NewLocale(translations(), v.Language, account.Country, account.Zone)
		}
	}
	return v.Locale
}

// Value is a field of the query or of the posted form.
func (v *visit) Value(name string) string { return strings.TrimSpace(v.r.FormValue(name)) }

// With links to this page with one parameter changed.
func (v *visit) With(name, value string) string {
	if v.r.Method != http.MethodGet {
		return v.Home + "?" + name + "=" + url.QueryEscape(value)
	}
	query := v.r.URL.Query()
	query.Set(name, value)
	query.Del("done")
	return "?" + query.Encode()
}

// Done is the message after a redirect, if it is one of ours.
func (v *visit) Done() string { return v.Maybe("done." + v.Value("done")) }

// In reports whether the page belongs to a part of the menu.
func (v *visit) In(part string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(v.r.URL.Path, "/console"), "/"), "/")
	return first == part || part == "accounts" && first == "new-account"
}

// CanManage reports whether the caller may change accounts and keys.
func (v *visit) CanManage() bool { return v.Caller.CanManage() == nil }

var tones = map[string]string{
	"paid": "good", "approved": "good", "succeeded": "good", "delivered": "good", "applied": "good",
	"pending": "wait", "authorized": "wait", "partially_paid": "wait", "unknown": "wait", "unproven": "wait",
	"declined": "bad", "charged_back": "bad", "failed": "bad", "capture_failed": "bad", "amount_mismatch": "bad",
}

// Tone is the colour of a status.
func (*visit) Tone(status any) string { return tones[fmt.Sprint(status)] }
