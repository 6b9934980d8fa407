package sandbox_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

const officePath = "/vads-merchant/"

func (s *shop) office() string { return s.request(http.MethodGet, officePath, "", "").body }

func (s *shop) press(button, id, amount string) visit {
	return s.submit(officePath+button, form(fields{"id": id, "amount": amount, "currency": "PEN"}, nil))
}

func TestBackOfficeOperationsNotifyThePanelsURL(t *testing.T) {
	s := newShop(t, func(s *shop, o *sandbox.Options) {
		o.NotifyURLs = map[sandbox.Gateway]string{sandbox.Izipay: s.url + "/panel"}
	})
	s.paid(fields{"vads_validation_mode": "1"})
	id := s.lastTransaction().ID
	wantText(t, s.office(), `id="validate-`+id, `id="cancel-`+id, `id="refund-`+id, "Enviado", "<pre>"+strings.Repeat("ok", 128)+"</pre>")
	s.press("validate", id, "")
	s.press("refund", id, "1,2")
	s.press("capture", "", "")
	wantText(t, s.press("cancel", id, "").body, "PSP_075")
	for _, amount := range []string{"0", "1.234", "-1", "60"} {
		equal(t, "status for "+amount, s.press("refund", id, amount).status, http.StatusBadRequest)
	}
	s.press("refund", id, "")
	s.press("resend", id, "")

	s.wantReceived("path", "/notify", "/panel", "/panel", "/panel", "/panel")
	s.wantReceived("vads_url_check_src", "PAY", "MERCH_BO", "MERCH_BO", "MERCH_BO", "BO")
	s.wantReceived("vads_operation_type", "DEBIT", "DEBIT", "DEBIT", "CREDIT", "DEBIT")
	s.wantReceived("vads_amount", "5124", "5124", "5124", "5004", "5124")
	s.wantReceived("vads_effective_amount", "5124", "5124", "5004", "5004", "5004")
	wantNoText(t, s.office(), `id="refund-`+id)
}

func TestLyraActionsEndAnUncapturedPayment(t *testing.T) {
	for action, want := range map[sandbox.ActionType][2]string{
		sandbox.ActionVoid: {"CANCELLED", "MERCH_BO"}, sandbox.ActionRefund: {"CANCELLED", "MERCH_BO"}, sandbox.ActionFailCapture: {"CAPTURE_FAILED", "BATCH"},
	} {
		s := newShop(t)
		uuid := s.paid(nil)
		s.act(action)
		s.advance(day)
		s.rest("Transaction/Get", uuid, fields{"status": "UNPAID"})
		s.wantReceived("vads_trans_status", "AUTHORISED", want[0])
		s.wantReceived("vads_url_check_src", "PAY", want[1])
	}
}

func TestFourTypedTestCardsRevealTheProductionKey(t *testing.T) {
	s := newShop(t)
	s.paid(nil)
	s.saveCard("4970100000000014")
	for done, number := range []string{"5970100300000018", "4970100000000055", "4970100000000063", "4970100000000071"} {
		wantText(t, s.office(), fmt.Sprintf(`data-done="%d"`, done))
		wantNoText(t, s.office(), sandbox.LyraProductionKey)
		s.submit(s.submit(lyraPath, s.lyraForm(nil)).path, card(fields{"number": number}))
	}
	wantText(t, s.office(), `data-done="4"`, `id="production-key">`+sandbox.LyraProductionKey)
}

func TestBackOfficeRunsASubscriptionAndShowsItsIDAsText(t *testing.T) {
	s := newShop(t)
	const id = `plan "a"/1`
	s.paid(subscribing(fields{"vads_subscription": id}))
	wantText(t, s.office(), `class="run-subscription" name="id" value="plan &#34;a&#34;/1"`)
	s.press("subscription", id, "")
	s.wantReceived("vads_url_check_src", "PAY", "REC")
}

func TestLyraCountsOnlyItsListedStatusesAsDelivered(t *testing.T) {
	for status, want := range map[int]string{
		200: "delivered", 206: "delivered", 207: "retrying", 300: "retrying", 304: "retrying", 305: "retrying", 404: "retrying",
		301: "delivered POST", 302: "delivered POST", 303: "delivered GET", 307: "delivered POST", 308: "delivered POST",
	} {
		followed := make(chan string, 1)
		receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			if r.URL.Path == "/next" {
				followed <- " " + r.Method
				return
			}
			w.Header().Set("Location", "/next")
			w.WriteHeader(status)
		}))
		s := newShop(t)
		s.paid(fields{"vads_url_check": receiver.URL})
		state := s.Notifications()[0].State
		receiver.Close()
		close(followed)
		equal(t, fmt.Sprint("outcome of ", status), string(state)+<-followed, want)
	}
}
