package reports

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

const (
	// OverviewDays is the span of the daily totals.
	OverviewDays = 14
	// overviewSample is how many of the latest payments the rates are taken from.
	overviewSample = 1000
	overviewRows   = 8
)

// Overview is how a caller's accounts are doing.
type Overview struct {
	// From is the first day's midnight.
	From      time.Time
	Collected []store.DayTotal
	Methods   []Tally[payment.Method]
	Declines  []Tally[payment.Reason]
	Review    []*store.Record
	Failing   []store.Delivery
	Silent    []SilentAccount
	Unmatched bool
}

// Tally counts finished charges.
type Tally[K ~string] struct {
	Name            K
	Total, Approved int
}

// SilentAccount is one whose gateway seems to have stopped notifying.
type SilentAccount struct {
	ID payment.AccountID
	// Since is zero if it never has.
	Since time.Time
}

// Overview sums up some accounts. Days are those of a zone.
func (s *Reports) Overview(ctx context.Context, accounts []*gateway.Account, zone *time.Location) (o Overview, err error) {
	year, month, day := s.env.Now().In(zone).Date()
	o.From = time.Date(year, month, day-OverviewDays+1, 0, 0, 0, 0, zone)
	if len(accounts) == 0 {
		return o, nil
	}
	scope := view.Each(accounts, func(a *gateway.Account) payment.AccountID { return a.ID })
	page := store.Page{Accounts: scope, Limit: overviewRows}
	var recent []*store.Record
	var errs [5]error
	o.Collected, errs[0] = s.env.Store.Collected(ctx, scope, o.From)
	o.Review, errs[1] = s.env.Store.Payments(ctx, store.PaymentFilter{Page: page, NeedsReview: new(true)})
	o.Failing, errs[2] = s.env.Store.Undelivered(ctx, store.DeliveryFilter{Page: page, Failing: true})
	recent, errs[3] = s.env.Store.Payments(ctx, store.PaymentFilter{Page: store.Page{Accounts: scope, Limit: overviewSample}, From: o.From})
	o.Methods, o.Declines = tally(recent)
	o.Silent, errs[4] = s.silent(ctx, scope, recent)
	for _, outcome := range []store.Outcome{store.UnknownReference, store.Refused} {
		latest, err := s.env.Store.Notifications(ctx, store.NotificationFilter{Page: store.Page{Accounts: scope, Limit: 1}, Outcome: outcome})
		if err != nil {
			return o, err
		}
		o.Unmatched = o.Unmatched || len(latest) > 0 && latest[0].ReceivedAt.After(o.From)
	}
	return o, cmp.Or(errs[:]...)
}

func tally(records []*store.Record) ([]Tally[payment.Method], []Tally[payment.Reason]) {
	methods, declines := map[payment.Method]*Tally[payment.Method]{}, map[payment.Reason]*Tally[payment.Reason]{}
	for _, p := range records {
		for _, t := range p.Transactions {
			if t.Kind != payment.KindCharge || t.State != payment.StateDeclined && !t.State.HoldsMoney() {
				continue
			}
			count(methods, cmp.Or(t.Method, payment.MethodHosted), t.State.HoldsMoney())
			if t.State == payment.StateDeclined {
				count(declines, cmp.Or(t.Reason, payment.ReasonDeclined), false)
			}
		}
	}
	return commonest(methods), commonest(declines)
}

func count[K ~string](tallies map[K]*Tally[K], name K, approved bool) {
	if tallies[name] == nil {
		tallies[name] = &Tally[K]{Name: name}
	}
	tallies[name].Total++
	if approved {
		tallies[name].Approved++
	}
}

func commonest[K ~string](tallies map[K]*Tally[K]) []Tally[K] {
	sorted := slices.SortedFunc(maps.Values(tallies), func(a, b *Tally[K]) int { return cmp.Or(b.Total-a.Total, cmp.Compare(a.Name, b.Name)) })
	return view.Each(sorted[:min(len(sorted), overviewRows)], func(t *Tally[K]) Tally[K] { return *t })
}

// silent finds accounts at which several buyers have tried to pay since the last notification, or that have had none for days.
func (s *Reports) silent(ctx context.Context, accounts []payment.AccountID, recent []*store.Record) (silent []SilentAccount, _ error) {
	const unanswered, grace, quietDays = 3, 15 * time.Minute, 7 * 24 * time.Hour
	for _, id := range accounts {
		last, err := s.env.Store.Notifications(ctx, store.NotificationFilter{Page: store.Page{Accounts: []payment.AccountID{id}, Limit: 1}})
		if err != nil {
			return nil, err
		}
		account, tries := SilentAccount{ID: id}, 0
		if len(last) > 0 {
			account.Since = last[0].ReceivedAt
		}
		for _, p := range recent {
			if n := len(p.Attempts); p.Account == id && n > 0 && p.Attempts[n-1].CreatedAt.After(account.Since) && s.env.Now().Sub(p.Attempts[n-1].CreatedAt) > grace {
				tries++
			}
		}
		if tries >= unanswered || len(last) > 0 && s.env.Now().Sub(account.Since) > quietDays {
			silent = append(silent, account)
		}
	}
	return silent, nil
}
