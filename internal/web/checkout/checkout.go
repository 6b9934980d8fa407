// Package checkout serves the buyer's pages. They need no JavaScript and no cookies.
package checkout

import (
	"cmp"
	"embed"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed templates locales
var files embed.FS

var site = page.NewSite(files, payment.Languages...)

// Services are the use cases that the buyer's pages need.
type Services struct {
	Env      *core.Env
	Accounts *accounts.Directory
	Checkout payments.Checkout
}

type handler struct {
	Services
	proxies httpx.Proxies
	log     *slog.Logger
}

// Register adds the routes.
func Register(mux *http.ServeMux, s Services, proxies httpx.Proxies, log *slog.Logger) {
	h := &handler{s, proxies, log}
	mux.HandleFunc("GET /pay/{token}", h.page(h.show))
	mux.HandleFunc("POST /pay/{token}", h.page(h.attempt))
	mux.HandleFunc("GET /pay/{token}/state", h.state)
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		mux.HandleFunc(method+" /pay/{token}/return", h.page(h.returned))
		mux.HandleFunc(method+" /return/{account}", h.page(h.returnedToAccount))
	}
}

func (h *handler) page(render func(http.ResponseWriter, *http.Request) (page.Response, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		response, err := render(w, r)
		if err != nil {
			response = h.failure(r, err)
		}
		site.Send(w, r, h.log, response)
	}
}

// frame is what every page has.
type frame struct {
	page.Locale
	Base     page.Base
	Merchant string
	// Payment is nil on an error page.
	Payment *payment.Payment
	// Link is the payment's checkout page.
	Link string
	// Here is this page, less its language.
	Here    string
	ShopURL string
	// Refresh is where to go after RefreshAfter seconds, for browsers without JavaScript.
	Refresh      string
	RefreshAfter int
}

func (h *handler) frame(r *http.Request, visit payments.Visit) frame {
	p, account := visit.Payment, visit.Account
	f := frame{Base: page.BaseOf(h.Accounts.PublicURL(r.Context(), p.Account)), Merchant: account.Name, Payment: p}
	f.Locale = site.Locale(site.Language(r, cmp.Or(lastLanguage(p), p.Language), account.Language()), account.Country, account.Zone)
	f.Link = string(f.Base) + "/pay/" + string(p.Token)
	f.Here = f.Link + "?"
	if shop, err := url.Parse(p.ReturnURL); err == nil && p.ReturnURL != "" {
		// Appended, so that the shop's own query keeps its order and spelling.
		if shop.RawQuery != "" {
			shop.RawQuery += "&"
		}
		shop.RawQuery += "payment_id=" + string(p.ID)
		f.ShopURL, f.Merchant = shop.String(), cmp.Or(f.Merchant, shop.Hostname())
	}
	return f
}

// In links to this page in a language.
func (f frame) In(language payment.Language) string { return f.Here + "lang=" + string(language) }

// Languages are those to offer.
func (frame) Languages() []payment.Language { return payment.Languages }

// IsTest reports that no real money moves.
func (f frame) IsTest() bool { return f.Payment != nil && f.Payment.Mode == payment.Test }

type failurePage struct {
	frame
	Problem string
}

func (h *handler) failure(r *http.Request, err error) page.Response {
	problem, name := httpx.Explain(r.Context(), h.log, err), "unavailable"
	switch problem.Status {
	case http.StatusNotFound, http.StatusConflict:
		name = "not_found"
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge:
		name = "bad_return"
	}
	f := frame{Base: page.BaseOf(h.Accounts.HomeURL())}
	f.Locale = site.Locale(site.Language(r, "", payment.Spanish), "", time.UTC)
	return page.Response{Status: problem.Status, Template: "failure.html", Data: failurePage{f, name}}
}

func token(r *http.Request) payment.Token { return payment.Token(r.PathValue("token")) }

// lastLanguage is the one that the buyer last read, if known.
func lastLanguage(p *payment.Payment) payment.Language {
	for _, attempt := range slices.Backward(p.Attempts) {
		if attempt.Language != "" {
			return attempt.Language
		}
	}
	return ""
}
