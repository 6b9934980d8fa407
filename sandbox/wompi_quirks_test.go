package sandbox_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

const wompiExtra = "payment_method.extra."

// read gives all the members of /transactions plus path.
func (s wompiShop) read(path string) url.Values {
	return s.flat(string(askWompi[json.RawMessage](s, sandbox.WompiPrivateKey, http.MethodGet, "/transactions"+path, "").Data))
}

func wantFilled(t *testing.T, got url.Values, names ...string) {
	t.Helper()
	for _, name := range names {
		if value := got.Get(name); value == "" || value == "<nil>" {
			t.Errorf("%s = %q, want a value", name, value)
		}
	}
}

func TestWompiPendingTransactionSaysHowToPay(t *testing.T) {
	for _, c := range []struct {
		quirks []sandbox.Quirk
		kind   string
		filled []string
	}{
		{nil, "BANCOLOMBIA_COLLECT", []string{wompiExtra + "business_agreement_code", wompiExtra + "payment_intention_identifier"}},
		{[]sandbox.Quirk{sandbox.QuirkQR}, "BANCOLOMBIA_QR", []string{wompiExtra + "qr_id", wompiExtra + "qr_image"}},
		{
			[]sandbox.Quirk{sandbox.QuirkBankTransfer}, "PSE",
			[]string{wompiExtra + "async_payment_url", wompiExtra + "traceability_code", "payment_method.financial_institution_code"},
		},
	} {
		s := newWompiShop(t)
		s.with(c.quirks...)
		waiting := s.read("/" + s.try(sandbox.Pending, nil))
		wantFields(t, waiting, fields{"status": "PENDING", "payment_method_type": c.kind, "payment_method.type": c.kind})
		wantFilled(t, waiting, c.filled...)
		s.wantLedger("charge pending 11900000")
		s.act(sandbox.ActionApprove)
		s.wantEvents("APPROVED")
	}
}

func TestWompiDeclinesForLackOfFunds(t *testing.T) {
	s := newWompiShop(t)
	s.with(sandbox.QuirkNoFunds)
	wantFields(t, s.read("/"+s.try(sandbox.Decline, nil)), fields{"status": "DECLINED", wompiExtra + "processor_response_code": "51"})
	s.wantLedger("charge declined 11900000")
}

func TestWompiPointsAndNequiAreTwoLinkedTransactions(t *testing.T) {
	s := newWompiShop(t)
	s.with(sandbox.QuirkPoints)
	points := s.try(sandbox.Approve, fields{"amount-in-cents": "1400100"})
	rest := s.lastTransaction()
	found := s.read("?reference=order-1")
	wantFields(t, found, fields{
		"0.id": points, "0.payment_method_type": "PCOL", "0.amount_in_cents": "1400100", "0." + wompiExtra + "child_transaction_id": rest.ID,
		"0." + wompiExtra + "redeemed_amount_in_cents_pcol": "700000", "0." + wompiExtra + "remaining_amount_in_cents": "700100",
	})
	wantAbsent(t, found, "1.id")

	nequi := s.read("/" + rest.ID)
	wantFields(t, nequi, fields{"payment_method_type": "NEQUI", "amount_in_cents": "700100", wompiExtra + "parent_transaction_id": points})
	wantNoText(t, nequi.Get("reference"), "order-1")
	equal(t, "reference in the ledger", rest.Reference, "order-1")
	s.wantEvents("APPROVED", "APPROVED")
	s.wantLedger("charge approved 700000", "charge approved 700100")
}

func TestWompiPointsAreApprovedThoughTheRestIsAbandoned(t *testing.T) {
	s := newWompiShop(t)
	s.with(sandbox.QuirkPoints)
	points := s.read("/" + s.try(sandbox.Pending, nil))
	wantFields(t, points, fields{"status": "APPROVED", "amount_in_cents": "11900000", wompiExtra + "remaining_amount_in_cents": "5950000"})
	wantAbsent(t, points, wompiExtra+"child_transaction_id")
	s.wantEvents("APPROVED")
	s.wantLedger("charge approved 5950000")
}
