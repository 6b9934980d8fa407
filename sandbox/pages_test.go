package sandbox_test

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// visit is where a request ended. Redirects out of the sandbox are not followed.
type visit struct {
	status               int
	path, body, location string
}

func (s *shop) request(method, path, contentType, body string) visit {
	s.t.Helper()
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.URL()+path, strings.NewReader(body))
	must(s.t, err)
	req.Header.Set("Content-Type", contentType)
	client := http.Client{CheckRedirect: func(next *http.Request, _ []*http.Request) error {
		if next.URL.Host != req.URL.Host {
			return http.ErrUseLastResponse
		}
		return nil
	}}
	res, err := client.Do(req)
	must(s.t, err)
	defer res.Body.Close()
	text, err := io.ReadAll(res.Body)
	must(s.t, err)
	return visit{res.StatusCode, res.Request.URL.Path, string(text), res.Header.Get("Location")}
}

func (s *shop) submit(path string, f url.Values) visit {
	s.t.Helper()
	return s.request(http.MethodPost, path, "application/x-www-form-urlencoded", f.Encode())
}

func (s *shop) click(page visit, outcome string) visit {
	s.t.Helper()
	wantText(s.t, page.body, `id="`+outcome+`"`)
	return s.submit(page.path, url.Values{"outcome": {outcome}})
}

func card(changes fields) url.Values {
	return form(fields{"number": "4111 1111 1111 1111", "holder": "Ana Ruiz", "expiry": "05/99", "cvv": "123"}, changes)
}

func TestIndexListsGatewaysAndCredentials(t *testing.T) {
	wantText(t, newShop(t).request(http.MethodGet, "/", "", "").body, payuPath, lyraPath, sandbox.PayUAPIKey, sandbox.LyraKey)
}

func TestPageShowsTheSaleAsTextInTheFormsLanguage(t *testing.T) {
	s := newShop(t)
	page := s.submit(payuPath, s.payuForm(fields{"description": "<img src=x>", "buyerFullName": `José D'Or "Jr"`, "amount": "1234567.5"}))
	wantText(t, page.body, `lang="es"`, "Simulación", "1\u202f234\u202f567.50", "TestPayU", "&lt;img src=x&gt;", "José D&#39;Or &#34;Jr&#34;")
	wantNoText(t, page.body, "<img", "<script", sandbox.PayUAPIKey)
	wantText(t, s.submit(payuPath, s.payuForm(fields{"lng": "pt"})).body, `lang="en"`, "Simulation")
	wantText(t, s.submit(lyraPath, s.lyraForm(fields{"vads_language": "en", "vads_amount": "5"})).body, `lang="en"`, ">0.05 ")
}

func TestDeclineOffersASecondTryAndAWayBack(t *testing.T) {
	s := newShop(t)
	for path, f := range map[string]url.Values{payuPath: s.payuForm(nil), lyraPath: s.lyraForm(nil)} {
		declined := s.click(s.submit(path, f), "decline")
		wantText(t, declined.body, "Pago rechazado", `id="pay"`, `id="back" class="button" href="`+s.url+"/back?")
		approved := s.click(declined, "approve")
		equal(t, "status", approved.status, http.StatusSeeOther)
		wantText(t, approved.location, s.url+"/back?")

		again := s.click(declined, "approve")
		wantText(t, again.body, "Pago aprobado", `id="back"`)
		wantNoText(t, again.body, `id="pay"`)
	}
	equal(t, "transactions", len(s.Transactions(sandbox.TransactionFilter{})), 4)
}

func TestLyraErrorTimeoutTurnsOffTheSecondTry(t *testing.T) {
	s := newShop(t)
	declined := s.click(s.submit(lyraPath, s.lyraForm(fields{"vads_redirect_error_timeout": "0"})), "decline")
	wantText(t, declined.body, "vads_auth_result=51", `id="back"`)
	wantNoText(t, declined.body, `id="pay"`, `id="approve"`)
}

func TestLyraReturnsTheBrowserInTheModeAskedFor(t *testing.T) {
	s := newShop(t)
	open := func(mode string) visit { return s.submit(lyraPath, s.lyraForm(fields{"vads_return_mode": mode})) }
	equal(t, "location", s.click(open(""), "abandon").location, s.url+"/back")
	wantText(t, s.click(open("GET"), "pending").location, "vads_trans_status=WAITING_FOR_PAYMENT")
	wantText(t, s.click(open("POST"), "approve").body,
		`method="post" action="`+s.url+`/back"`, `name="vads_trans_status" value="AUTHORISED"`, `<button id="back">`, "<script>")
}

func TestPageSaysWhenThereIsNoWayBack(t *testing.T) {
	s := newShop(t)
	wantText(t, s.click(s.submit(payuPath, s.payuForm(fields{"responseUrl": ""})), "approve").body, "Pago aprobado", "no indicó una URL")
}

func TestPayUTriggersDecideACardPayment(t *testing.T) {
	for _, c := range []struct {
		email string
		card  fields
		want  string
	}{
		{"", fields{"holder": "APPROVED", "cvv": "777"}, "APPROVED"},
		{"", fields{"holder": "REJECTED", "cvv": "777"}, "PAYMENT_NETWORK_REJECTED"},
		{"", fields{"number": "377813000000001", "cvv": "6666"}, "PAYMENT_NETWORK_REJECTED"},
		{"", fields{"number": "4970100000000014"}, "INVALID_CARD"},
		{"", fields{"expiry": "01/2020"}, "EXPIRED_CARD"},
		{"rejected@payu.com", nil, "ANTIFRAUD_REJECTED"},
		{"pending_rejected@payu.com", nil, "ANTIFRAUD_REJECTED"},
		{"pending_approved@payu.com", nil, "APPROVED"},
	} {
		s := newShop(t)
		s.submit(s.submit(payuPath, s.payuForm(fields{"buyerEmail": c.email})).path, card(c.card))
		equal(t, "pending", s.lastTransaction().State == sandbox.StatePending, strings.HasPrefix(c.email, "pending"))
		s.advance(5 * time.Minute)
		s.wantReceived("response_message_pol", c.want)
		wantText(t, s.messages()[0].Get("cc_number"), "***********")
	}
}

func TestLyraCardNumberDecidesThePayment(t *testing.T) {
	for number, want := range map[string]fields{
		"5970100300000018": {"vads_trans_status": "AUTHORISED", "vads_card_brand": "MASTERCARD", "vads_warranty_result": "YES"},
		"4970100000000055": {"vads_trans_status": "AUTHORISED", "vads_warranty_result": "NO"},
		"4970100000000063": {"vads_trans_status": "REFUSED", "vads_threeds_status": "N", "vads_auth_result": ""},
		"36000000000057":   {"vads_trans_status": "REFUSED", "vads_auth_result": "05", "vads_card_number": "360000XXXX0057"},
		"4111111111111111": {"vads_trans_status": "REFUSED", "vads_auth_result": "56"},
	} {
		s := newShop(t)
		s.submit(s.submit(lyraPath, s.lyraForm(nil)).path, card(fields{"number": number}))
		wantFields(t, s.messages()[0], want)
	}
}

func TestMistypedCardIsExplainedAndNotRepeated(t *testing.T) {
	s := newShop(t)
	page := s.submit(payuPath, s.payuForm(fields{"lng": "en"}))
	for says, typed := range map[string]fields{
		"number is not valid": {"number": "4111111111111112"}, "name is missing": {"holder": " "},
		"must be written MM/YY": {"expiry": "13/30"}, "3 or 4 digits": {"cvv": "12"},
	} {
		got := s.submit(page.path, card(typed))
		equal(t, "status", got.status, http.StatusUnprocessableEntity)
		wantText(t, got.body, says)
		wantNoText(t, got.body, "4111111111111112")
	}
	equal(t, "transactions", len(s.Transactions(sandbox.TransactionFilter{})), 0)
}

func TestErrorPageNamesCodeAndFieldButNoSecret(t *testing.T) {
	s := newShop(t)
	got := s.submit(lyraPath, s.lyraForm(fields{"signature": "wrong"}))
	equal(t, "status", got.status, http.StatusBadRequest)
	wantText(t, got.body, `id="code">00<`, `id="field">signature<`, "INTERACTIVE&#43;5124&#43;TEST", "V2&#43;[key]")
	wantNoText(t, got.body, sandbox.LyraKey)

	got = s.submit(lyraPath, s.lyraForm(fields{"vads_order_id": "4111111111111111", "signature": "wrong"}))
	wantText(t, got.body, `id="code">999<`)
	wantNoText(t, got.body, "4111111111111111")

	got = s.submit(payuPath, s.payuForm(fields{"merchantId": "<b>" + sandbox.PayUAPIKey}))
	wantText(t, got.body, "&lt;b&gt;[key]")

	wantText(t, s.request(http.MethodPost, payuPath, "application/json", "{}").body, "Content-Type")
	equal(t, "status", s.request(http.MethodGet, payuPath+"checkout/"+s.openLyra(nil).ID, "", "").status, http.StatusNotFound)
}
