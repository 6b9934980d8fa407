package sandbox_test

import (
	"crypto/hmac"
	"crypto/sha256"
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

const day = 24 * time.Hour

func (s *shop) postREST(password, service, body string) (*http.Response, error) {
	req, err := http.NewRequestWithContext(s.t.Context(), http.MethodPost, s.URL()+"/api-payment/V4/"+service, strings.NewReader(body))
	must(s.t, err)
	req.SetBasicAuth(sandbox.LyraSiteID, password)
	return http.DefaultClient.Do(req)
}

func (s *shop) restAs(password, service, body string) url.Values {
	s.t.Helper()
	res, err := s.postREST(password, service, body)
	must(s.t, err)
	defer res.Body.Close()
	equal(s.t, "HTTP status", res.StatusCode, http.StatusOK)
	reply, err := io.ReadAll(res.Body)
	must(s.t, err)
	return s.flat(string(reply))
}

// rest calls a service with the given members, and checks those of its answer.
func (s *shop) rest(service, members string, want fields) url.Values {
	s.t.Helper()
	reply := s.restAs(sandbox.LyraPassword, service, "{"+members+"}")
	for name, value := range want {
		wantFields(s.t, reply, fields{"answer." + name: value})
	}
	return reply
}

func failsWith(code string) fields { return fields{"errorCode": code} }

// paid makes a payment and returns its uuid as a JSON member.
func (s *shop) paid(changes fields) string {
	s.t.Helper()
	return `"uuid":"` + s.pay(s.openLyra(changes), sandbox.Approve).Fields.Get("vads_trans_uuid") + `"`
}

func (s *shop) saveCard(number string) string {
	s.t.Helper()
	f := s.lyraForm(fields{"vads_page_action": "REGISTER", "vads_cust_email": "ana@example.com", "vads_identifier": "card-1"})
	s.submit(s.submit(lyraPath, f).path, card(fields{"number": number}))
	return `"paymentMethodToken":"card-1"`
}

func TestLyraRESTPasswordPicksTheModeAndErrorsComeWith200(t *testing.T) {
	s := newShop(t)
	uuid := s.paid(nil)
	s.rest("Charge/SDKTest", `"value":"hola"`, fields{"value": "hola"})
	wantFields(t, s.restAs("wrong", "Transaction/Get", "{"+uuid+"}"), fields{"status": "ERROR", "answer.errorCode": "INT_905"})
	wantFields(t, s.restAs(sandbox.LyraProductionPassword, "Transaction/Get", "{"+uuid+"}"), fields{"mode": "PRODUCTION", "answer.errorCode": "PSP_010"})
	for _, c := range [][3]string{
		{"Order/List", "", "INT_901"}, {"Order/Get", `"orderId":7`, "INT_902"}, {"Order/Get", `"orderId":"other"`, "PSP_010"},
		{"Transaction/Refund", uuid + `,"amount":1.5`, "INT_009"}, {"Transaction/Refund", uuid + `,"amount":1,"currency":"USD"`, "INT_010"},
		{"Charge/CreateToken", `"currency":"PEN"`, "INT_015"}, {"Transaction/Validate", uuid, "PSP_011"}, {"Token/Get", "", "PSP_030"},
		{"Charge/CreatePayment", `"amount":1,"currency":"` + sandbox.LyraPassword + `"`, "INT_010"},
	} {
		wantNoText(t, s.rest(c[0], c[1], failsWith(c[2])).Encode(), "DEMOPRIVATE")
	}
}

func TestLyraOrderListsUpToThirtyTransactions(t *testing.T) {
	s := newShop(t)
	checkout := s.openLyra(fields{"vads_ext_info_cart": "7"})
	for range 30 {
		s.pay(checkout, sandbox.Decline)
	}
	s.rest("Order/Get", `"orderId":"order-1"`, fields{
		"transactions.29.status": "UNPAID", "transactions.29.detailedErrorCode": "51", "transactions.29.metadata.cart": "7",
		"transactions.29.transactionDetails.cardDetails.legacyTransId": "000001",
	})
	s.rest("Order/Get", `"orderId":"order-1","operationType":"CREDIT"`, failsWith("PSP_010"))
	s.pay(checkout, sandbox.Approve)
	s.rest("Order/Get", `"orderId":"order-1"`, failsWith("PSP_015"))
}

func TestLyraUncapturedPaymentIsLoweredOrVoidedButNotRefunded(t *testing.T) {
	s := newShop(t)
	uuid := s.paid(fields{"vads_validation_mode": "1"})
	s.rest("Transaction/Validate", uuid, fields{"detailedStatus": "AUTHORISED", "orderDetails.orderId": "order-1"})
	s.rest("Transaction/Refund", uuid, failsWith("PSP_101"))
	lower := uuid + `,"cardUpdate":{"amount":4000,"currency":"PEN"}`
	s.rest("Transaction/Update", lower, fields{"amount": "4000", "transactionDetails.cardDetails.authorizationResponse.amount": "5124"})
	s.rest("Transaction/Update", lower, failsWith("PSP_014"))
	equal(t, "amount", s.lastTransaction().Amount, 4000)

	s.rest("Transaction/CancelOrRefund", uuid+`,"amount":100`, fields{"detailedStatus": "CANCELLED"})
	s.rest("Transaction/Cancel", uuid, failsWith("PSP_105"))
	s.advance(8 * day)
	equal(t, "state", s.lastTransaction().State, sandbox.StateVoided)
	s.wantReceived("vads_url_check_src", "PAY")
	equal(t, "refund calls", s.Calls(sandbox.Izipay, sandbox.CallRefund), 4)
	equal(t, "capture calls", s.Calls(sandbox.Izipay, sandbox.CallCapture), 2)
}

func TestLyraRepeatedRefundRefundsTwice(t *testing.T) {
	s := newShop(t)
	uuid := s.paid(nil)
	charge := s.lastTransaction()
	s.advance(11 * time.Hour)
	s.rest("Transaction/Get", uuid, fields{"detailedStatus": "AUTHORISED"})
	s.advance(time.Hour)
	s.rest("Transaction/Cancel", uuid, failsWith("PSP_075"))

	must(t, s.AddFault(sandbox.Fault{Calls: sandbox.CallRefund, Reference: "order-1", Type: sandbox.FaultLoseAnswer}))
	if res, err := s.postREST(sandbox.LyraPassword, "Transaction/Refund", "{"+uuid+`,"amount":2000}`); err == nil {
		t.Errorf("the answer arrived, and closing it gave %v", res.Body.Close())
	}
	s.rest("Transaction/Refund", uuid+`,"amount":2000`, fields{"operationType": "CREDIT", "transactionDetails.parentTransactionUuid": charge.ID})
	s.rest("Transaction/Refund", uuid+`,"amount":2000`, failsWith("PSP_510"))
	s.rest("Transaction/CancelOrRefund", uuid, fields{"amount": "1124", "detailedStatus": "AUTHORISED"})
	s.rest("Transaction/Refund", uuid, failsWith("PSP_104"))
	equal(t, "parent", s.lastTransaction().Parent, charge.ID)

	must(t, s.RunCaptureBatch(t.Context()))
	s.rest("Order/Get", `"orderId":"order-1"`, fields{
		"transactions.0.transactionDetails.cardDetails.captureResponse.refundAmount": "5124", "transactions.3.detailedStatus": "CAPTURED",
	})
	s.wantReceived("vads_url_check_src", "PAY")
}

func TestLyraSilentChargeNotifiesInRESTStyleUntilTheTokenIsCancelled(t *testing.T) {
	s := newShop(t)
	id := s.rest("Charge/CreateTokenFromTransaction", s.paid(nil), fields{"tokenDetails.pan": "497010XXXXXX0014"}).Get("answer.paymentMethodToken")
	token := `"paymentMethodToken":"` + id + `"`
	charge := token + `,"formAction":"SILENT","amount":900,"currency":"PEN","orderId":"order-2","ipnTargetUrl":"` + s.url + `/rest"`
	s.rest("Charge/CreatePayment", charge, fields{"orderStatus": "PAID", "transactions.0.paymentMethodToken": id})

	ipn, mac := s.messages()[1], hmac.New(sha256.New, []byte(sandbox.LyraPassword))
	mac.Write([]byte(ipn.Get("kr-answer")))
	wantFields(t, ipn, fields{"path": "/rest", "kr-hash-key": "password", "kr-hash": fmt.Sprintf("%x", mac.Sum(nil))})
	wantFields(t, s.flat(ipn.Get("kr-answer")), fields{"orderDetails.orderId": "order-2", "transactions.0.uuid": s.lastTransaction().ID})

	s.rest("Token/Cancel", token, fields{"responseCode": "0"})
	s.rest("Charge/CreatePayment", charge, failsWith("PSP_031"))
	s.rest("Token/Reactivate", token, fields{"responseCode": "0"})
	s.rest("Charge/CreatePayment", charge, fields{"orderStatus": "PAID"})
	s.rest("Charge/CreatePayment", `"amount":900,"currency":"PEN"`, fields{"_type": "V4/Charge/PaymentForm"})
	equal(t, "charges", s.Calls(sandbox.Izipay, sandbox.CallCharge), 3)
}

func (s *shop) subscribe(token, rule string, start time.Time) string {
	s.t.Helper()
	members := fmt.Sprintf(`%s,"amount":900,"currency":"PEN","rrule":"RRULE:%s","effectDate":%q`, token, rule, start.Format(time.RFC3339))
	return `"subscriptionId":"` + s.rest("Charge/CreateSubscription", members, fields{"_type": "V4/SubscriptionCreated"}).Get("answer.subscriptionId") + `"`
}

func TestLyraSubscriptionCancelFailsInsideSuccess(t *testing.T) {
	s := newShop(t)
	token := s.saveCard("4970100000000675")
	id := s.subscribe(token, "FREQ=WEEKLY", s.Now().Add(2*day))
	s.advance(3 * day)
	s.rest("Subscription/Get", id+","+token, fields{"pastPaymentsNumber": "1"})
	for _, c := range [][2]string{{id, "30"}, {token, "32"}, {id + "," + token, "0"}, {id + "," + token, "99"}} {
		wantFields(t, s.rest("Subscription/Cancel", c[0], fields{"responseCode": c[1]}), fields{"status": "SUCCESS"})
	}
	s.advance(30 * day)
	s.wantReceived("vads_trans_status", "ACCEPTED", "REFUSED")
}

func TestLyraSubscriptionChargesOnTheRulesDates(t *testing.T) {
	start := time.Date(2096, time.January, 30, 0, 0, 0, 0, time.UTC) // a Monday in a leap year
	for rule, want := range map[string]string{
		"FREQ=DAILY;INTERVAL=2;UNTIL=20960203":                    "0130 0201 0203",
		"FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,FR;COUNT=3":              "0130 0203 0213",
		"FREQ=MONTHLY;COUNT=2":                                    "0130 0330",
		"FREQ=MONTHLY;COUNT=2;BYMONTHDAY=10":                      "0210 0310",
		"FREQ=MONTHLY;COUNT=2;BYDAY=-1FR":                         "0224 0330",
		"FREQ=MONTHLY;COUNT=3;BYMONTHDAY=28,29,30,31;BYSETPOS=-1": "0131 0229 0331",
		"FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=-1":                     "0229 0228",
	} {
		s := newShop(t)
		s.subscribe(s.saveCard("4970100000000014"), rule, start)
		s.advance(time.Until(start) + 400*day)
		var dates []string
		for _, n := range s.Notifications()[1:] {
			dates = append(dates, n.Tries[0].At.Add(time.Minute).Format("0102"))
		}
		equal(t, rule, strings.Join(dates, " "), want)
	}
}

func TestLyraAnswersItsPublicDemoShop(t *testing.T) {
	s := newShop(t)
	s.paid(nil)
	for shop, want := range map[string]fields{
		"69876357": {"status": "SUCCESS", "answer.shopId": "69876357"},
		"69876358": {"status": "ERROR", "answer.errorCode": "INT_905"},
	} {
		req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, s.URL()+"/api-payment/V4/Order/Get", strings.NewReader(`{"orderId":"order-1"}`))
		must(t, err)
		req.SetBasicAuth(shop, sandbox.LyraPassword)
		recorder := httptest.NewRecorder()
		s.ServeHTTP(recorder, req)
		wantFields(t, s.flat(recorder.Body.String()), want)
	}
}
