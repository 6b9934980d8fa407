package sandbox_test

import (
	"crypto/sha1"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func (s *shop) wantLyraError(f url.Values, code, field string) {
	s.t.Helper()
	_, err := s.Open(s.t.Context(), lyraPath, f)
	if refused, ok := errors.AsType[*sandbox.FormError](err); !ok || refused.Code != code || refused.Field != field {
		s.t.Errorf("got %v, want error %s in %s", err, code, field)
	}
}

// The guide's example is dated 2017, and the date is checked after the signature.
func TestLyraAcceptsTheVendorsSignatures(t *testing.T) {
	s := newShop(t)
	example := func(signature string) url.Values {
		return s.lyraForm(fields{
			"vads_currency": "840", "vads_trans_date": "20170129130025", "vads_trans_id": "123456", "signature": signature,
			"vads_order_id": "", "vads_return_mode": "", "vads_url_return": "", "vads_url_check": "",
		})
	}
	s.wantLyraError(example("EKrcj4e8N38LGCP/xkJMaHUajUfvsRG50mDwYLNBsMU="), "04", "vads_trans_date")
	s.wantLyraError(example("92dec271594ddef9842a33340ffc8532ac5a3a44"), "04", "vads_trans_date")
	s.wantLyraError(example("EKrcj4e8N38LGCP/xkJMaHUajUfvsRG50mDwYLNBSMU="), "00", "signature")
}

func TestLyraGivesEachFormErrorItsCode(t *testing.T) {
	s := newShop(t)
	in := func(d time.Duration) string { return time.Now().UTC().Add(d).Format(lyraDate) }
	for _, c := range [][3]string{
		{"01", "version", "V1"}, {"02", "site_id", "87654321"},
		{"03", "trans_id", "12345"}, {"03", "trans_id", "900001"},
		{"04", "trans_date", in(-5 * time.Hour)}, {"04", "trans_date", in(3 * time.Hour)}, {"04", "trans_date", "20261301000000"},
		{"05", "validation_mode", "2"}, {"06", "capture_delay", "1000"}, {"07", "payment_config", ""}, {"08", "payment_cards", "VISA,AMEX"},
		{"09", "amount", "51.24"}, {"09", "amount", "0"}, {"10", "currency", "PEN"}, {"11", "ctx_mode", "LIVE"}, {"12", "language", "qu"},
		{"13", "order_id", "order 1"}, {"14", "order_info2", "<b>"}, {"15", "cust_email", "nobody"}, {"22", "cust_country", "PER"},
		{"24", "url_success", "/back"}, {"33", "url_check", "ftp://shop.example"}, {"36", "redirect_error_timeout", "soon"},
		{"46", "page_action", "DONATE"}, {"47", "action_mode", ""}, {"48", "return_mode", "PUT"}, {"91", "ext_info_note", "a>b"},
		{"95", "ship_to_speed", "FAST"}, {"98", "product_type11", "TOYS"}, {"104", "cust_first_name", strings.Repeat("a", 64)},
		{"173", "order_description", strings.Repeat("a", 66)}, {"99", "cust_city", "Bogot\xe1"},
		{"999", "order_id", "4111111111111111"}, {"999", "order_info", "card 378282000000008 please"},
	} {
		code, field, value := c[0], "vads_"+c[1], c[2]
		s.wantLyraError(s.lyraForm(fields{field: value}), code, field)
	}
	s.wantLyraError(s.lyraForm(fields{"vads_nb_products": "1", "vads_product_label0": "Tea", "vads_product_amount0": "5124"}), "101", "vads_product_qty0")
	s.wantLyraError(s.lyraForm(fields{"vads_order_info": "a browser rewrites\nthis line break"}), "00", "signature")
	s.wantLyraError(s.lyraForm(fields{"vads_ctx_mode": "PRODUCTION"}), "00", "signature")
	repeated := s.lyraForm(nil)
	repeated.Add("vads_amount", "1")
	s.wantLyraError(repeated, "99", "vads_amount")
}

func TestLyraSpendsATransactionIDWhateverItsCase(t *testing.T) {
	s := newShop(t)
	date := time.Now().UTC().Format(lyraDate)
	s.openLyra(fields{"vads_trans_id": "abc123", "vads_trans_date": date})
	s.wantLyraError(s.lyraForm(fields{"vads_trans_id": "ABC123", "vads_trans_date": date}), "03", "vads_trans_id")

	s.advance(24 * time.Hour)
	s.openLyra(fields{"vads_trans_id": "abc123", "vads_trans_date": s.Now().Format(lyraDate)})
}

func TestLyraTakesARealTimeFormByGETAfterTheClockMoved(t *testing.T) {
	s := newShop(t)
	s.advance(90 * 24 * time.Hour)
	got := s.open(lyraPath+"?"+s.lyraForm(nil).Encode(), nil)
	equal(t, "checkout", got, sandbox.Checkout{ID: got.ID, Gateway: sandbox.Izipay, Reference: "order-1", Amount: 5124, Currency: "PEN"})
}

func TestLyraAnswersWithTheFormsKeyAndAlgorithm(t *testing.T) {
	for mode, sign := range map[string]func(url.Values) string{
		"TEST":       func(f url.Values) string { return fmt.Sprintf("%x", sha1.Sum(lyraText(f, sandbox.LyraKey))) },
		"PRODUCTION": func(f url.Values) string { return lyraSignature(f, sandbox.LyraProductionKey) },
	} {
		s := newShop(t)
		f := s.lyraForm(fields{"vads_ctx_mode": mode})
		f.Set("signature", sign(f))
		back := s.pay(s.open(lyraPath, f), sandbox.Approve)
		equal(t, "return signature", back.Fields.Get("signature"), sign(back.Fields))
		s.wantReceived("signature", sign(s.messages()[0]))
	}
}

func TestLyraNotifiesEachTryBeforeTheBuyerReturns(t *testing.T) {
	s := newShop(t)
	checkout := s.openLyra(fields{"vads_cust_first_name": "José", "vads_ext_info_cart": "7", "vads_url_refused": s.url + "/refused"})
	wantText(t, s.pay(checkout, sandbox.Decline).URL, s.url+"/refused?")
	back := s.pay(checkout, sandbox.Approve)
	equal(t, "state", s.Notifications()[1].State, sandbox.NotificationDelivered)

	s.wantReceived("vads_trans_status", "REFUSED", "AUTHORISED")
	s.wantReceived("vads_sequence_number", "1", "2")
	s.wantReceived("vads_auth_result", "51", "00")
	ipn := s.messages()[1]
	wantFields(t, ipn, fields{
		"vads_trans_uuid": s.lastTransaction().ID, "vads_trans_id": "000001", "vads_url_check_src": "PAY", "vads_operation_type": "DEBIT",
		"vads_cust_first_name": "José", "vads_ext_info_cart": "7", "vads_card_number": "497010XXXXXX0014", "vads_effective_amount": "5124",
	})
	wantAbsent(t, ipn, "vads_url_return", "vads_url_check", "vads_return_mode")
	wantText(t, back.URL, s.url+"/back?")
	wantAbsent(t, back.Fields, "vads_hash", "vads_url_check_src")
}

func TestLyraReportsAbandonmentWithoutATransaction(t *testing.T) {
	s := newShop(t)
	wantText(t, s.pay(s.openLyra(fields{"vads_url_cancel": s.url + "/cancel"}), sandbox.Abandon).URL, s.url+"/cancel?")
	forgotten := s.openLyra(nil)
	s.advance(9 * time.Minute)
	s.wantReceived("vads_trans_status", "ABANDONED")
	s.advance(time.Minute)
	s.wantReceived("vads_payment_error", "", "149")

	for _, ipn := range s.messages() {
		wantFields(t, ipn, fields{"vads_trans_status": "ABANDONED", "vads_result": "17", "vads_auth_mode": "MARK", "vads_effective_amount": ""})
		wantAbsent(t, ipn, "vads_trans_uuid", "vads_sequence_number", "vads_operation_type")
	}
	equal(t, "transactions", len(s.Transactions(sandbox.TransactionFilter{})), 0)
	_, err := s.Pay(t.Context(), forgotten.ID, sandbox.Approve)
	wantText(t, fmt.Sprint(err), "no further try")
}

func TestLyraReportsNoAbandonmentAfterATry(t *testing.T) {
	s := newShop(t)
	s.pay(s.openLyra(nil), sandbox.Decline)
	s.pay(s.openLyra(nil), sandbox.Approve)
	s.advance(time.Hour)
	s.wantReceived("vads_trans_status", "REFUSED", "AUTHORISED")
}

func TestLyraSettlesWaitingTransactions(t *testing.T) {
	for _, c := range []struct {
		outcome              sandbox.Outcome
		action               sandbox.ActionType // none lets time pass
		first, later, source string
	}{
		{sandbox.Pending, sandbox.ActionApprove, "WAITING_FOR_PAYMENT", "CAPTURED", "BATCH"},
		{sandbox.Pending, sandbox.ActionDecline, "WAITING_FOR_PAYMENT", "REFUSED", "BATCH"},
		{sandbox.Pending, "", "WAITING_FOR_PAYMENT", "REFUSED", "BATCH"},
		{sandbox.Approve, sandbox.ActionApprove, "AUTHORISED_TO_VALIDATE", "AUTHORISED", "MERCH_BO"},
		{sandbox.Approve, sandbox.ActionDecline, "AUTHORISED_TO_VALIDATE", "CANCELLED", "MERCH_BO"},
		{sandbox.Approve, "", "AUTHORISED_TO_VALIDATE", "EXPIRED", "BATCH"},
	} {
		s := newShop(t)
		s.pay(s.openLyra(fields{"vads_validation_mode": "1"}), c.outcome)
		if c.action != "" {
			s.act(c.action)
		}
		s.advance(8 * 24 * time.Hour)
		s.wantReceived("vads_trans_status", c.first, c.later)
		s.wantReceived("vads_url_check_src", "PAY", c.source)
	}
}

func TestLyraRebuildsFourRetriesAtTheQuarterHours(t *testing.T) {
	s := newShop(t)
	// Starting just after a quarter hour keeps real time from reaching the next.
	s.advance(time.Until(time.Now().Truncate(time.Hour).Add(61 * time.Minute)))
	s.status.Store(http.StatusInternalServerError)
	s.pay(s.openLyra(nil), sandbox.Pending)
	s.SetDelivery(sandbox.Delivery{Drop: true})
	s.act(sandbox.ActionApprove)
	s.advance(3 * time.Hour)

	s.wantReceived("vads_url_check_src", "PAY", "RETRY", "RETRY", "RETRY", "RETRY")
	n, hashes := s.Notifications()[0], map[string]bool{}
	for i, retry := range s.messages()[1:] {
		wantFields(t, retry, fields{"vads_trans_status": "CAPTURED", "signature": lyraSignature(retry, sandbox.LyraKey)})
		wantAbsent(t, retry, "vads_page_action", "vads_payment_config", "vads_action_mode")
		equal(t, "minute", n.Tries[i+1].At.Round(time.Minute).Minute(), 15*(i+1)%60)
		hashes[retry.Get("vads_hash")] = true
	}
	equal(t, "different hashes", len(hashes), 4)
	equal(t, "state", n.State, sandbox.NotificationFailed)
}

func TestLyraFollowsARedirectWithAnotherPost(t *testing.T) {
	s := newShop(t)
	s.pay(s.openLyra(fields{"vads_url_check": s.url + "/moved"}), sandbox.Approve)
	s.wantReceived("vads_trans_status", "AUTHORISED")
	equal(t, "state", s.Notifications()[0].State, sandbox.NotificationDelivered)
}
