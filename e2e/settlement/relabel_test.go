package settlement

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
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
	w := OnSQLite(t, Options{})
	names := []string{"amount", "ctx_mode", "currency", "hash", "operation_type", "order_id", "site_id", "trans_id", "trans_status"}
	victim := w.Create("izipay-form")
	drawn := w.Hosted(victim).Fields["vads_trans_id"]
	for _, c := range []struct{ own, named, id string }{{"OWN-1", "OWN-1", "abc123"}, {"OWN-2", victim.GatewayReference, drawn}} {
		typed := strings.Join([]string{"9000", "TEST", "604", "00", "DEBIT", c.named, sandbox.LyraSiteID, c.id, "AUTHORISED"}, "+")
		p := w.Create("izipay-form", Object{"gateway_reference": c.own, "buyer": Object{"name": typed}})
		forged := relabel(t, w.Hosted(p), typed, names)
		w.Notify(p, forged).Is(http.StatusForbidden).Has("relabelled")
		w.Post("/return/izipay-form", forged).Is(http.StatusBadRequest)
		w.Post(CheckoutPath(victim)+"/return", forged).Shows("open")
		w.Expect(p, "open")
	}
	w.Expect(victim, "open")
}

func TestALyraChargeCountsOnlyUnderAnIDDrawnForItsPayment(t *testing.T) {
	w := OnSQLite(t, Options{})
	p, other := w.Create("izipay-form"), w.Create("izipay-form")
	w.Notify(p, IPN(w.Hosted(p), "vads_trans_id", w.Hosted(other).Fields["vads_trans_id"])).Is(http.StatusOK)
	w.Expect(p, "open unproven")
	w.Expect(other, "open")
}

func TestARealLyraReturnCannotBeRenamedIntoMoreMoneyOrAnothersRefund(t *testing.T) {
	w := OnSQLite(t, Options{})
	own, other := w.Create("izipay-form"), w.Create("izipay-form")
	ownForm, otherForm := w.Hosted(own), w.Hosted(other)
	w.Notify(own, IPN(ownForm)).Is(http.StatusOK)
	w.Notify(other, IPN(otherForm)).Is(http.StatusOK)

	w.Notify(own, IPN(ownForm, "vads_trans_uuid", "V2")).Is(http.StatusOK)
	Equal(t, w.Expect(own, "paid unproven").AmountPaid, "90.00")
	drawn := ownForm.Fields["vads_trans_id"]
	for _, ids := range [][]string{nil, {"vads_trans_id", "20260301120000"}, {"vads_trans_id", "100000", "vads_trans_ie", drawn}, {"vads_trans_id", "-"}} {
		renamed := IPN(ownForm, append(ids, "vads_order_id", other.GatewayReference, "vads_operation_type", "CREDIT")...)
		w.Notify(other, renamed).Is(http.StatusOK)
		Equal(t, w.Expect(other, "paid unproven").AmountRefunded, "0.00")
		w.Post("/return/izipay-form", renamed).Is(http.StatusBadRequest)
	}
}
