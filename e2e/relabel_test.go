package e2e

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

// relabel does what a buyer can: it keeps a signed form's values in order, and gives the part that they typed the
// names of an approval. The signature stays valid.
func relabel(t *testing.T, form *view.NextAction, typed string, names []string) string {
	t.Helper()
	var values []string
	for _, name := range slices.Sorted(maps.Keys(form.Fields)) {
		if name != "signature" {
			values = append(values, form.Fields[name])
		}
	}
	before, after, found := strings.Cut(strings.Join(values, "+"), "+"+typed+"+")
	if !found {
		t.Fatalf("the typed text is not in the form: %v", form.Fields)
	}
	forged := url.Values{"vads_a": {before}, "vads_zz": {after}, "signature": {form.Fields["signature"]}}
	for i, value := range strings.Split(typed, "+") {
		forged.Set("vads_"+names[i], value)
	}
	if (lyra.Account{Key: sandbox.LyraKey}).Sign(forged) != form.Fields["signature"] {
		t.Fatal("the relabelled form lost its signature, so it tests nothing")
	}
	return forged.Encode()
}

func TestARelabelledLyraFormNeverPays(t *testing.T) {
	w := onSQLite(t, options{})
	names := []string{"amount", "ctx_mode", "currency", "hash", "operation_type", "order_id", "site_id", "trans_id", "trans_status"}
	victim := w.create("izipay-form")
	drawn := w.hosted(victim).Fields["vads_trans_id"]
	for _, c := range []struct{ own, named, id string }{{"OWN-1", "OWN-1", "abc123"}, {"OWN-2", victim.GatewayReference, drawn}} {
		typed := strings.Join([]string{"9000", "TEST", "604", "00", "DEBIT", c.named, sandbox.LyraSiteID, c.id, "AUTHORISED"}, "+")
		p := w.create("izipay-form", object{"gateway_reference": c.own, "buyer": object{"name": typed}})
		forged := relabel(t, w.hosted(p), typed, names)
		w.notify(p, forged).is(http.StatusForbidden).has("relabelled")
		w.post("/return/izipay-form", forged).is(http.StatusBadRequest)
		w.post(checkoutPath(victim)+"/return", forged).shows("open")
		w.expect(p, "open")
	}
	w.expect(victim, "open")
}

func TestALyraChargeCountsOnlyUnderAnIDDrawnForItsPayment(t *testing.T) {
	w := onSQLite(t, options{})
	p, other := w.create("izipay-form"), w.create("izipay-form")
	w.notify(p, ipn(w.hosted(p), "vads_trans_id", w.hosted(other).Fields["vads_trans_id"])).is(http.StatusOK)
	w.expect(p, "open unproven")
	w.expect(other, "open")
}

func TestARealLyraReturnCannotBeRenamedIntoMoreMoneyOrAnothersRefund(t *testing.T) {
	w := onSQLite(t, options{})
	own, other := w.create("izipay-form"), w.create("izipay-form")
	ownForm, otherForm := w.hosted(own), w.hosted(other)
	w.notify(own, ipn(ownForm)).is(http.StatusOK)
	w.notify(other, ipn(otherForm)).is(http.StatusOK)

	w.notify(own, ipn(ownForm, "vads_trans_uuid", "V2")).is(http.StatusOK)
	equal(t, w.expect(own, "paid unproven").AmountPaid, "90.00")
	drawn := ownForm.Fields["vads_trans_id"]
	for _, ids := range [][]string{nil, {"vads_trans_id", "20260301120000"}, {"vads_trans_id", "100000", "vads_trans_ie", drawn}, {"vads_trans_id", "-"}} {
		renamed := ipn(ownForm, append(ids, "vads_order_id", other.GatewayReference, "vads_operation_type", "CREDIT")...)
		w.notify(other, renamed).is(http.StatusOK)
		equal(t, w.expect(other, "paid unproven").AmountRefunded, "0.00")
		w.post("/return/izipay-form", renamed).is(http.StatusBadRequest)
	}
}
