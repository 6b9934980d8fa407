package reports

import (
	"context"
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
	Silent    []SilentAccount
	Unmatched bool
}

// Overview sums up some accounts. Days are those of a zone.
func (s *Reports) Overview(ctx context.Context, accounts []*gateway.Account, zone *time.Location) (o Overview, err error) {
	year, month, day := s.env.Now().In(zone).Date()
	o.From = time.Date(year, month, day-OverviewDays+1, 0, 0, 0, 0, zone)
	if len(accounts) == 0 {
		return o, nil
	}
	scope := view.Each(accounts, func(a *gateway.Account) payment.AccountID { return a.ID })
	if o.Collected, err = s.env.Store.Collected(ctx, scope, o.From); err != nil {
		return o, err
	}
	if o.Review, err = s.env.Store.Payments(ctx, store.PaymentFilter{Page: store.Page{Accounts: scope, Limit: overviewRows}, NeedsReview: new(true)}); err != nil {
		return o, err
	}
	if o.Unmatched, err = s.hasUnmatched(ctx, scope, o.From); err != nil {
		return o, err
	}
	silence, err := s.lastHeard(ctx, scope)
	if err != nil {
		return o, err
	}
	methods, declines := tallies[payment.Method]{}, tallies[payment.Reason]{}
	err = s.eachRecent(ctx, scope, o.From, func(p *payment.Payment) {
		countCharges(p, methods, declines)
		silence.count(p)
	})
	o.Methods = methods.commonest()
	o.Declines = declines.commonest()
	o.Silent = silence.those(silence.seemsSilent)
	return o, err
}

// eachRecent hands over the sample a few payments at a time, since together they may be very large.
func (s *Reports) eachRecent(ctx context.Context, scope []payment.AccountID, from time.Time, use func(*payment.Payment)) error {
	filter := store.PaymentFilter{Page: store.Page{Accounts: scope, Limit: overviewSample}, From: from}
	return s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error {
		use(record.Payment)
		return nil
	})
}

func (s *Reports) hasUnmatched(ctx context.Context, scope []payment.AccountID, from time.Time) (bool, error) {
	for _, outcome := range []store.Outcome{store.UnknownReference, store.Refused} {
		latest, err := s.env.Store.Notifications(ctx, store.NotificationFilter{Page: store.Page{Accounts: scope, Limit: 1}, Outcome: outcome})
		if err != nil || len(latest) > 0 && latest[0].ReceivedAt.After(from) {
			return err == nil, err
		}
	}
	return false, nil
}
