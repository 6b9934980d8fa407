package console

import (
	"cmp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/web/page"
	"github.com/recaudo/recaudo/money"
)

// The chart's geometry, in the units of its view box.
const (
	barPitch    = 30
	chartHeight = 110
)

const failingShown = 8

type overviewPage struct {
	reports.Overview
	Failing []webhooks.Delivery
	Missing []accounts.Missing
	Charts  []*chart
	// Modes has both if the caller has both kinds of account, which are never added together.
	Modes []payment.Mode
	Mode  payment.Mode
}

type chart struct {
	Total, Today money.Amount
	Payments     int
	Bars         [reports.OverviewDays]bar
}

type bar struct {
	Day          time.Time
	Amount       money.Amount
	X, Y, Height int64
}

// Percent is a rounded share.
func (overviewPage) Percent(part, whole int) int { return (200*part + whole) / (2 * whole) }

func (c *console) overview(v *visit) (page.Response, error) {
	var data overviewPage
	for _, mode := range []payment.Mode{payment.Live, payment.Test} {
		if slices.ContainsFunc(v.Accounts, func(a *gateway.Account) bool { return a.Mode == mode }) {
			data.Modes = append(data.Modes, mode)
			if data.Mode == "" || v.Value("mode") == string(mode) {
				data.Mode = mode
			}
		}
	}
	inMode := slices.DeleteFunc(slices.Clone(v.Accounts), func(a *gateway.Account) bool { return a.Mode != data.Mode })
	var err error
	if data.Overview, err = c.Reports.Overview(v.r.Context(), inMode, gateway.ZoneOf(inMode)); err != nil {
		return page.Response{}, err
	}
	data.Charts = charts(data.Overview)
	data.Missing = c.Accounts.Missing(v.Caller)
	failing, err := c.Endpoints.Deliveries(v.r.Context(), v.Caller, webhooks.DeliveryQuery{Listing: core.Listing{Limit: failingShown}, Failing: true})
	data.Failing = failing.Items
	return v.show("overview.html", data), err
}

func charts(o reports.Overview) (all []*chart) {
	byCurrency := map[money.Currency]*chart{}
	for _, total := range o.Collected {
		currency := total.Net.Currency()
		if byCurrency[currency] == nil {
			byCurrency[currency] = &chart{Total: money.New(0, currency)}
			all = append(all, byCurrency[currency])
		}
		if c := byCurrency[currency]; total.Day < reports.OverviewDays {
			c.Bars[total.Day].Amount, c.Payments = total.Net, c.Payments+total.Payments
			c.Total = money.New(c.Total.Minor()+total.Net.Minor(), currency)
		}
	}
	for _, c := range all {
		highest := max(1, slices.MaxFunc(c.Bars[:], func(a, b bar) int { return cmp.Compare(a.Amount.Minor(), b.Amount.Minor()) }).Amount.Minor())
		for i := range c.Bars {
			b := &c.Bars[i]
			b.Day, b.Amount = o.From.AddDate(0, 0, i), money.New(b.Amount.Minor(), c.Total.Currency())
			b.X, b.Height = int64(i*barPitch), max(1, b.Amount.Minor()*chartHeight/highest)
			b.Y, c.Today = chartHeight-b.Height, b.Amount
		}
	}
	slices.SortFunc(all, func(a, b *chart) int { return cmp.Compare(a.Total.Currency(), b.Total.Currency()) })
	return all
}
