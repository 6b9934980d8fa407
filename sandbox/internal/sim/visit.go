package sim

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// NewCheckoutID draws an id that cannot be guessed, since it is all that guards a payment page.
func NewCheckoutID() string { return "chk_" + strings.ToLower(rand.Text()) }

// Profiles describes the gateways.
func (w *World) Profiles() []*Profile {
	var profiles []*Profile
	for _, s := range w.simulators {
		profiles = append(profiles, s.Profile())
	}
	return profiles
}

// Open hands a payment form to the gateway that serves path.
func (w *World) Open(ctx context.Context, method, path string, form url.Values) (Checkout, error) {
	at := slices.IndexFunc(w.simulators, func(s Simulator) bool { return s.Profile().Path == path })
	if at < 0 {
		return Checkout{}, fmt.Errorf("%w: no gateway takes forms at the path %q", ErrNotFound, path)
	}
	simulator := w.simulators[at]
	profile := simulator.Profile()
	if method != http.MethodPost && !profile.AcceptsGET {
		return Checkout{}, BadField("", "method", method, "must be POST")
	}
	var opened Checkout
	err := w.change(ctx, func() error {
		session, err := simulator.Open(form)
		if err != nil {
			return err
		}
		opened = session.View().Checkout
		w.core.Host(session)
		return nil
	})
	if refused, ok := errors.AsType[*FormError](err); ok {
		refused.mask(profile.Keys)
	}
	return opened, err
}

// View shows a checkout as it stands.
func (w *World) View(ctx context.Context, id string) (View, error) {
	return w.visit(ctx, id, func(Session) error { return nil })
}

// Choose makes a try that ends in the given outcome.
func (w *World) Choose(ctx context.Context, id string, outcome Outcome) (View, error) {
	if !slices.Contains(Outcomes, outcome) {
		return View{}, fmt.Errorf("%w: outcome %q must be approve, decline, pending or abandon", ErrInvalid, outcome)
	}
	return w.try(ctx, id, func(s Session) error {
		if choices := s.View().Choices(); !slices.Contains(choices, outcome) {
			return fmt.Errorf("%w: outcome %q must be one of %q on this page", ErrInvalid, outcome, choices)
		}
		s.Choose(outcome)
		return nil
	})
}

// PayByCard makes a try whose outcome the gateway's test rules decide.
func (w *World) PayByCard(ctx context.Context, id string, card Card) (View, error) {
	return w.try(ctx, id, func(s Session) error {
		page, takesCards := s.(cardSession)
		if !takesCards || s.View().NoCardForm {
			return fmt.Errorf("%w: checkout %s has no card form", ErrInvalid, id)
		}
		if filter, ok := s.(brandFilter); ok && !filter.Accepts(card) {
			return ErrBrand
		}
		page.PayByCard(card)
		return nil
	})
}

func (w *World) try(ctx context.Context, id string, pay func(Session) error) (View, error) {
	return w.visit(ctx, id, func(s Session) error {
		if view := s.View(); view.Closed {
			return fmt.Errorf("%w: checkout %s ended with %q and allows no further try", ErrConflict, id, view.Outcome)
		}
		return pay(s)
	})
}

func (w *World) visit(ctx context.Context, id string, fn func(Session) error) (view View, err error) {
	err = w.change(ctx, func() error {
		session := w.core.sessions[id]
		if session == nil {
			return fmt.Errorf("%w: checkout %q", ErrNotFound, id)
		}
		err := fn(session)
		view = session.View()
		return err
	})
	return view, err
}
