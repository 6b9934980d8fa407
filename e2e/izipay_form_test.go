package e2e

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

func TestIzipaysFormReturnsAtOnceOnlyWhereThereCanBeNoCashCode(t *testing.T) {
	limited := strings.Replace(izipayWithoutQueries, "izipay-signed", "izipay-cards", 1) + `payment_methods = ["VISA", "MASTERCARD"]`
	w := onSQLite(t, options{accounts: limited})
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
		fields := w.hosted(w.create(c.account, object{"payment_methods": c.methods})).Fields
		equal(t, []string{fields["vads_payment_cards"], fields["vads_redirect_success_timeout"]}, []string{c.cards, c.timeout})
	}
}

func TestALyraCartIsWholeAndAddsUpOrIsLeftOut(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkRequiredFields)
	line := func(amount string) object { return object{"name": "Café", "quantity": 1, "amount": amount} }
	for name, c := range map[string]struct {
		items      []object
		lines, tax string
	}{
		"prices with tax":    {[]object{line("119")}, "1", ""},
		"prices without tax": {[]object{line("60"), line("40")}, "2", "1900"},
		"a free line":        {[]object{line("100"), line("0")}, "1", "1900"},
		"shipping left out":  {[]object{line("90")}, "", "1900"},
	} {
		p := w.create("izipay", object{"amount": "119", "items": c.items})
		fields := w.hosted(p).Fields
		equal(t, []string{name, fields["vads_nb_products"], fields["vads_tax_amount"]}, []string{name, c.lines, c.tax})
		w.pay(p, sandbox.Approve)
		w.await(p, "paid")
	}
}

func TestOnlyMetadataNamedForIzipayGoesThere(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("izipay", object{"metadata": object{"cybersource_mdd_15": "web", "vads_ext_info_canal": "app", "margin": "12"}})
	fields := w.hosted(p).Fields
	maps.DeleteFunc(fields, func(name, _ string) bool { return !strings.HasPrefix(name, "vads_ext_info_") })
	equal(t, fields, map[string]string{"vads_ext_info_cybersource_mdd_15": "web", "vads_ext_info_canal": "app"})
	w.pay(p, sandbox.Approve)
	w.await(p, "paid")
}

func TestAPreAuthorizationIsLeftForIzipayToCapture(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkPreAuthorization)
	p := w.create("izipay", object{"capture": "manual"})
	w.pay(p, sandbox.Approve)
	w.await(p, "authorized")
	w.post(pathOf(p)+"/capture", nil).refuses(http.StatusConflict, "").has("captured_by_gateway", "due date")
	equal(t, w.moneyCalls(), 0)
	w.expect(p, "authorized")
	w.later(p, day, "paid")
}

func TestAPreAuthorizationThatWasRaisedIsFlagged(t *testing.T) {
	for _, account := range []string{"izipay", "izipay-form"} {
		t.Run(account, func(t *testing.T) {
			w := onSQLite(t, options{})
			w.quirks(sandbox.QuirkPreAuthorization)
			p := w.create(account, object{"amount": "100"})
			w.pay(p, sandbox.Approve)
			w.await(p, "authorized")
			w.act(p, sandbox.KindCharge, sandbox.ActionRaise, 5000)
			w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.await(p, "paid amount_mismatch")
		})
	}
}

// A signature covers only the values, in the order of their names, and a buyer's return holds their own surname.
func TestAReturnRenamedAsARefundRefundsNothing(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("izipay-form", object{"buyer": object{"first_name": "Ana", "last_name": "CREDIT"}})
	back := w.pay(p, sandbox.Approve)
	w.await(p, "paid")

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
	equal(t, lyra.Account{Key: sandbox.LyraKey}.Sign(forged), back.Fields.Get("signature"))
	w.notify(p, forged.Encode()).is(http.StatusOK)
	equal(t, w.expect(p, "paid unproven").Refunds, nil)
	w.expectEvents(p, "payment.paid", "payment.needs_review")
}

func TestOnlyKnownCashIsRefusedARefundAtLyra(t *testing.T) {
	for brand, want := range map[string]int{"PAGOEFECTIVO": http.StatusConflict, "PIX": http.StatusCreated} {
		t.Run(brand, func(t *testing.T) {
			w := proxiedWorld(t, options{}, func(c *proxiedCall) string { return replace(c.forward(), "PAGOEFECTIVO", brand) })
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			p := w.create("izipay")
			w.pay(p, sandbox.Pending)
			w.sync(p)
			w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			w.refund(w.sync(p), nil).is(want)
		})
	}
}
