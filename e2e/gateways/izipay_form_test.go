package gateways

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

func TestIzipaysFormReturnsAtOnceOnlyWhereThereCanBeNoCashCode(t *testing.T) {
	limited := strings.Replace(IzipayWithoutQueries, "izipay-signed", "izipay-cards", 1) + `payment_methods = ["VISA", "MASTERCARD"]`
	w := OnSQLite(t, Options{Accounts: limited})
	for _, c := range []struct {
		account        string
		methods        []string
		cards, timeout string
	}{
		{"izipay", nil, "", ""},
		{"izipay", []string{"VISA", "PAGOEFECTIVO"}, "VISA;PAGOEFECTIVO", ""},
		{"izipay", []string{"VISA", "AMEX"}, "VISA;AMEX", "0"},
		{"izipay-cards", nil, "VISA;MASTERCARD", "0"},
	} {
		fields := w.Hosted(w.Create(c.account, Object{"payment_methods": c.methods})).Fields
		Equal(t, []string{fields["vads_payment_cards"], fields["vads_redirect_success_timeout"]}, []string{c.cards, c.timeout})
	}
}

func TestALyraCartIsWholeAndAddsUpOrIsLeftOut(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkRequiredFields)
	line := func(amount string) Object { return Object{"name": "Café", "quantity": 1, "amount": amount} }
	for name, c := range map[string]struct {
		items      []Object
		lines, tax string
	}{
		"prices with tax":    {[]Object{line("119")}, "1", ""},
		"prices without tax": {[]Object{line("60"), line("40")}, "2", "1900"},
		"a free line":        {[]Object{line("100"), line("0")}, "1", "1900"},
		"shipping left out":  {[]Object{line("90")}, "", "1900"},
	} {
		p := w.Create("izipay", Object{"amount": "119", "items": c.items})
		fields := w.Hosted(p).Fields
		Equal(t, []string{name, fields["vads_nb_products"], fields["vads_tax_amount"]}, []string{name, c.lines, c.tax})
		w.Pay(p, sandbox.Approve)
		w.Await(p, "paid")
	}
}

func TestOnlyMetadataNamedForIzipayGoesThere(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay", Object{"metadata": Object{"cybersource_mdd_15": "web", "vads_ext_info_canal": "app", "margin": "12"}})
	fields := w.Hosted(p).Fields
	maps.DeleteFunc(fields, func(name, _ string) bool { return !strings.HasPrefix(name, "vads_ext_info_") })
	Equal(t, fields, map[string]string{"vads_ext_info_cybersource_mdd_15": "web", "vads_ext_info_canal": "app"})
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
}

func TestAPreAuthorizationIsLeftForIzipayToCapture(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkPreAuthorization)
	p := w.Create("izipay", Object{"capture": "manual"})
	w.Pay(p, sandbox.Approve)
	w.Await(p, "authorized")
	w.Post(PathOf(p)+"/capture", nil).Refuses(http.StatusConflict, "").Has("captured_by_gateway", "due date")
	Equal(t, w.MoneyCalls(), 0)
	w.Expect(p, "authorized")
	w.Later(p, Day, "paid")
}

func TestAPreAuthorizationThatWasRaisedIsFlagged(t *testing.T) {
	for _, account := range []string{"izipay", "izipay-form"} {
		t.Run(account, func(t *testing.T) {
			w := OnSQLite(t, Options{})
			w.Quirks(sandbox.QuirkPreAuthorization)
			p := w.Create(account, Object{"amount": "100"})
			w.Pay(p, sandbox.Approve)
			w.Await(p, "authorized")
			w.Act(p, sandbox.KindCharge, sandbox.ActionRaise, 5000)
			w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.Await(p, "paid amount_mismatch")
		})
	}
}

// A signature covers only the values, in the order of their names, and a buyer's return holds their own surname.
func TestAReturnRenamedAsARefundRefundsNothing(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay-form", Object{"buyer": Object{"first_name": "Ana", "last_name": "CREDIT"}})
	back := w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")

	// Between the surname and the order's id there is room for a hash, and for the operation's type to move up.
	forged := url.Values{}
	names := slices.Sorted(maps.Keys(back.Fields))
	for i, name := range names {
		renamed := name
		switch {
		case name == "vads_cust_last_name":
			renamed = "vads_operation_type"
		case names[i] == "vads_cust_first_name":
			renamed = "vads_hash"
		case name > "vads_cust_last_name" && name <= "vads_operation_type":
			renamed = "vads_operation_type_" + name
		}
		forged.Set(renamed, back.Fields.Get(name))
	}
	Equal(t, lyra.Account{Key: sandbox.LyraKey}.Sign(forged), back.Fields.Get("signature"))
	w.Notify(p, forged.Encode()).Is(http.StatusOK)
	Equal(t, w.Expect(p, "paid unproven").Refunds, nil)
	w.ExpectEvents(p, "payment.paid", "payment.needs_review")
}

func TestOnlyKnownCashIsRefusedARefundAtLyra(t *testing.T) {
	for brand, want := range map[string]int{"PAGOEFECTIVO": http.StatusConflict, "PIX": http.StatusCreated} {
		t.Run(brand, func(t *testing.T) {
			w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string { return Replace(c.Forward(), "PAGOEFECTIVO", brand) })
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.Create("izipay")
			w.Pay(p, sandbox.Pending)
			w.Sync(p)
			w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.Refund(w.Sync(p), nil).Is(want)
		})
	}
}
