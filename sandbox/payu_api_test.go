package sandbox_test

import (
	"crypto/md5"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

const (
	paymentsPath = "/payments-api/4.0/service.cgi"
	reportsPath  = "/reports-api/4.0/service.cgi"

	byCard = `"paymentMethod": "VISA", "creditCard": {"number": "4037997623271984", "securityCode": 321, "expirationDate": "2099/12", "name": "Ana Ruiz"}`
	byPSE  = `"paymentMethod": "PSE", "extraParameters": {"RESPONSE_URL": "http://shop.example/back", "FINANCIAL_INSTITUTION_CODE": 1022,
		"USER_TYPE": "N", "PSE_REFERENCE2": "CC", "PSE_REFERENCE3": 123456789}`
	byChallenge = `"paymentMethod": "VISA", "req3DSAuthentication": "true", "extraParameters": {"RESPONSE_URL": "http://shop.example/back"},
		"creditCard": {"number": "4012001037141120", "securityCode": "777", "expirationDate": "2099/01", "name": "APPROVED"}`
	byEfecty = `"paymentMethod": "EFECTY"`
)

func envelope(command, members string) string {
	return fmt.Sprintf(`{"command": %q, "test": true, "unknown": [{}], "merchant": {"apiLogin": %q, "apiKey": %q}, %s}`,
		command, sandbox.PayUAPILogin, sandbox.PayUAPIKey, members)
}

// flatten gives each JSON value a dotted name, leaving out the replies' wrappers.
func flatten(into url.Values, name string, value any) {
	switch v := value.(type) {
	case map[string]any:
		for key, member := range v {
			flatten(into, name+"."+key, member)
		}
	case []any:
		for i, member := range v {
			flatten(into, name+"."+strconv.Itoa(i), member)
		}
	default:
		for _, wrapper := range []string{".result.payload", ".transactionResponse", "."} {
			name = strings.TrimPrefix(name, wrapper)
		}
		into.Set(name, fmt.Sprint(v))
	}
}

func (s *shop) flat(body string) url.Values {
	s.t.Helper()
	decoder := json.NewDecoder(strings.NewReader(body))
	decoder.UseNumber()
	var value any
	must(s.t, decoder.Decode(&value))
	members := url.Values{}
	flatten(members, "", value)
	return members
}

func (s *shop) api(path, body string) url.Values {
	s.t.Helper()
	return s.flat(s.request(http.MethodPost, path, "application/json", body).body)
}

// chargeBody is a sale of 50,000 in the account's currency, unless changes say otherwise.
func (s *shop) chargeBody(means string, changes fields) string {
	f := form(fields{"type": "AUTHORIZATION_AND_CAPTURE", "account": "512321", "amount": "50000", "currency": "COP", "test": "true"}, changes)
	signature := md5.Sum([]byte(sandbox.PayUAPIKey + "~508029~ref-1~" + f.Get("amount") + "~" + f.Get("currency")))
	body := envelope("SUBMIT_TRANSACTION", fmt.Sprintf(`"transaction": {"type": %q, %s, "order": {"accountId": %s, "referenceCode": "ref-1",
		"description": "Coffee", "signature": "%x", "notifyUrl": %q, "buyer": [], "additionalValues": {"TX_VALUE": {"value": %s, "currency": %q}}}}`,
		f.Get("type"), means, f.Get("account"), signature, s.url+"/notify", f.Get("amount"), f.Get("currency")))
	return strings.Replace(body, `"test": true`, `"test": `+f.Get("test"), 1)
}

func (s *shop) charge(means string, changes fields) url.Values {
	s.t.Helper()
	return s.api(paymentsPath, s.chargeBody(means, changes))
}

func (s *shop) order(charge url.Values) url.Values {
	s.t.Helper()
	return s.api(reportsPath, envelope("ORDER_DETAIL", `"details": {"orderId": `+charge.Get("orderId")+`}`))
}

func TestPayUSaleIsConfirmedAndFoundByEveryQuery(t *testing.T) {
	s := newShop(t)
	sale := s.charge(byCard, fields{"amount": "54600.00"})
	wantFields(t, sale, fields{"code": "SUCCESS", "state": "APPROVED", "authorizationCode": "00000000"})
	s.wantReceived("transaction_id", sale.Get("transactionId"))
	wantFields(t, s.messages()[0], fields{"state_pol": "4", "cc_number": "************1984"})
	wantFields(t, s.order(sale), fields{
		"status": "CAPTURED", "accountId": "512321", "isTest": "true", "additionalValues.TX_TAX.value": "8717.65",
		"transactions.0.additionalValues.TX_VALUE.value": "54600.00", "transactions.0.creditCard.maskedNumber": "403799******1984",
	})
	byID := envelope("TRANSACTION_RESPONSE_DETAIL", `"details": {"transactionId": "`+sale.Get("transactionId")+`"}`)
	wantFields(t, s.api(reportsPath, byID), fields{"state": "APPROVED"})

	s.pay(s.openPayU(fields{"referenceCode": "ref-1"}), sandbox.Decline)
	byReference := envelope("ORDER_DETAIL_BY_REFERENCE_CODE", `"details": {"referenceCode": "ref-1"}`)
	wantFields(t, s.api(reportsPath, byReference), fields{"0.status": "CAPTURED", "1.status": "DECLINED", "1.isTest": "false"})
	wantFields(t, s.api(reportsPath, strings.Replace(byReference, "ref-1", "none", 1)), fields{"code": "SUCCESS", "": "<nil>"})
}

func TestPayUListsMethodsAndBanks(t *testing.T) {
	s := newShop(t)
	methods := s.api(paymentsPath, envelope("GET_PAYMENT_METHODS", `"language": "es"`)).Encode()
	wantText(t, methods, "NEQUI", "PIX", "YAPE")
	wantNoText(t, methods, "BALOTO")
	banks := envelope("GET_BANKS_LIST", `"bankListInformation": {"paymentMethod": "PSE", "paymentCountry": "CO"}`)
	wantFields(t, s.api(paymentsPath, banks), fields{"banks.0.pseCode": "0", "banks.1.pseCode": "1040"})
	wantFields(t, s.api(reportsPath, envelope("PING", `"language": "es"`)), fields{"": "ping"})
}

func TestPayUExplainsABadRequestWithoutSecrets(t *testing.T) {
	s := newShop(t)
	card := s.chargeBody(byCard, nil)
	for body, says := range map[string]string{
		"<request/>": "Invalid request format",
		strings.Replace(card, sandbox.PayUAPILogin, "other", 1):   "Invalid credentials",
		strings.Replace(card, "50000", "50001", 1):                "[key]~508029~ref-1~50001~COP",
		strings.Replace(card, "512321", "1", 1):                   "order.accountId",
		strings.Replace(card, "1984", "1985", 1):                  "creditCard.number",
		strings.Replace(card, "2099/12", "4037997623271984", 1):   "YYYY/MM",
		strings.Replace(card, "VISA", "BALOTO", 1):                "[BALOTO]",
		s.chargeBody(strings.Replace(byPSE, "1022", "0", 1), nil): "FINANCIAL_INSTITUTION_CODE",
		s.chargeBody(byNequi("573007777777"), nil):                "payer.contactPhone",
		envelope("ORDER_DETAIL", `"details": {}`):                 "not a command of this endpoint",
	} {
		reply := s.api(paymentsPath, body)
		equal(t, "code", reply.Get("code"), "ERROR")
		wantText(t, reply.Get("error"), says)
		wantNoText(t, reply.Get("error"), sandbox.PayUAPIKey, "403799762327")
	}
	equal(t, "transactions", len(s.Transactions(sandbox.TransactionFilter{})), 0)
}

func byNequi(phone string) string {
	return `"paymentMethod": "NEQUI", "payer": {"contactPhone": "` + phone + `"}`
}

func TestPayUTriggersDecideADirectCharge(t *testing.T) {
	const yape = `"paymentMethod": "YAPE", "payer": {"contactPhone": 969929157}, "extraParameters": {"OTP": "557454"}`
	peru := fields{"account": "512323", "currency": "PEN", "amount": "19.9"}
	for _, c := range []struct {
		means        string
		changes      fields
		first, later string
	}{
		{strings.Replace(byCard, "Ana Ruiz", "REJECTED", 1), nil, "DECLINED", "PAYMENT_NETWORK_REJECTED"},
		{byCard + `, "payer": {"emailAddress": "pending_rejected@payu.com"}`, nil, "PENDING", "ANTIFRAUD_REJECTED"},
		{strings.Replace(byChallenge, `"true"`, "false", 1), nil, "APPROVED", "APPROVED"},
		{`"paymentMethod": "VISA", "digitalWallet": {"type": "GOOGLE_PAY", "message": "{}"}`, nil, "APPROVED", "APPROVED"},
		{byNequi("57 3007777777"), nil, "PENDING", "APPROVED"},
		{byNequi("3007777774"), nil, "PENDING", "ERROR"},
		{byNequi("3001234567"), nil, "PENDING", "PENDING_PAYMENT_IN_ENTITY"},
		{yape, peru, "APPROVED", "APPROVED"},
		{strings.Replace(yape, "557454", "000000", 1), peru, "DECLINED", "PAYMENT_NETWORK_REJECTED"},
		{byEfecty, fields{"amount": "19999"}, "DECLINED", "INVALID_TRANSACTION"},
		{byEfecty, fields{"amount": "6000001"}, "DECLINED", "INVALID_TRANSACTION"},
	} {
		s := newShop(t)
		reply := s.charge(c.means, c.changes)
		equal(t, c.means, reply.Get("state"), c.first)
		s.advance(5 * time.Minute)
		equal(t, c.means, s.order(reply).Get("transactions.0.transactionResponse.responseCode"), c.later)
	}
}

func TestPayUStepPagesReturnTheBrowserWithTheOutcome(t *testing.T) {
	chile := fields{"account": "512325", "currency": "CLP"}
	for _, c := range []struct {
		means, link string
		changes     fields
		button      string
		want        string
	}{
		{byPSE, "BANK_URL", nil, "approve", "APPROVED"},
		{byPSE, "BANK_URL", nil, "pending", "PENDING_TRANSACTION_CONFIRMATION"},
		{byPSE, "BANK_URL", nil, "abandon", "ABANDONED_TRANSACTION"},
		{byChallenge, "THREEDS_AUTH_REDIRECT_URL", nil, "decline", "THREEDS_REJECTED"},
		{strings.Replace(byPSE, `"PSE"`, `"EFECTY"`, 1), "URL_PAYMENT_RECEIPT_HTML", fields{"test": "false"}, "approve", "APPROVED"},
		{strings.Replace(byPSE, `"PSE"`, `"TRANSBANK_DEBIT"`, 1), "URL_PAYMENT_REDIRECT", chile, "approve", "APPROVED"},
	} {
		s := newShop(t)
		path := strings.TrimPrefix(s.charge(c.means, c.changes).Get("extraParameters."+c.link), s.URL())
		page := s.request(http.MethodGet, path, "", "")
		wantText(t, s.click(page, c.button).location, "http://shop.example/back?", "lapResponseCode="+c.want+"&", "signature=")
	}
}

func TestPayUChallengedAuthorizationIsPaidWithoutABrowser(t *testing.T) {
	s := newShop(t)
	link := s.charge(byChallenge, fields{"type": "AUTHORIZATION"}).Get("extraParameters.THREEDS_AUTH_REDIRECT_URL")
	checkout, err := s.Open(t.Context(), link, nil)
	must(t, err)
	wantFields(t, s.pay(checkout, sandbox.Approve).Fields, fields{"transactionState": "4"})
	equal(t, "state", s.lastTransaction().State, sandbox.StateAuthorized)
}

func TestPayUDeclinesColombianVouchersMarkedAsTests(t *testing.T) {
	s := newShop(t)
	for _, means := range []string{byEfecty, `"paymentMethod": "BANK_REFERENCED"`} {
		wantFields(t, s.charge(means, nil), fields{"state": "DECLINED", "responseCode": "DECLINED_TEST_MODE_NOT_ALLOWED", "extraParameters": "<nil>"})
		equal(t, "ledger", s.lastTransaction().State, sandbox.StateDeclined)
		equal(t, "not a test", s.charge(means, fields{"test": "false"}).Get("state"), "PENDING")
	}
	s.wantReceived("response_code_pol", "5", "5")
	equal(t, "in Peru", s.charge(`"paymentMethod": "PAGOEFECTIVO"`, fields{"account": "512323", "currency": "PEN"}).Get("state"), "PENDING")
	s.pay(s.openPayU(fields{"test": "1"}), sandbox.Pending)
	equal(t, "on the hosted page", s.lastTransaction().State, sandbox.StatePending)
}

func TestPayUQRExpires(t *testing.T) {
	s := newShop(t)
	s.charge(`"paymentMethod": "INTEROPERABLE_QR"`, nil)
	s.advance(15 * time.Minute)
	s.wantReceived("state_pol", "5")
}

func TestIndexSettlesAPendingTransaction(t *testing.T) {
	s := newShop(t)
	id := s.charge(byNequi("3001234567"), nil).Get("transactionId")
	wantText(t, s.request(http.MethodGet, "/", "", "").body, `id="approve-`+id+`"`, `formaction="/pending/`+id+`/approve"`)
	wantNoText(t, s.submit("/pending/"+id+"/approve", nil).body, id)
	s.wantReceived("state_pol", "4")
}

func TestPayUTokenPaysUntilItIsRemoved(t *testing.T) {
	s := newShop(t)
	id := s.api(paymentsPath, envelope("CREATE_TOKEN", `"creditCardToken": {"payerId": 10, "name": "Ana", "paymentMethod": "VISA",
		"number": "4037997623271984", "expirationDate": "2099/01"}`)).Get("creditCardToken.creditCardTokenId")
	wantFields(t, s.api(paymentsPath, envelope("GET_TOKENS", `"creditCardTokenInformation": {"payerId": "10"}`)),
		fields{"creditCardTokenList.0.creditCardTokenId": id, "creditCardTokenList.0.maskedNumber": "403799******1984"})
	byToken := `"paymentMethod": "VISA", "creditCardTokenId": "` + id + `", "creditCard": {"processWithoutCvv2": true}`
	equal(t, "state", s.charge(byToken, nil).Get("state"), "APPROVED")
	for _, c := range []struct{ payer, code string }{{"11", "ERROR"}, {"10", "SUCCESS"}} {
		remove := envelope("REMOVE_TOKEN", `"removeCreditCardToken": {"payerId": `+c.payer+`, "creditCardTokenId": "`+id+`"}`)
		equal(t, "code", s.api(paymentsPath, remove).Get("code"), c.code)
	}
	wantText(t, s.charge(byToken, nil).Get("error"), "not a stored token")
}
