package sandbox_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func (s mpSeller) read(path string) url.Values {
	s.t.Helper()
	return s.flat(s.want("GET "+path, "", "", 200))
}

func TestMercadoPagoPendingPaymentSaysHowToPay(t *testing.T) {
	const details, pix = "transaction_details.", "point_of_interaction.transaction_data."
	for _, c := range []struct {
		quirks         []sandbox.Quirk
		method, detail string
		link           string
		codes          []string
		life           time.Duration
	}{
		{
			nil, "pagoefectivo_atm", "pending_waiting_payment", details + "external_resource_url",
			[]string{details + "payment_method_reference_id", details + "verification_code"}, 30 * day,
		},
		{[]sandbox.Quirk{sandbox.QuirkQR}, "pix", "pending_waiting_transfer", pix + "ticket_url", []string{pix + "qr_code", pix + "qr_code_base64"}, day},
		{[]sandbox.Quirk{sandbox.QuirkBankTransfer}, "pse", "pending_waiting_transfer", details + "external_resource_url", nil, 30 * day},
	} {
		s := newMPSeller(t)
		s.with(c.quirks...)
		path := s.payment(sandbox.Pending)
		waiting := s.read(path)
		wantFields(t, waiting, fields{"payment_method_id": c.method, "status": "pending", "status_detail": c.detail})
		wantFilled(t, waiting, c.codes...)
		_, err := s.Open(t.Context(), waiting.Get(c.link), nil)
		must(t, err)
		s.advance(c.life - time.Minute)
		s.wantLedger("charge pending 11990")
		s.advance(time.Minute)
		s.wantStatus(path, "cancelled", "expired")
	}
}

func TestMercadoPagoYapeIsADebitCardWithALimit(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkYape, sandbox.QuirkNoFunds)
	for _, c := range []struct {
		outcome sandbox.Outcome
		detail  string
	}{{sandbox.Decline, "cc_amount_rate_limit_exceeded"}, {sandbox.Approve, "accredited"}} {
		wantFields(t, s.read(s.payment(c.outcome)), fields{"payment_method_id": "yape", "payment_type_id": "debit_card", "status_detail": c.detail})
	}
	s.wantLedger("charge declined 11990", "charge approved 11990")
}

func TestMercadoPagoSlowRefundIsSeenOnlyWithItsHeader(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkSlowRefund)
	asking := s
	asking.seesInProcess = true
	path := s.payment(sandbox.Approve)
	refunds := path + "/refunds"

	s.want("POST "+refunds, "a", `{"amount":20}`, 400, `"cause":null`)
	s.want("GET "+refunds+"/"+s.lastTransaction().ID, "", "", 404)
	s.want("GET "+refunds, "", "", 200, "[]")
	s.want("GET "+path, "", "", 200, `"refunds":[]`, `"transaction_amount_refunded":0`, "accredited")
	s.want("GET /v1/payments/search", "", "", 200, `"refunds":[]`)
	wantFields(t, asking.read(refunds), fields{"0.status": "in_process", "0.amount": "20"})
	wantFields(t, asking.read(path), fields{"refunds.0.status": "in_process"})

	asking.want("POST "+refunds, "b", "", 201, `"status":"in_process"`, `"amount":99.9,`)
	asking.want("POST "+refunds, "c", "", 400, `"code":2017`)
	s.wantLedger("charge approved 11990", "refund pending 2000", "refund pending 9990")
	s.act(sandbox.ActionDecline)
	s.advance(10 * time.Minute)
	wantFields(t, s.read(path), fields{
		"status_detail": "partially_refunded", "transaction_amount_refunded": "20", "refunds.0.status": "approved", "refunds.1.status": "rejected",
	})
	s.wantLedger("charge approved 11990", "refund approved 2000", "refund declined 9990")
	equal(t, "webhooks", len(s.Notifications()), 3)
}

func TestMercadoPagoAddsDeclaredTaxesToThePrice(t *testing.T) {
	s := newMPSeller(t)
	s.token = sandbox.MercadoPagoColombiaToken
	s.with(sandbox.QuirkTaxAdded)
	for taxes, paid := range map[string]string{`,"taxes":[{"type":"IVA","value":19000}]`: "138000", "": "119000"} {
		checkout, err := s.Open(t.Context(), s.offer("119000", taxes, 201), nil)
		must(t, err)
		wantFields(t, s.read("/v1/payments/"+s.pay(checkout, sandbox.Approve).Fields.Get("payment_id")), fields{
			"transaction_amount": "119000", "taxes_amount": "19000", "transaction_details.total_paid_amount": paid,
		})
	}
	s.wantLedger("charge approved 11900000", "charge approved 11900000")
}

func TestMercadoPagoListsNoRefundOfARefundedPayment(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkUnlistedRefunds)
	path := s.payment(sandbox.Approve)
	s.act(sandbox.ActionRefund)
	s.wantStatus(path, "refunded", "by_admin")
	s.want("GET "+path, "", "", 200, `"refunds":[]`, `"transaction_amount_refunded":119.9`)
	s.want("GET "+path+"/refunds", "", "", 200, "[]")
	s.want("GET "+path+"/refunds/"+s.lastTransaction().ID, "", "", 404)
	s.wantLedger("charge approved 11990", "refund approved 11990")
}

func TestMercadoPagoCancelsTheFirstCardWhenTheSecondFails(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkTwoCards)
	checkout := s.visit("")
	first := "/v1/payments/" + s.pay(checkout, sandbox.Decline).Fields.Get("payment_id")
	wantFields(t, s.read(first), fields{"status": "authorized", "captured": "false", "transaction_amount": "59.95"})
	s.wantLedger("charge authorized 5995")
	equal(t, "webhooks", len(s.Notifications()), 1)

	s.advance(time.Minute)
	wantFields(t, s.read("/v1/payments/search"), fields{
		"results.0.status": "cancelled", "results.1.status": "rejected", "results.1.transaction_amount": "59.95",
	})
	equal(t, "webhooks", len(s.Notifications()), 3)
	s.pay(checkout, sandbox.Approve)
	s.wantLedger("charge voided 5995", "charge declined 5995", "charge approved 11990")
}

func TestMercadoPagoAnnouncesAChargebackUnderItsOwnTopic(t *testing.T) {
	queries := make(chan url.Values, 8)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		wantSignedWebhook(t, r)
		queries <- r.URL.Query()
	}))
	defer receiver.Close()
	s := newMPSeller(t)
	s.SetNotifyURL(sandbox.MercadoPago, receiver.URL)
	s.with(sandbox.QuirkChargebackTopic)
	path := s.payment(sandbox.Approve)
	id := s.lastTransaction().ID
	wantFields(t, <-queries, fields{"type": "payment", "data.id": id})

	for i, step := range []struct {
		action sandbox.ActionType
		detail string
	}{{sandbox.ActionDispute, "in_process"}, {sandbox.ActionLoseDispute, "settled"}} {
		must(t, s.Act(t.Context(), id, sandbox.Action{Type: step.action}))
		s.wantStatus(path, "charged_back", step.detail)
		body := s.flat(s.Notifications()[i+1].Body)
		wantFields(t, body, fields{"type": "topic_chargebacks_wh", "data.payment_id": id, "data.id": s.lastTransaction().ID})
		wantFields(t, <-queries, fields{"type": "topic_chargebacks_wh", "data.id": body.Get("id")})
		wantNoText(t, body.Get("id"), id)
	}
	equal(t, "webhooks", len(s.Notifications()), 3)
	s.wantLedger("charge approved 11990", "chargeback approved 11990")
}
