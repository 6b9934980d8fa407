package payu_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

const refundedOrder = `{"code":"SUCCESS","result":{"payload":{"id":"7","accountId":512321,"merchantId":"508029","isTest":"true",
	"referenceCode":1772463600000,"status":"CAPTURED","additionalValues":{"TX_VALUE":{"value":1.0E7,"currency":"COP"}},
	"transactions":[{"id":"t2","parentTransactionId":"t1","type":"PARTIAL_REFUND","paymentMethod":"VISA","source":"CANCELLATIONS_MODULE",
	"creditCard":{"maskedNumber":"411111******1111"},"additionalValues":{"TX_VALUE":{"value":"100.00","currency":"COP"}},
	"extraParameters":{"A":1,"B":null},"transactionResponse":{"state":"DECLINED","extraParameters":{"MANUAL_REFUND":"TRUE"}}},
	{"id":"t3","creditCard":"","extraParameters":[],"transactionResponse":null}]}}}`

func TestOrderIsReadWhateverTheTypesOfItsMembers(t *testing.T) {
	client, requests := answering(t, 200, refundedOrder)
	extra, none := map[string]string{"A": "1", "MANUAL_REFUND": "TRUE"}, map[string]string{}
	want := &payu.Order{
		ID: 7, AccountID: "512321", MerchantID: "508029", Reference: "1772463600000", Status: "CAPTURED", Test: true, Amount: pesos(10_000_000),
		Transactions: []payu.Transaction{{
			ID: "t2", ParentID: "t1", Type: payu.TypePartialRefund, Method: "VISA", Source: "CANCELLATIONS_MODULE", MaskedCard: "411111******1111",
			Amount: pesos(100), Outcome: payu.Outcome{OrderID: 7, TransactionID: "t2", State: payu.StateDeclined, Extra: extra},
		}, {ID: "t3", Outcome: payu.Outcome{OrderID: 7, TransactionID: "t3", Extra: none}}},
	}
	if diff := cmp.Diff(want, must(client.Order(t.Context(), 7)), cmp.AllowUnexported(money.Amount{})); diff != "" {
		t.Error(diff)
	}
	(<-requests).has(t, `path=/reports-api/4.0/service.cgi command="ORDER_DETAIL" details.orderId=7`)
}

func TestOnlyAnEmptyResultMeansNotFound(t *testing.T) {
	for result, want := range map[string]error{
		`null`: wire.ErrNotFound, `{"payload":null}`: wire.ErrNotFound, `{"payload":[]}`: wire.ErrNotFound, `{"payload":{}}`: wire.ErrNotFound,
		`"busy"`: wire.ErrUnknownOutcome, `{"payload":"busy"}`: wire.ErrUnknownOutcome, `{"payload":{"id":8}}`: wire.ErrUnknownOutcome,
	} {
		client, _ := answering(t, 200, `{"code":"SUCCESS","result":`+result+`}`)
		if order, err := client.Order(t.Context(), 7); order != nil || !errors.Is(err, want) {
			t.Errorf("%s: got %v, %v", result, order, err)
		}
		if outcome, err := client.Transaction(t.Context(), "t1"); outcome != nil || !errors.Is(err, want) {
			t.Errorf("%s: got %v, %v", result, outcome, err)
		}
	}
}

func TestDeclinedRefundIsFinalOnlyWhenManual(t *testing.T) {
	for _, c := range []struct {
		kind   payu.TransactionType
		state  payu.State
		manual string
		want   bool
	}{
		{payu.TypeRefund, payu.StatePending, "", false},
		{payu.TypeRefund, payu.StateDeclined, "", false},
		{payu.TypeRefund, payu.StateApproved, "", true},
		{payu.TypePartialRefund, payu.StateDeclined, "FALSE", false},
		{payu.TypeRefund, payu.StateApproved, "FALSE", true},
		{payu.TypeRefund, payu.StateDeclined, "TRUE", true},
		{payu.TypeSale, payu.StateDeclined, "", true},
		{payu.TypeSale, "", "", false},
	} {
		transaction := payu.Transaction{Type: c.kind, Outcome: payu.Outcome{State: c.state, Extra: map[string]string{"MANUAL_REFUND": c.manual}}}
		if transaction.Final() != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestTokenCommandsSendTheirMembers(t *testing.T) {
	client, requests := answering(t, 200, `{"code":"SUCCESS","creditCardToken":{"creditCardTokenId":"tok","maskedNumber":"`+visaNumber+`"}}`)
	token := must(client.CreateToken(t.Context(), payu.TokenRequest{PayerID: "p1", Method: "VISA", Card: *cardCharge().Card}))
	wantNoSecret(t, token.MaskedNumber)
	(<-requests).has(t, `command="CREATE_TOKEN" creditCardToken.payerId="p1" creditCardToken.number="4111111111111111"
		creditCardToken.expirationDate="2035/05" creditCardToken.securityCode=`)
	must(client.Tokens(t.Context(), "p1"))
	(<-requests).has(t, `command="GET_TOKENS" creditCardTokenInformation.payerId="p1"`)
	if err := client.RemoveToken(t.Context(), payu.Token{ID: token.ID, PayerID: "p1"}); err != nil {
		t.Fatal(err)
	}
	(<-requests).has(t, `command="REMOVE_TOKEN" removeCreditCardToken.payerId="p1" removeCreditCardToken.creditCardTokenId="tok"`)
}

func TestOtherBodiesAreNotDisputes(t *testing.T) {
	for _, body := range []string{"", "state_pol=4", "[]", `{"id":"d1","state":"LOST"}`} {
		if _, err := payu.ParseDispute([]byte(body)); !errors.Is(err, wire.ErrMalformed) {
			t.Errorf("%q: got %v", body, err)
		}
	}
}
