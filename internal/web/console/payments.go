package console

import (
	"bufio"
	"cmp"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/web/page"
)

type paymentsPage struct {
	service.Page[*store.Record]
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

func (v *visit) listing() service.Listing {
	return service.Listing{Account: payment.AccountID(v.Value("account")), Cursor: v.Value("cursor"), Limit: pageSize}
}

func (c *console) payments(v *visit) (page.Response, error) {
	period, err := v.period()
	if err != nil {
		return page.Response{}, err
	}
	query := service.PaymentQuery{Listing: v.listing(), Search: v.Value("q"), Status: payment.Status(v.Value("status")), From: period.From, Until: period.Until}
	if query.Status == "review" {
		query.Status, query.NeedsReview = "", new(true)
	}
	found, err := c.service.Payments(v.r.Context(), v.Caller, query)
	if query.Search != "" && query.Cursor == "" && len(found.Items) == 1 {
		return v.redirect("/payments/"+string(found.Items[0].ID), "")
	}
	return v.show("payments.html", paymentsPage{found, payment.Statuses}), err
}

func (c *console) exportForm(v *visit) (page.Response, error) { return v.show("export.html", nil), nil }

func (c *console) export(v *visit) (page.Response, error) {
	options, err := v.period()
	if err != nil {
		return c.refuse(v, err).show("export.html", nil), nil
	}
	account := payment.AccountID(v.Value("account"))
	if account != "" && !v.Caller.Sees(account) {
		return page.Response{}, payment.NotFound("account")
	}
	v.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	v.w.Header().Set("Content-Disposition", `attachment; filename="recaudo.csv"`)
	_ = http.NewResponseController(v.w).SetWriteDeadline(time.Now().Add(time.Hour)) // a long export outlasts the server's limit
	out := bufio.NewWriter(v.w)
	if err := cmp.Or(c.service.Export(v.r.Context(), v.Caller, out, account, options), out.Flush()); err != nil {
		// Breaking the connection is the only way left to say that the file is not whole.
		c.log.ErrorContext(v.r.Context(), "an export broke off", "error", err)
		panic(http.ErrAbortHandler)
	}
	return page.Response{}, nil
}
