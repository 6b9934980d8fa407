package lyra_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

const paidAnswer = `{"shopId":"12345678","orderStatus":"PAID","orderCycle":"CLOSED","_type":"V4/Payment",
	"orderDetails":{"orderId":"o","mode":"TEST","orderTotalAmount":1500,"orderCurrency":"PEN"},
	"transactions":[{"uuid":"u","amount":"400","currency":"USD","detailedStatus":"CAPTURED","operationType":"DEBIT",
		"paymentMethodToken":"t","creationDate":"2028-04-09T19:00:00-05:00","errorCode":"e","detailedErrorCode":51,"metadata":{"k":7},
		"transactionDetails":{"parentTransactionUuid":"p","sequenceNumber":"2","liabilityShift":"YES","effectiveAmount":1500,"effectiveCurrency":"PEN",
			"cardDetails":{"legacyTransId":123456,"effectiveBrand":"VISA","pan":"497010XXXXXX0055","expiryMonth":6,"expiryYear":"2030","country":"PE",
				"authorizationResponse":{"amount":400,"authorizationNumber":"3f","authorizationResult":0},"captureResponse":{"refundAmount":100}}}},
		{"uuid":"v","amount":5,"currency":"PEN","metadata":[],"transactionDetails":{"cardDetails":null,"effectiveCurrency":"PEN"}}]}`

var verifier = lyra.Account{SiteID: shop.SiteID, Password: password, HMACKey: "return-key"}

func krHash(key, answer string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(answer))
	return hex.EncodeToString(mac.Sum(nil))
}

func krMessage(key, answer string) []byte {
	return []byte(url.Values{"kr-answer": {answer}, "kr-hash": {krHash(key, answer)}}.Encode())
}

func TestAnswerHasEveryFieldInTheOrdersCurrency(t *testing.T) {
	dollars := money.New(400, money.USD)
	want := &lyra.Answer{OrderID: "o", OrderStatus: "PAID", OrderCycle: "CLOSED", Amount: soles(1500), Transactions: []lyra.Record{{
		UUID: "u", ParentUUID: "p", OrderID: "o", ShopID: "12345678", TransID: "123456", SequenceNumber: 2,
		Status: lyra.StatusCaptured, Operation: lyra.OperationDebit,
		Amount: soles(1500), Settled: dollars, Converted: true, Authorised: dollars, Refunded: money.New(100, money.USD),
		Token: "t", Card: lyra.Card{Brand: "VISA", MaskedNumber: "497010XXXXXX0055", ExpiryMonth: 6, ExpiryYear: 2030, Country: "PE"},
		AuthorisationNumber: "3f", AuthorisationResult: "0", ErrorCode: "e", DetailedErrorCode: "51", LiabilityShift: "YES",
		Created: day(4, 10), Metadata: map[string]string{"k": "7"},
	}, {UUID: "v", OrderID: "o", ShopID: "12345678", Amount: soles(5), Settled: soles(5)}}}
	got, err := verifier.ParseRESTNotification(krMessage(password, paidAnswer))
	if diff := cmp.Diff(want, got, resultOptions); diff != "" {
		t.Error(err, diff)
	}
}

func TestTokensAndSubscriptionsAreRead(t *testing.T) {
	c, _ := gateway(t, 200, success(`{"paymentMethodToken":"t","creationDate":"2028-01-01T00:00:00+00:00","cancellationDate":null,
		"customer":{"email":"a@b.pe","reference":7},"tokenDetails":{"effectiveBrand":"VISA"},"orderId":"o","amount":900,"currency":"PEN","rrule":"r",
		"effectDate":"2028-02-01T00:00:00+00:00","cancelDate":"2028-03-01T00:00:00+00:00","pastPaymentsNumber":1,"totalPaymentsNumber":"12"}`))
	token, tokenErr := c.Token(t.Context(), "t")
	subscription, err := c.Subscription(t.Context(), lyra.SubscriptionKey{ID: "s", Token: "t"})
	want := []any{
		&lyra.TokenRecord{Token: "t", Card: lyra.Card{Brand: "VISA"}, Email: "a@b.pe", BuyerID: "7", Created: day(1, 1)},
		&lyra.SubscriptionRecord{ID: "s", Token: "t", OrderID: "o", Amount: soles(900), RRule: "r", Start: day(2, 1), Cancelled: day(3, 1), PastPayments: 1, TotalPayments: 12},
	}
	if diff := cmp.Diff(want, []any{token, subscription}, resultOptions); diff != "" {
		t.Error(tokenErr, err, diff)
	}
}

func TestRESTMessageIsRefusedForTheRightReason(t *testing.T) {
	good := string(krMessage(password, paidAnswer))
	changed := func(from, to string) string {
		return string(krMessage(password, strings.Replace(paidAnswer, from, to, 1)))
	}
	for body, want := range map[string]error{
		strings.ReplaceAll(good, "%2F", "%5C%2F"):                                nil,
		changed("/", `\/`):                                                       nil,
		strings.Replace(good, "1500", "1501", 1):                                 wire.ErrSignature,
		string(krMessage("return-key", paidAnswer)) + "&kr-hash-key=sha256_hmac": wire.ErrSignature,
		"kr-answer={}":                  wire.ErrSignature,
		good + "&kr-answer={}":          wire.ErrMalformed,
		changed(`"TEST"`, "null"):       wire.ErrMalformed,
		changed("TEST", "PRODUCTION"):   wire.ErrAccount,
		changed("12345678", "87654321"): wire.ErrAccount,
	} {
		wantKinds(t, errorOf(verifier.ParseRESTNotification([]byte(body))), want)
	}
	wantKinds(t, errorOf(verifier.ParseRESTReturn(krMessage("return-key", paidAnswer))))
	wantKinds(t, errorOf(verifier.ParseRESTReturn([]byte(good))), wire.ErrSignature)
	wantFieldError(t, errorOf(shop.ParseRESTReturn(krMessage("", paidAnswer))), "HMACKey")
	if !lyra.IsRESTMessage([]byte(good)) || lyra.IsRESTMessage(signed(shop, notification("order_info=kr-answer"))) {
		t.Error("the two styles are not told apart")
	}
}

func TestRESTMessagesAreSignedEachWithItsOwnKey(t *testing.T) {
	if verifier.SignRESTNotification(paidAnswer) != krHash(password, paidAnswer) || verifier.SignRESTReturn(paidAnswer) != krHash("return-key", paidAnswer) {
		t.Error("a hash is not the HMAC of the answer under its key")
	}
}

func FuzzRESTNotification(f *testing.F) {
	f.Add(paidAnswer)
	f.Add(`{"transactions":[null,7],"orderDetails":"{}"}`)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := verifier.ParseRESTNotification(krMessage("another key", text)); err == nil {
			t.Fatal("another key passed")
		}
		answer, err := verifier.ParseRESTNotification(krMessage(password, text))
		if (answer == nil) != (errors.Is(err, wire.ErrMalformed) || errors.Is(err, wire.ErrSignature) || errors.Is(err, wire.ErrAccount)) {
			t.Fatalf("got %v, %v", answer, err)
		}
	})
}
