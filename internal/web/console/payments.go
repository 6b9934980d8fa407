package console

import (
	"slices"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/page"
)

type paymentsPage struct {
	core.Page[*store.Record]
	Statuses []payment.Status
}

// period reads the days of a form in the chosen account's zone.
func (v *visit) period() (export.Options, error) {
	accounts := v.Accounts
	for _, account := range v.Accounts {
		if string(account.ID) == v.Value("account") {
			accounts = []*gateway.Account{account}
		}
	}
	options := export.Options{Zone: gateway.ZoneOf(accounts), Spanish: v.Value("locale") == "es"}
	err := options.Period(v.Value("from"), v.Value("to"))
	return options, err
}

func (v *visit) listing() core.Listing {
	return core.Listing{Account: payment.AccountID(v.Value("account")), Cursor: v.Value("cursor"), Limit: pageSize}
}

func (c *console) payments(v *visit) (page.Response, error) {
	period, err := v.period()
	if err != nil {
		return page.Response{}, err
	}
	query := payments.PaymentQuery{Listing: v.listing(), Search: v.Value("q"), Status: payment.Status(v.Value("status")), From: period.From, Until: period.Until}
	if query.Status == "review" {
		query.Status, query.NeedsReview = "", new(true)
	}
	found, err := c.Orders.List(v.r.Context(), v.Caller, query)
	if query.Search != "" && query.Cursor == "" && len(found.Items) == 1 {
		return v.redirect("/payments/"+string(found.Items[0].ID), "")
	}
	return v.show("payments.html", paymentsPage{found, payment.Statuses}), err
}

type paymentPage struct {
	*payment.Payment
	Charge   *payment.Transaction
	Actions  []string
	Timeline []entry
	// Waiting is set for a call that the gateway took long ago and has not finished, which a person may settle.
	Waiting bool
	// Query is when and why the gateway will next be asked. While Queued, its time is when it became due.
	Query  payment.PlannedQuery
	Queued bool
}

// Unknown reports that the payment shows as unpaid while Recaudo cannot take news of it.
func (p paymentPage) Unknown() bool {
	deaf := p.Damaged || slices.Contains(p.Review, payment.FlagAccountMissing)
	return deaf && p.Paid.Minor() == 0
}

func (c *console) payment(v *visit) (page.Response, error) {
	record, err := c.Orders.Get(v.r.Context(), v.Caller, payment.ID(v.r.PathValue("id")))
	if err != nil {
		return page.Response{}, err
	}
	p := record.Payment
	if damaged := slices.Contains(c.Orders.View(v.r.Context(), p).Review, payment.FlagDamaged); damaged {
		p = p.Outline()
	}
	v.Locale = v.At(p.Account)
	data := paymentPage{Payment: p, Charge: p.MainCharge(), Actions: offeredActions(v, p), Query: p.NextQuery()}
	data.Waiting = p.HasStalledCall(c.Env.Now())
	if place := p.PlaceInQueue(); !place.At.IsZero() {
		data.Query = place
		data.Queued = true
	}
	data.Timeline, err = c.timeline(v, p)
	return v.show("payment.html", data), err
}

func offeredActions(v *visit, p *payment.Payment) (actions []string) {
	i := slices.IndexFunc(v.Accounts, func(a *gateway.Account) bool { return a.ID == p.Account })
	if i < 0 || v.Caller.ReadOnly || p.Damaged {
		return nil
	}
	can := func(capability gateway.Capability) bool { return v.Accounts[i].Need(capability) == nil }
	for _, action := range []struct {
		name    string
		applies bool
	}{
		{"capture", p.Status == payment.Authorized && can(gateway.CanCapture)},
		{"refund", len(p.Refundable()) > 0 && !p.HoldsRefunds() && can(gateway.CanRefund)},
		{"sync", can(gateway.CanQuery)},
		{"cancel", p.OpenAuthorization() != nil && can(gateway.CanCapture) || p.Status.Payable()},
	} {
		if action.applies {
			actions = append(actions, action.name)
		}
	}
	return actions
}
