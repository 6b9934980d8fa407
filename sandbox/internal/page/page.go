// Package page serves the simulators' web pages, which all gateways share.
package page

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxForm = 1 << 20

// Register adds the index and each gateway's pages to mux.
func Register(mux *http.ServeMux, world *sim.World) {
	home := index{world}
	mux.HandleFunc("GET /{$}", home.show)
	mux.Handle("POST /pending/{id}/{action}", http.NewCrossOriginProtection().Handler(http.HandlerFunc(home.settle)))
	for _, profile := range world.Profiles() {
		if profile.BackOffice != "" {
			registerOffice(mux, world, profile)
		}
		g := gateway{world, profile}
		mux.HandleFunc("GET "+profile.Path+"{$}", g.open)
		mux.HandleFunc("POST "+profile.Path+"{$}", g.open)
		mux.HandleFunc("GET "+g.profile.PagePath("{id}"), g.show)
		mux.HandleFunc("POST "+g.profile.PagePath("{id}"), g.pay)
	}
}

type gateway struct {
	world   *sim.World
	profile *sim.Profile
}

// open redirects to the payment page, so that reloading it does not post the form again.
func (g gateway) open(w http.ResponseWriter, r *http.Request) {
	if !g.readForm(w, r) {
		return
	}
	form := r.Form
	if r.Method == http.MethodPost {
		form = r.PostForm
	}
	checkout, err := g.world.Open(r.Context(), r.Method, g.profile.Path, form)
	if err != nil {
		g.fail(w, cmp.Or(form.Get("lng"), form.Get("vads_language")), err)
		return
	}
	http.Redirect(w, r, g.profile.PagePath(checkout.ID), http.StatusSeeOther)
}

func (g gateway) show(w http.ResponseWriter, r *http.Request) {
	g.showCheckout(w, r, http.StatusOK, "")
}

func (g gateway) showCheckout(w http.ResponseWriter, r *http.Request, status int, wrongInput string) {
	view, err := g.world.View(r.Context(), r.PathValue("id"))
	if err == nil && view.Gateway != g.profile.Gateway {
		err = fmt.Errorf("%w: checkout %q is not %s's", sim.ErrNotFound, view.ID, g.profile.Name)
	}
	if err != nil {
		g.fail(w, "", err)
		return
	}
	if view.Step != nil {
		status = http.StatusOK // Webpay's page is entered by a POST that chooses nothing
	}
	render(w, status, "checkout", content{Text: wordsFor(view.Language), Gateway: g.profile, View: view, WrongInput: wrongInput})
}

func (g gateway) pay(w http.ResponseWriter, r *http.Request) {
	if !g.readForm(w, r) {
		return
	}
	id, chosen := r.PathValue("id"), sim.Outcome(r.PostForm.Get("outcome"))
	var view sim.View
	var err error
	if chosen != "" {
		view, err = g.world.Choose(r.Context(), id, chosen)
	} else if card, wrong := sim.ParseCard(r.PostForm.Get); wrong == "" {
		view, err = g.world.PayByCard(r.Context(), id, card)
	} else {
		g.showCheckout(w, r, http.StatusUnprocessableEntity, wrong)
		return
	}

	// A second click, or one after the window has lapsed, shows how the checkout ended.
	ended := errors.Is(err, sim.ErrConflict)
	switch {
	case errors.Is(err, sim.ErrBrand):
		g.showCheckout(w, r, http.StatusUnprocessableEntity, "brand")
	case err != nil && !ended:
		g.fail(w, view.Language, err)
	case ended, view.Return.URL == "", view.Step == nil && view.Outcome == sim.Decline && chosen != sim.Abandon:
		http.Redirect(w, r, g.profile.PagePath(id), http.StatusSeeOther)
	case view.Return.Method == http.MethodGet:
		http.Redirect(w, r, view.Return.URL, http.StatusSeeOther)
	default:
		render(w, http.StatusOK, "checkout", content{Text: wordsFor(view.Language), Gateway: g.profile, View: view, Leaving: true})
	}
}

func (g gateway) readForm(w http.ResponseWriter, r *http.Request) bool {
	const formType = "application/x-www-form-urlencoded"
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	if sent := r.Header.Get("Content-Type"); r.Method == http.MethodPost && !strings.HasPrefix(strings.ToLower(sent), formType) {
		g.fail(w, "", sim.BadField("", "Content-Type", sent, "must be "+formType))
		return false
	}
	if err := r.ParseForm(); err != nil {
		g.fail(w, "", fmt.Errorf("%w: the form must be URL-encoded, in at most %d bytes", sim.ErrInvalid, maxForm))
		return false
	}
	return true
}

func (g gateway) fail(w http.ResponseWriter, language string, err error) {
	refused, _ := errors.AsType[*sim.FormError](err)
	render(w, sim.StatusOf(err), "error", content{Text: wordsFor(language), Gateway: g.profile, Err: err, Refused: refused})
}
