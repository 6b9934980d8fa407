package lyra_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// savedToken has a run of digits, as the gateway's tokens may.
const savedToken = "ab4123456789012345cdefabcdefabcd"

func day(month time.Month, day int) time.Time {
	return time.Date(2028, month, day, 0, 0, 0, 0, time.UTC)
}

func monthly() lyra.Subscription {
	return lyra.Subscription{Amount: soles(900), Start: day(4, 10), Rule: lyra.Rule{Frequency: lyra.Monthly}}
}

func subscribing() lyra.Payment {
	p := payment()
	p.Action, p.Buyer.Email, p.Subscription = lyra.ActionRegisterPaySubscribe, "a@b.pe", monthly()
	return p
}

func wantFieldError(t *testing.T, err error, field string) {
	t.Helper()
	if bad, ok := errors.AsType[*wire.FieldError](err); !ok || bad.Field != field {
		t.Errorf("got %v, want an error about %s", err, field)
	}
}

func TestEachActionSendsOnlyItsOwnFields(t *testing.T) {
	const (
		always = "version=V2&site_id=12345678&ctx_mode=TEST&action_mode=INTERACTIVE&trans_date=20260302013000&cust_email=a@b.pe&identifier=card-1"
		pay    = "&amount=1500&currency=604&payment_config=SINGLE&trans_id=k3x9ab&validation_mode=1"
		sub    = "&subscription=s-1&sub_amount=900&sub_currency=604&sub_effect_date=20280410&sub_desc=RRULE:FREQ=MONTHLY;BYMONTHDAY=10" +
			"&sub_init_amount=100&sub_init_amount_number=2"
	)
	for action, own := range map[lyra.Action]string{
		lyra.ActionRegister: "&currency=604", lyra.ActionRegisterUpdate: "",
		lyra.ActionRegisterPay: pay, lyra.ActionAskRegisterPay: pay, lyra.ActionRegisterUpdatePay: pay,
		lyra.ActionSubscribe: sub, lyra.ActionRegisterSubscribe: sub, lyra.ActionRegisterPaySubscribe: pay + sub,
	} {
		p, want := payment(), vads(always+own+"&page_action="+string(action))
		p.Action, p.Token, p.Buyer.Email, p.Capture.Validation = action, "card-1", "a@b.pe", lyra.ValidationManual
		if want.Has("vads_sub_desc") {
			p.Subscription = monthly()
			p.Subscription.ID, p.Subscription.InitialAmount, p.Subscription.InitialCount = "s-1", soles(100), 2
		}
		want.Set("signature", shop.Sign(want))
		if diff := cmp.Diff(want, formFields(t, shop, p)); diff != "" {
			t.Error(action, diff)
		}
	}
}

func TestActionRefusesWhatItLacksOrCannotUse(t *testing.T) {
	plan := lyra.Installments{Count: 2, PeriodDays: 30}
	schedule := func(days int, minor int64) func(*lyra.Payment) {
		return func(p *lyra.Payment) {
			p.Schedule = []lyra.ScheduledAmount{{Date: p.Time.AddDate(0, 0, days), Amount: soles(minor)}}
		}
	}
	for _, c := range []struct {
		field  string
		change func(*lyra.Payment)
	}{
		{"page_action", func(p *lyra.Payment) { p.Action = "REFUND" }},
		{"page_action", func(p *lyra.Payment) { p.Action = "" }},
		{"cust_email", func(p *lyra.Payment) { p.Buyer.Email = "" }},
		{"currency", func(p *lyra.Payment) { p.Action, p.Amount = lyra.ActionRegister, money.Amount{} }},
		{"identifier", func(p *lyra.Payment) { p.Action = lyra.ActionSubscribe }},
		{"identifier", func(p *lyra.Payment) { p.Token = savedToken }},
		{"identifier", func(p *lyra.Payment) { p.Token = "4970100000000014" }},
		{"subscription", func(p *lyra.Payment) { p.Subscription.ID = "a+AUTHORISED" }},
		{"sub_amount", func(p *lyra.Payment) { p.Subscription.Amount = money.Amount{} }},
		{"sub_init_amount", func(p *lyra.Payment) { p.Subscription.InitialCount = 1 }},
		{"sub_effect_date", func(p *lyra.Payment) { p.Subscription.Start = p.Time.AddDate(0, 0, -1) }},
		{"sub_desc FREQ", func(p *lyra.Payment) { p.Subscription.Rule.Frequency = "HOURLY" }},
		{"sub_desc UNTIL", func(p *lyra.Payment) { p.Subscription.Rule.Until = day(4, 9) }},
		{"payment_config", func(p *lyra.Payment) { p.Action, p.Installments = lyra.ActionRegisterSubscribe, plan }},
		{"payment_config", func(p *lyra.Payment) { p.Installments, p.Amount = plan, soles(1) }},
		{"payment_config", func(p *lyra.Payment) { p.Installments = plan; schedule(1, 1500)(p) }},
		{"payment_config", schedule(-1, 1500)}, {"payment_config", schedule(367, 1500)}, {"payment_config", schedule(1, 1499)},
	} {
		p := subscribing()
		c.change(&p)
		_, err := shop.Form(p)
		wantFieldError(t, err, "vads_"+c.field)
	}
}

func TestRuleSkipsNoShortMonth(t *testing.T) {
	for want, s := range map[string]lyra.Subscription{
		"WEEKLY;INTERVAL=2":                                   {Start: day(1, 31), Rule: lyra.Rule{Frequency: lyra.Weekly, Interval: 2}},
		"DAILY;UNTIL=20281231":                                {Start: day(1, 1), Rule: lyra.Rule{Frequency: lyra.Daily, Until: day(12, 31)}},
		"MONTHLY;COUNT=12;BYMONTHDAY=28":                      {Start: day(1, 28), Rule: lyra.Rule{Frequency: lyra.Monthly, Count: 12}},
		"MONTHLY;BYMONTHDAY=28,29,30,31;BYSETPOS=-1":          {Start: day(1, 29), Rule: lyra.Rule{Frequency: lyra.Monthly}},
		"YEARLY;BYMONTH=2;BYMONTHDAY=28,29,30,31;BYSETPOS=-1": {Start: day(2, 29), Rule: lyra.Rule{Frequency: lyra.Yearly}},
	} {
		p := subscribing()
		p.Subscription.Start, p.Subscription.Rule = s.Start, s.Rule
		if got := formFields(t, shop, p).Get("vads_sub_desc"); got != "RRULE:FREQ="+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPaymentIsSplitAsLyraSplitsIt(t *testing.T) {
	got := fmt.Sprint(lyra.Installments{First: soles(10000), Count: 4}.Amounts(soles(20000)))
	if got != "[100.00 PEN 33.33 PEN 33.33 PEN 33.34 PEN]" {
		t.Error(got)
	}
	even, dated := payment(), payment()
	even.Installments, even.Token = lyra.Installments{Count: 3, PeriodDays: 30}, savedToken
	dated.Schedule = []lyra.ScheduledAmount{{Date: dated.Time, Amount: soles(1000)}, {Date: dated.Time.AddDate(0, 0, 10), Amount: soles(500)}}
	for want, p := range map[string]lyra.Payment{"MULTI:first=500;count=3;period=30": even, "MULTI_EXT:20260302=1000;20260312=500": dated} {
		if got := formFields(t, shop, p).Get("vads_payment_config"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestResultNamesItsSubscription(t *testing.T) {
	r := parsed(t, "subscription=s-1&recurrence_status=CREATED&recurrence_number=3&identifier_previously_registered=true")
	if r.SubscriptionID != "s-1" || r.RecurrenceStatus != "CREATED" || r.RecurrenceNumber != 3 || !r.TokenPreviouslyRegistered {
		t.Errorf("%+v", r)
	}
}
