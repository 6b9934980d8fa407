package demo

import (
	"embed"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed templates locales shop.css
var files embed.FS

var site = page.NewSite(files, payment.Languages...)

func (s *shop) register(mux *http.ServeMux) {
	mux.HandleFunc("GET /{$}", s.front)
	mux.HandleFunc("POST /shop/orders", s.buy)
	mux.HandleFunc("GET /shop/orders/{number}", s.showOrder)
	mux.HandleFunc("POST /shop/webhook", s.webhook)
	mux.HandleFunc("GET /shop/shop.css", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "shop.css") })
}

type shopPage struct {
	page.Locale
	Base      page.Base
	Name, Key string
	Offers    []offer
	Orders    []order
	Order     *order
	Mail      *mailPage
	Problem   string
}

func newPage(r *http.Request) shopPage {
	return shopPage{Name: shopName, Offers: offers, Locale: site.Locale(site.Language(r, "", payment.Spanish), "", time.UTC)}
}

func render(w http.ResponseWriter, r *http.Request, status int, data shopPage) {
	site.Send(w, r, slog.Default(), page.Response{Status: status, Template: "shop.html", Data: data})
}

func (s *shop) front(w http.ResponseWriter, r *http.Request) {
	const shown = 8
	s.mu.Lock()
	defer s.mu.Unlock()
	data := newPage(r)
	data.Key = s.key
	data.Orders = slices.Clone(s.orders[max(0, len(s.orders)-shown):])
	slices.Reverse(data.Orders)
	render(w, r, http.StatusOK, data)
}

func (s *shop) buy(w http.ResponseWriter, r *http.Request) {
	data := newPage(r)
	chosen := slices.IndexFunc(offers, func(o offer) bool { return o.ID == r.FormValue("offer") })
	checkoutURL, err := s.place(r.Context(), offers[max(0, chosen)], r.FormValue("name"), r.FormValue("email"), string(data.Language))
	if err != nil {
		data.Problem = err.Error()
		render(w, r, http.StatusUnprocessableEntity, data)
		return
	}
	// The path alone, so that the redirect stays on the host that the browser used.
	http.Redirect(w, r, strings.TrimPrefix(checkoutURL, s.url), http.StatusSeeOther)
}

func (s *shop) showOrder(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	data := newPage(r)
	data.Order = s.find(r.PathValue("number"))
	if data.Order == nil {
		http.NotFound(w, r)
		return
	}
	if data.Order.Status != "paid" {
		w.Header().Set("Refresh", "2")
	}
	render(w, r, http.StatusOK, data)
}
