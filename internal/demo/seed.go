package demo

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

var buyers = []string{"Ana Pérez", "Luis Quispe", "Camila Rojas", "Mateo Huamán", "Laura Gómez", "Diego Flores", "Valentina Ruiz"}

// Seed gives the console two weeks to show. Each sale really goes through the API and the simulators, with the
// service's clock set back.
func (d *Demo) Seed(ctx context.Context) error {
	defer d.behind.Store(0)
	random, number := rand.New(rand.NewPCG(7, 7)), 0
	daysAgo := map[string]int{}
	for day := reports.OverviewDays - 1; day >= 0; day-- {
		sales := 3 + random.IntN(4)
		for i := range sales {
			d.behind.Store(int64(time.Duration(day)*24*time.Hour + time.Duration(sales-i)*17*time.Minute))
			number++
			daysAgo[referenceOf(number)] = day
			if err := d.sell(ctx, number, offers[i%2], 1+random.Int64N(4)); err != nil {
				return fmt.Errorf("making the demo's history: %w", err)
			}
		}
		if day == statementsUpTo {
			if err := d.importStatements(ctx, daysAgo); err != nil {
				return fmt.Errorf("importing the demo's statements: %w", err)
			}
		}
	}
	return nil
}

func referenceOf(number int) string { return fmt.Sprint("W-", 2000+number) }

func (d *Demo) sell(ctx context.Context, number int, chosen offer, bags int64) error {
	name := buyers[number%len(buyers)]
	var p view.Payment
	err := d.shop.call(ctx, "/v1/payments", map[string]any{
		"account": chosen.Account, "reference": referenceOf(number), "currency": chosen.Price.Currency(),
		"amount": money.New(bags*chosen.Price.Minor(), chosen.Price.Currency()).Decimal(), "description": fmt.Sprint(bags, " × Café de origen, 500 g"),
		"buyer": map[string]string{"name": name, "email": strings.ToLower(strings.Fields(name)[0]) + "@example.com", "document": "1020304050"},
	}, &p)
	if err != nil {
		return err
	}
	switch byPayU := chosen.Gateway == "PayU"; {
	case byPayU && number%3 == 0:
		err = d.payDirectly(ctx, p, []string{"pse", "nequi", "pse", "efecty"}[number/3%4], number%5 != 0)
	case number%20 == 17:
		err = d.payOnPage(ctx, p, 2, sandbox.Approve)
	case number%9 == 4:
		err = d.payOnPage(ctx, p, 1, sandbox.Decline)
	case number%6 == 1:
		err = d.payOnPage(ctx, p, 1, sandbox.Decline, sandbox.Approve)
	default:
		err = d.payOnPage(ctx, p, 1, sandbox.Approve)
	}
	if err := errors.Join(err, d.Sandbox.Flush(ctx)); err != nil {
		return err
	}
	// Settled before the clock moves on.
	if err := d.shop.call(ctx, "/v1/payments/"+string(p.ID)+"/sync", nil, &p); err != nil || number%11 != 0 || p.Status != payment.Paid || p.Gateway == "payu" {
		return err
	}
	return d.shop.call(ctx, "/v1/payments/"+string(p.ID)+"/refunds", map[string]string{"amount": "20", "reason": "Envío con retraso"}, new(view.Refund))
}

func (d *Demo) payDirectly(ctx context.Context, p view.Payment, method string, approved bool) error {
	err := d.shop.call(ctx, "/v1/payments/"+string(p.ID)+"/attempts", map[string]any{
		"method": method, "bank": "1022", "phone": "3001234567", "device": map[string]string{"ip": "192.0.2.10", "user_agent": "Mozilla/5.0"},
	}, &p)
	if err != nil {
		return err
	}
	action := sandbox.Action{Type: sandbox.ActionApprove}
	if !approved {
		action.Type = sandbox.ActionDecline
	}
	return d.Sandbox.Act(ctx, string(p.Attempts[0].Transaction), action)
}

// payOnPage opens the gateway's page in so many tabs, and pays in each.
func (d *Demo) payOnPage(ctx context.Context, p view.Payment, tabs int, outcomes ...sandbox.Outcome) error {
	var checkouts []sandbox.Checkout
	for range tabs {
		var started view.Payment
		if err := d.shop.call(ctx, "/v1/payments/"+string(p.ID)+"/attempts", map[string]string{"method": "hosted"}, &started); err != nil {
			return err
		}
		fields := url.Values{}
		for name, value := range started.NextAction.Fields {
			fields.Set(name, value)
		}
		if fields.Has("vads_trans_date") {
			// The simulator keeps real time, and would refuse a form from last week.
			fields.Set("vads_trans_date", time.Now().UTC().Format("20060102150405"))
			fields.Set("signature", lyra.Account{Key: sandbox.LyraKey}.Sign(fields))
		}
		checkout, err := d.Sandbox.Open(ctx, started.NextAction.URL, fields)
		if err != nil {
			return err
		}
		checkouts = append(checkouts, checkout)
	}
	for _, checkout := range checkouts {
		for _, outcome := range outcomes {
			if _, err := d.Sandbox.Pay(ctx, checkout.ID, outcome); err != nil {
				return err
			}
		}
	}
	return nil
}
