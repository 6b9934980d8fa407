package sandbox_test

import (
	"maps"
	"net/http"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func inDays(n int) string { return time.Now().UTC().AddDate(0, 0, n).Format("20060102") }

func subscribing(changes fields) fields {
	f := fields{
		"vads_page_action": "REGISTER_PAY_SUBSCRIBE", "vads_cust_email": "ana@example.com", "vads_subscription": "plan-1",
		"vads_sub_amount": "900", "vads_sub_currency": "604", "vads_sub_desc": "RRULE:FREQ=WEEKLY;COUNT=3", "vads_sub_effect_date": inDays(2),
	}
	maps.Copy(f, changes)
	return f
}

func TestLyraChecksTokensPlansAndRules(t *testing.T) {
	s := newShop(t)
	s.saveCard("4970100000000014")
	for _, c := range [][3]string{
		{"30", "identifier", "card-1"}, {"30", "identifier", "abcdefghijklmnopqrstuvwxyz012345"},
		{"64", "sub_desc", "FREQ=DAILY"}, {"64", "sub_desc", "RRULE:FREQ=HOURLY"}, {"64", "sub_desc", "RRULE:FREQ=MONTHLY;BYMONTH=2;BYMONTHDAY=30"},
		{"65", "sub_amount", "0"}, {"67", "sub_currency", ""}, {"69", "sub_effect_date", inDays(-1)}, {"15", "cust_email", ""},
		{"07", "payment_config", "MULTI:first=5124;count=2;period=30"}, {"07", "payment_config", "MULTI:count=2;first=1;period=30"},
		{"07", "payment_config", "MULTI_EXT:" + inDays(1) + "=5000"}, {"07", "payment_config", "MULTI_EXT:" + inDays(-1) + "=5124"},
	} {
		s.wantLyraError(s.lyraForm(subscribing(fields{"vads_" + c[1]: c[2]})), c[0], "vads_"+c[1])
	}
	s.wantLyraError(s.lyraForm(fields{"vads_identifier": "card-2"}), "30", "vads_identifier")
}

func TestLyraSavesReplacesAndChargesACard(t *testing.T) {
	s := newShop(t)
	s.saveCard("5970100300000018")
	wantFields(t, s.messages()[0], fields{"vads_operation_type": "VERIFICATION", "vads_trans_status": "ACCEPTED", "vads_amount": "0"})
	equal(t, "ledger lines", len(s.Transactions(sandbox.TransactionFilter{})), 0)

	page := s.submit(lyraPath, s.lyraForm(fields{"vads_identifier": "card-1"}))
	wantText(t, page.body, "MASTERCARD 597010XXXXXX0018")
	s.click(page, "approve")
	update := s.openLyra(fields{"vads_page_action": "REGISTER_UPDATE", "vads_cust_email": "ana@example.com", "vads_identifier": "card-1"})
	s.pay(update, sandbox.Decline)
	s.pay(update, sandbox.Approve)
	s.pay(s.openLyra(subscribing(fields{"vads_page_action": "SUBSCRIBE", "vads_identifier": "card-1", "vads_trans_id": ""})), sandbox.Approve)

	s.wantReceived("vads_identifier_status", "CREATED", "", "NOT_UPDATED", "UPDATED", "")
	s.wantReceived("vads_card_brand", "MASTERCARD", "MASTERCARD", "VISA", "VISA", "VISA")
	s.wantReceived("vads_recurrence_status", "", "", "", "", "CREATED")
}

func TestLyraSubscriptionChargesKeepTheOrderAndEnd(t *testing.T) {
	s := newShop(t)
	s.paid(subscribing(fields{"vads_sub_init_amount": "100", "vads_sub_init_amount_number": "1"}))
	must(t, s.RunSubscription(t.Context(), "plan-1"))
	s.advance(5 * day)
	s.wantReceived("vads_url_check_src", "PAY", "REC")
	s.advance(60 * day)
	s.wantReceived("vads_amount", "5124", "100", "900", "900")
	s.wantReceived("vads_recurrence_number", "", "1", "2", "3")

	last := s.messages()[3]
	wantFields(t, last, fields{"vads_order_id": "order-1", "vads_subscription": "plan-1", "vads_occurrence_type": "RECURRENT_FINAL"})
	equal(t, "token length", len(last.Get("vads_identifier")), 32)
	equal(t, "start of trans_id", last.Get("vads_trans_id")[:1], "9")
	s.call("POST subscriptions/plan-1/run", "", http.StatusConflict)
	s.call("POST subscriptions/plan-2/run", "", http.StatusNotFound)
}

func TestLyraAuthorisesEachInstalmentOnItsDate(t *testing.T) {
	for _, config := range []string{
		"MULTI:first=1000;count=4;period=30",
		"MULTI_EXT:" + inDays(1) + "=1000;" + inDays(30) + "=1374;" + inDays(60) + "=1374;" + inDays(90) + "=1376",
	} {
		s := newShop(t)
		s.paid(fields{"vads_payment_config": config})
		s.rest("Order/Get", `"orderId":"order-1"`, fields{"transactions.3.detailedStatus": "WAITING_AUTHORISATION"})
		s.advance(31 * day)
		s.wantReceived("vads_url_check_src", "PAY", "BATCH_AUTO")
		must(t, s.Act(t.Context(), s.Transactions(sandbox.TransactionFilter{})[2].ID, sandbox.Action{Type: sandbox.ActionDecline}))
		s.advance(60 * day)
		s.wantReceived("vads_effective_amount", "1000", "1374", "1374", "1376")
		s.wantReceived("vads_sequence_number", "1", "2", "3", "4")
		s.wantReceived("vads_trans_status", "AUTHORISED", "AUTHORISED", "REFUSED", "AUTHORISED")
	}
}

func TestLyraAuthorisesADeferredPaymentTheDayBeforeCapture(t *testing.T) {
	s := newShop(t)
	uuid := s.paid(fields{"vads_capture_delay": "20"})
	s.advance(18 * day)
	s.wantReceived("vads_trans_status", "WAITING_AUTHORISATION")
	s.advance(day)
	s.wantReceived("vads_url_check_src", "PAY", "BATCH_AUTO")
	for _, want := range []string{"AUTHORISED", "CAPTURED"} {
		s.call("POST captures/run", "", http.StatusNoContent)
		s.rest("Transaction/Get", uuid, fields{"detailedStatus": want})
		s.advance(day)
	}
}

func TestLyraPageOffersOnlyTheListedMethods(t *testing.T) {
	s := newShop(t)
	page := s.submit(lyraPath, s.lyraForm(fields{"vads_payment_cards": "AMEX"}))
	wantNoText(t, page.body, `id="pending"`)
	wantText(t, s.submit(page.path, card(fields{"number": "4970100000000014"})).body, "no acepta esta marca")
	s.click(page, "approve")
	s.wantReceived("vads_card_brand", "AMEX")
	wantNoText(t, s.submit(lyraPath, s.lyraForm(fields{"vads_payment_cards": "PAGOEFECTIVO"})).body, `id="approve"`, `id="number"`)
}
