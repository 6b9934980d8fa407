package sandbox_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// mpSeller calls Mercado Pago's API with one token.
type mpSeller struct {
	*shop
	token         string
	seesInProcess bool // sends X-Render-In-Process-Refunds
}

func newMPSeller(t *testing.T, configure ...func(*shop, *sandbox.Options)) mpSeller {
	return mpSeller{shop: newShop(t, configure...), token: sandbox.MercadoPagoPeruToken}
}

// want makes a call, such as "GET /users/me", and checks the answer's status and parts.
func (s mpSeller) want(call, key, body string, status int, parts ...string) string {
	s.t.Helper()
	method, path, _ := strings.Cut(call, " ")
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.URL()+path, strings.NewReader(body))
	must(s.t, err)
	req.Header.Set("Authorization", "Bearer "+s.token)
	req.Header.Set("X-Idempotency-Key", key)
	if s.seesInProcess {
		req.Header.Set("X-Render-In-Process-Refunds", "true")
	}
	res, err := http.DefaultClient.Do(req)
	must(s.t, err)
	defer res.Body.Close()
	answer, err := io.ReadAll(res.Body)
	must(s.t, err)
	equal(s.t, call+" "+body, res.StatusCode, status)
	wantText(s.t, string(answer), parts...)
	return string(answer)
}

// offer sends a preference; more is further members, each after a comma.
func (s mpSeller) offer(price, more string, status int, parts ...string) (link string) {
	s.t.Helper()
	body := `{"external_reference":"order-1","items":[{"title":"Coffee","quantity":1,"unit_price":` + price + `}]` + more + `}`
	var made struct {
		Link string `json:"init_point"`
	}
	must(s.t, json.Unmarshal([]byte(s.want("POST /checkout/preferences", "", body, status, parts...)), &made))
	return made.Link
}

func (s mpSeller) visit(more string) sandbox.Checkout {
	s.t.Helper()
	checkout, err := s.Open(s.t.Context(), s.offer("119.90", more, 201), nil)
	must(s.t, err)
	return checkout
}

// payment returns the path of a new payment.
func (s mpSeller) payment(outcome sandbox.Outcome) string {
	s.t.Helper()
	return "/v1/payments/" + s.pay(s.visit(""), outcome).Fields.Get("payment_id")
}

func (s mpSeller) wantStatus(path, status, detail string) {
	s.t.Helper()
	s.want("GET "+path, "", "", 200, fmt.Sprintf(`"status":%q,"status_detail":%q`, status, detail))
}

func TestMercadoPagoKeepsSellersApart(t *testing.T) {
	s := newMPSeller(t)
	path := s.payment(sandbox.Approve)
	s.want("GET /users/me", "", "", 200, `"id":1000000002`, `"MPE"`, "test_user")
	s.token = sandbox.MercadoPagoColombiaToken
	s.want("GET /users/me", "", "", 200, `"id":1000000001`, `"MCO"`)
	s.want("GET "+path, "", "", 403)
	s.want("GET /v1/payments/search", "", "", 200, `"results":[]`)
	s.want("GET /v1/payments/1", "", "", 404, `"code":2000`)
	s.token = "wrong"
	s.want("GET /users/me", "", "", 401, "invalid access token")
}

func TestMercadoPagoChecksPreferences(t *testing.T) {
	s := newMPSeller(t)
	for _, price := range []string{"0.30000000000000004", "0", "-1", `"10"`} {
		s.offer(price, "", 400, "unit_price")
	}
	s.offer("10", `,"back_urls":{"success":"http://shop.example/"}`, 201, `"success":""`)
	s.offer("10", `,"back_urls":{"success":"http://shop.example/"},"auto_return":"approved"`, 400, "invalid_auto_return")
	s.offer("10", `,"back_urls":{"success":"http://127.0.0.1:1/"},"auto_return":"approved"`, 201)
	s.offer("10", `,"expiration_date_to":"tomorrow"`, 400, "invalid_expiration_date_to")
	s.token = sandbox.MercadoPagoColombiaToken
	s.offer("1000.50", "", 400, "unit_price must be a integer")
	s.offer("1000", `,"taxes":[{"type":"IVA"}]`, 400, "taxes.value")
	for taxes, want := range map[string]string{"": "19000", `,"taxes":[{"type":"IVA","value":0}]`: "0"} {
		checkout, err := s.Open(t.Context(), s.offer("119000", taxes, 201), nil)
		must(t, err)
		id := s.pay(checkout, sandbox.Approve).Fields.Get("payment_id")
		s.want("GET /v1/payments/"+id, "", "", 200, `"taxes_amount":`+want+",", `"transaction_amount":119000,`)
	}
}

func TestMercadoPagoLinksExpire(t *testing.T) {
	s := newMPSeller(t)
	link := s.offer("10", fmt.Sprintf(`,"expires":true,"expiration_date_to":%q`, s.Now().Add(time.Hour).Format(time.RFC3339)), 201)
	checkout, err := s.Open(t.Context(), link, nil)
	must(t, err)
	s.advance(time.Hour)
	_, err = s.Pay(t.Context(), checkout.ID, sandbox.Approve)
	wantText(t, fmt.Sprint(err), "no further try")
	_, err = s.Open(t.Context(), link, nil)
	wantText(t, fmt.Sprint(err), "expiration_date_to")
}

func TestMercadoPagoUpdateChangesAndClosesALink(t *testing.T) {
	s := newMPSeller(t)
	link := s.offer("10", "", 201)
	_, id, _ := strings.Cut(link, "pref_id=")
	path := "/checkout/preferences/" + id
	checkout, err := s.Open(t.Context(), link, nil)
	must(t, err)
	first := "/v1/payments/" + s.pay(checkout, sandbox.Decline).Fields.Get("payment_id")

	s.want("PUT "+path, "", `{"external_reference":"other","expiration_date_to":"now"}`, 400, "invalid_expiration_date_to")
	s.want("PUT "+path, "", `{"items":[{"title":"Tea","quantity":2,"unit_price":6}]}`, 200, `"Tea"`, `"external_reference":"order-1"`)
	s.pay(checkout, sandbox.Decline)
	s.want("GET "+first, "", "", 200, `"transaction_amount":10,`, `"Coffee"`)

	s.want("PUT "+path, "", fmt.Sprintf(`{"expires":true,"expiration_date_to":%q}`, s.Now().Format(time.RFC3339)), 200)
	s.want("GET "+path, "", "", 200, `"expires":true`, `"Tea"`, link)
	_, err = s.Pay(t.Context(), checkout.ID, sandbox.Approve)
	wantText(t, fmt.Sprint(err), "no further try")
	_, err = s.Open(t.Context(), link, nil)
	wantText(t, fmt.Sprint(err), "expiration_date_to")
	s.wantLedger("charge declined 1000", "charge declined 1200")
	equal(t, "calls", s.Calls(sandbox.MercadoPago, sandbox.CallOther), 5)

	s.want("PUT /checkout/preferences/none", "", "{}", 404)
	s.token = sandbox.MercadoPagoColombiaToken
	s.want("PUT "+path, "", "{}", 403)
}

func TestMercadoPagoReturnsAndListsEveryTry(t *testing.T) {
	s := newMPSeller(t)
	const backs = `,"back_urls":{"success":"https://shop.example/yes","failure":"https://shop.example/no"}`
	wantText(t, s.pay(s.visit(backs), sandbox.Abandon).URL, "/no?", "payment_id=null", "&status=null", "external_reference=order-1")
	checkout := s.visit(backs)
	wantText(t, s.pay(checkout, sandbox.Decline).URL, "/no?", "&status=rejected")
	wantText(t, s.pay(checkout, sandbox.Approve).URL, "/yes?", "&status=approved")

	const search = "GET /v1/payments/search?criteria=desc&limit=1&external_reference="
	wantNoText(t, s.want(search+"order-1", "", "", 200, `"total":2`, "accredited", `"transaction_amount":119.9,`), "rejected")
	s.want(search+"order-1&offset=1", "", "", 200, "cc_rejected_other_reason")
	s.want(search+"order-2", "", "", 200, `"results":[]`)
	s.want(search+"&begin_date=yesterday", "", "", 400, `"code":1001`)
}

func TestMercadoPagoCardholderPicksTheOutcome(t *testing.T) {
	s := newMPSeller(t)
	for holder, detail := range map[string]string{"APRO": "accredited", "CONT": "pending_contingency", "FUND": "cc_rejected_insufficient_amount"} {
		page, err := http.Get(s.offer("10", "", 201))
		must(t, err)
		must(t, page.Body.Close())
		page, err = http.PostForm(page.Request.URL.String(), url.Values{"number": {"4009175332806176"}, "holder": {holder}, "expiry": {"11/99"}, "cvv": {"123"}})
		must(t, err)
		must(t, page.Body.Close())
		wantNoText(t, s.want("GET /v1/payments/"+s.lastTransaction().ID, "", "", 200, detail, `"6176"`), "4009175332806176")
	}
}

// wantSignedWebhook checks a webhook's signature, and returns its time.
func wantSignedWebhook(t *testing.T, r *http.Request) string {
	ts, digest, _ := strings.Cut(strings.TrimPrefix(r.Header.Get("X-Signature"), "ts="), ",v1=")
	mac := hmac.New(sha256.New, []byte(sandbox.MercadoPagoWebhookSecret))
	mac.Write([]byte("id:" + r.URL.Query().Get("data.id") + ";request-id:" + r.Header.Get("X-Request-Id") + ";ts:" + ts + ";"))
	equal(t, "signature", digest, fmt.Sprintf("%x", mac.Sum(nil)))
	return ts
}

func TestMercadoPagoSignsEveryWebhookCallAnew(t *testing.T) {
	seen := make(chan string, 8)
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ts := wantSignedWebhook(t, r)
		var webhook struct{ ID json.Number }
		equal(t, "error", json.NewDecoder(r.Body).Decode(&webhook), nil)
		seen <- ts + " " + webhook.ID.String() + " " + r.URL.RawQuery
		if len(seen) == 1 {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		w.WriteHeader(http.StatusCreated)
	}))
	defer receiver.Close()
	s := newMPSeller(t, func(_ *shop, o *sandbox.Options) {
		o.NotifyURLs = map[sandbox.Gateway]string{sandbox.MercadoPago: receiver.URL + "?source_news=webhooks"}
	})
	s.payment(sandbox.Approve)
	s.advance(24 * time.Hour)
	if len(seen) != 2 {
		t.Fatalf("%d calls, want 2", len(seen))
	}
	first, retry := strings.Fields(<-seen), strings.Fields(<-seen)
	equal(t, "a repeated time or id", first[0] == retry[0] || first[1] == retry[1], false)
	equal(t, "query", retry[2], "data.id="+s.lastTransaction().ID+"&source_news=webhooks&type=payment")

	s.pay(s.visit(`,"notification_url":"`+s.url+`/own"`), sandbox.Approve)
	s.wantReceived("path", "/own")
}

func TestMercadoPagoRefundsOncePerKey(t *testing.T) {
	s := newMPSeller(t)
	path := s.payment(sandbox.Approve)
	refund, part := "POST "+path+"/refunds", `{"amount":20.50}`
	s.want(refund, "", part, 400, `"code":4292`)
	s.want(refund, "a", `{"amount":0}`, 400, `"code":4040`)
	must(t, s.AddFault(sandbox.Fault{Gateway: sandbox.MercadoPago, Calls: sandbox.CallRefund, Reference: "order-1", Type: sandbox.FaultGarbage}))
	s.want(refund, "a", part, 200, "<html>")
	equal(t, "replay", s.want(refund, "a", part, 200), "")
	s.want(refund, "a", `{"amount":1}`, 409)
	s.wantStatus(path, "approved", "partially_refunded")
	s.want(refund, "b", `{"amount":99.41}`, 400, `"code":2017`)
	s.want(refund, "b", "", 201, `"amount":99.4,`)
	s.wantStatus(path, "refunded", "refunded")
	s.want(refund, "c", part, 400, `"code":2063`)
	s.want("GET "+path+"/refunds", "", "", 200, `"amount":20.5,`, `"amount":99.4,`)
	equal(t, "lines in the ledger", len(s.Transactions(sandbox.TransactionFilter{})), 3)
}

func TestMercadoPagoCashIsPaidCancelledOrExpires(t *testing.T) {
	s := newMPSeller(t)
	const cancel = `{"status":"cancelled"}`
	cancelled, expired, paid := s.payment(sandbox.Pending), s.payment(sandbox.Pending), s.payment(sandbox.Pending)
	s.wantStatus(paid, "pending", "pending_waiting_payment")
	s.act(sandbox.ActionApprove)
	s.want("PUT "+paid, "", cancel, 400, `"code":2018`)
	s.want("PUT "+cancelled, "", cancel, 200, "by_collector")
	s.advance(30 * 24 * time.Hour)
	s.wantStatus(expired, "cancelled", "expired")
	s.wantStatus(paid, "approved", "accredited")
}

func TestMercadoPagoNotifiesDisputesAndPanelRefunds(t *testing.T) {
	s := newMPSeller(t)
	path := s.payment(sandbox.Approve)
	id := s.lastTransaction().ID
	for i, step := range []struct {
		action         sandbox.Action
		status, detail string
	}{
		{sandbox.Action{Type: sandbox.ActionDispute}, "in_mediation", "pending"},
		{sandbox.Action{Type: sandbox.ActionWinDispute}, "approved", "accredited"},
		{sandbox.Action{Type: sandbox.ActionRefund, Amount: 100}, "approved", "partially_refunded"},
		{sandbox.Action{Type: sandbox.ActionDispute}, "in_mediation", "pending"},
		{sandbox.Action{Type: sandbox.ActionLoseDispute}, "charged_back", "settled"},
	} {
		must(t, s.Act(t.Context(), id, step.action))
		s.wantStatus(path, step.status, step.detail)
		equal(t, "webhooks", len(s.Notifications()), i+2)
	}
	equal(t, "chargeback", s.lastTransaction().Amount, 11890)
}
