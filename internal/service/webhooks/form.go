package webhooks

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
)

// All stands in a Form's list for every account of the caller, or every type of event.
const All = "*"

const (
	maxName     = 100
	maxAccounts = 1000
)

// Form is what a caller says of an endpoint. A nil member leaves it as it is.
type Form struct {
	URL, Name *string
	Accounts  []payment.AccountID
	Events    []payment.EventType
	Disabled  *bool
}

// check gives the form cleaned, with All spelled out.
func (s *Endpoints) check(ctx context.Context, caller access.Caller, form Form) (_ Form, err error) {
	if form.Name != nil {
		form.Name = new(gateway.Trim(*form.Name))
		if len(*form.Name) > maxName || strings.ContainsFunc(*form.Name, unicode.IsControl) {
			return form, payment.Invalid("name", "must be one line of up to %d bytes", maxName)
		}
	}
	if form.Accounts, err = s.checkAccounts(ctx, caller, form.Accounts); err != nil {
		return form, err
	}
	if form.Events, err = checkEvents(form.Events); err != nil {
		return form, err
	}
	if form.URL != nil {
		form.URL = new(gateway.Trim(*form.URL))
		err = s.reach.checkURL(ctx, *form.URL)
	}
	return form, err
}

func (s *Endpoints) checkAccounts(ctx context.Context, caller access.Caller, given []payment.AccountID) ([]payment.AccountID, error) {
	accounts := distinct(given)
	if slices.Equal(accounts, []payment.AccountID{All}) {
		return append([]payment.AccountID{}, caller.Accounts...), nil
	}
	if len(accounts) > maxAccounts {
		return nil, payment.Invalid("accounts", "may name at most %d", maxAccounts)
	}
	for _, id := range accounts {
		if err := caller.CanUse(id); err != nil {
			return nil, err
		}
		if err := s.checkAccount(ctx, id); core.IsKind(err, payment.KindNotFound) {
			return nil, payment.Invalid("accounts", "there is no account %.64q", id)
		} else if err != nil {
			return nil, err
		}
	}
	return accounts, nil
}

func checkEvents(given []payment.EventType) ([]payment.EventType, error) {
	events := distinct(given)
	if slices.Equal(events, []payment.EventType{All}) {
		return []payment.EventType{}, nil
	}
	for _, event := range events {
		if !slices.Contains(payment.EventTypes(), event) {
			return nil, payment.Invalid("events", "%.64q is not an event type, such as payment.paid", event)
		}
	}
	return events, nil
}

// distinct is nil for an empty list.
func distinct[T ~string](given []T) (list []T) {
	seen := map[T]bool{}
	for _, item := range given {
		item = T(gateway.Trim(string(item)))
		if !seen[item] {
			list = append(list, item)
		}
		seen[item] = true
	}
	return list
}

// applyTo takes a form that has been checked.
func (f Form) applyTo(e *endpoint) {
	if f.Name != nil {
		e.Name = *f.Name
	}
	// A name that was never chosen follows the URL.
	if e.Name == origin(e.URL) {
		e.Name = ""
	}
	if f.URL != nil {
		e.URL = *f.URL
	}
	e.Name = cmp.Or(e.Name, origin(e.URL))
	if f.Accounts != nil {
		e.Accounts = f.Accounts
	}
	if f.Events != nil {
		e.Events = f.Events
	}
	if f.Disabled != nil {
		e.Disabled = *f.Disabled
	}
}

// action names an edit in the activity.
func (f Form) action() string {
	switch {
	case f.Disabled == nil:
		return "save"
	case *f.Disabled:
		return "disable"
	}
	return "enable"
}
