package lyragw

import (
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// form gives the fields of the form for a checkout, without their "vads_", having checked its signature and its id.
func (f *fixture) form(checkout gateway.Checkout) fields {
	f.Helper()
	var attempt payment.Attempt
	if err := f.port.Page.Start(f.Context(), checkout, &attempt); err != nil {
		f.Fatal(err)
	}
	form := fields{}
	for name, value := range attempt.Action.Fields {
		form[strings.TrimPrefix(name, "vads_")] = value
	}
	includes(f, form, fields{"signature": signature(form), "trans_id": attempt.Key})
	return form
}

func TestTheForm(t *testing.T) {
	limit := func(brands ...string) step { return func(p *payment.Payment) { p.Methods = brands } }
	for name, c := range map[string]struct {
		settings fields
		given    step
		want     fields
	}{
		"a plain sale": {nil, nil, fields{
			"site_id": shopID, "ctx_mode": "TEST", "page_action": "PAYMENT", "payment_config": "SINGLE", "amount": "20000", "currency": "604",
			"order_id": "order", "trans_date": "20260310150000", "validation_mode": "0", "capture_delay": "", "language": "es", "shop_name": "Tienda Sol",
			"cust_first_name": "Ana", "cust_last_name": "Ruiz", "cust_email": "ana@example.com",
			"return_mode": "POST", "url_return": "https://shop.example/return", "url_check": "https://shop.example/notify",
			"redirect_success_timeout": "", "redirect_error_timeout": "",
		}},
		"only cards return at once":    {nil, limit("VISA", "MASTERCARD_DEBIT"), fields{"payment_cards": "VISA;MASTERCARD_DEBIT", "redirect_success_timeout": "0"}},
		"cash has a code to show":      {nil, limit("VISA", "PAGOEFECTIVO"), fields{"redirect_success_timeout": ""}},
		"the account's methods":        {fields{"payment_methods": "visa,amex"}, nil, fields{"payment_cards": "VISA;AMEX"}},
		"the payment's own come first": {fields{"payment_methods": "visa,amex"}, limit("DINERS"), fields{"payment_cards": "DINERS"}},
		"manual capture":               {nil, func(p *payment.Payment) { p.ManualCapture = true }, fields{"validation_mode": "1"}},
		"a delayed capture":            {nil, func(p *payment.Payment) { p.CaptureDelay = new(3) }, fields{"capture_delay": "3"}},
		"instalments":                  {nil, inInstalments, fields{"payment_config": "MULTI:first=10000;count=4;period=30", "amount": "20000"}},
		"saving the card":              {nil, func(p *payment.Payment) { p.SaveCard = true }, fields{"page_action": "REGISTER_PAY"}},
		"a card-like document":         {nil, func(p *payment.Payment) { p.Buyer.Document = "4000123412341" }, fields{"cust_national_id": ""}},
		"a document":                   {nil, func(p *payment.Payment) { p.Buyer.Document = "40001234" }, fields{"cust_national_id": "40001234"}},
		"only fraud hints leave": {nil, func(p *payment.Payment) {
			p.Metadata = fields{"cybersource_mdd_15": "web", "vads_ext_info_tier": "gold", "note": "ours"}
		},
			fields{"ext_info_cybersource_mdd_15": "web", "ext_info_tier": "gold", "ext_info_note": ""}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, c.settings, c.given)
			includes(t, f.form(f.checkout()), c.want)
		})
	}
}

func TestEachFormDrawsANewID(t *testing.T) {
	f := newFixture(t, nil)
	if first, second := f.form(f.checkout())["trans_id"], f.form(f.checkout())["trans_id"]; first == second {
		t.Errorf("both are %q", first)
	}
}

func TestAFormCanChargeASavedCard(t *testing.T) {
	f := newFixture(t, nil)
	checkout := f.checkout()
	checkout.SavedCard = &payment.Card{Token: "token-1"}
	includes(t, f.form(checkout), fields{"page_action": "PAYMENT", "identifier": "token-1", "redirect_success_timeout": "0"})
}

func TestASubscriptionsFormChargesNowAndSchedulesTheRest(t *testing.T) {
	for _, c := range []struct {
		terms        payment.Terms
		day          int
		second, rule string
	}{
		{payment.Terms{Interval: payment.Day, Every: 1}, 10, "20260311", "FREQ=DAILY"},
		{payment.Terms{Interval: payment.Week, Every: 2}, 10, "20260324", "FREQ=WEEKLY;INTERVAL=2"},
		{payment.Terms{Interval: payment.Month, Every: 1, Count: 12}, 10, "20260410", "FREQ=MONTHLY;COUNT=11;BYMONTHDAY=10"},
		{payment.Terms{Interval: payment.Month, Every: 1}, 31, "20260430", "FREQ=MONTHLY;BYMONTHDAY=28,29,30,31;BYSETPOS=-1"},
		{payment.Terms{Interval: payment.Year, Every: 1}, 10, "20270310", "FREQ=YEARLY"},
	} {
		f := newFixture(t, nil, subscribed(c.terms))
		checkout := f.checkout()
		checkout.Now = time.Date(2026, time.March, c.day, 15, 0, 0, 0, time.UTC)
		includes(t, f.form(checkout), fields{
			"page_action": "REGISTER_PAY_SUBSCRIBE", "subscription": "sub_abcd", "amount": "20000", "capture_delay": "0",
			"sub_amount": "20000", "sub_currency": "604", "sub_effect_date": c.second, "sub_desc": "RRULE:" + c.rule,
		})
	}
}

func TestCheckRefusesWhatTheFormCouldNeverTake(t *testing.T) {
	for name, c := range map[string]struct {
		given step
		want  string
	}{
		"dollars":                  {func(p *payment.Payment) { p.Amount = money.New(100, money.USD) }, ""},
		"pesos":                    {func(p *payment.Payment) { p.Amount = money.New(100, money.COP) }, "currency"},
		"a space in the reference": {func(p *payment.Payment) { p.GatewayReference = "order 1" }, "gateway_reference"},
		"a card-like reference":    {func(p *payment.Payment) { p.GatewayReference = "4000123412341" }, "gateway_reference"},
		"a delay of over a year":   {func(p *payment.Payment) { p.CaptureDelay = new(366) }, "capture_delay_days"},
		"a first part that is all": {all(inInstalments, func(p *payment.Payment) { p.Plan.First = p.Amount }), "installment_plan"},
		"a sign-up with no e-mail": {all(monthly, func(p *payment.Payment) { p.Buyer.Email = "" }), "buyer.email"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, c.given)
			equal(t, objection(f.port.Page.Check(f.p)), c.want)
		})
	}
}
