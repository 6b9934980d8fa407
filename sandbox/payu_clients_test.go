package sandbox_test

import (
	"crypto/md5"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// These tests hold what PayU's own SDKs and ActiveMerchant depend on.

func inSpanish(body string) string { return strings.Replace(body, "{", `{"language": "es", `, 1) }

func TestPayUSaysWhetherAMethodIsAvailable(t *testing.T) {
	s := newShop(t)
	for name, kind := range (fields{"VISA": "CREDIT_CARD", "EFECTY": "CASH", "PSE": "PSE", "BANK_REFERENCED": "BANK_REFERENCED"}) {
		reply := s.api(paymentsPath, envelope("GET_PAYMENT_METHOD_AVAILABILITY", `"paymentMethod": "`+name+`"`))
		wantFields(t, reply, fields{"paymentMethod.name": name, "paymentMethod.description": name, "paymentMethod.type": kind})
	}
	equal(t, "unknown", s.api(paymentsPath, envelope("GET_PAYMENT_METHOD_AVAILABILITY", `"paymentMethod": "NONE"`)).Get("code"), "ERROR")
}

func TestPayUTakesASignatureOfTheAmountRoundedHalfToEven(t *testing.T) {
	s := newShop(t)
	digest := func(amount string) string {
		return fmt.Sprintf("%x", md5.Sum([]byte(sandbox.PayUAPIKey+"~508029~ref-1~"+amount+"~USD")))
	}
	for _, c := range []struct{ amount, signed, want string }{
		{"10.40", "10", "SUCCESS"}, {"10.40", "10.40", "SUCCESS"}, {"10.50", "10", "SUCCESS"}, {"11.50", "12", "SUCCESS"}, {"10.51", "11", "SUCCESS"},
		{"10.50", "11", "ERROR"}, {"11.50", "11", "ERROR"},
	} {
		body := strings.Replace(s.chargeBody(byCard, fields{"amount": c.amount, "currency": "USD"}), digest(c.amount), digest(c.signed), 1)
		equal(t, c.amount+" signed as "+c.signed, s.api(paymentsPath, body).Get("code"), c.want)
	}
}

func TestPayUWordsItsRefusalsAsRecorded(t *testing.T) {
	s := newShop(t)
	for _, kind := range []string{"REFUND", "VOID", "CAPTURE"} {
		body := envelope("SUBMIT_TRANSACTION", `"transaction": {"type": "`+kind+`", "order": {"id": null}}`)
		equal(t, kind, s.api(paymentsPath, body).Get("error"),
			"property: order.id, message: must not be null property: parentTransactionId, message: must not be null")
		equal(t, kind, s.api(paymentsPath, inSpanish(body)).Get("error"),
			"property: order.id, message: No puede ser vacio property: parentTransactionId, message: No puede ser vacio")
	}
	wrongKey := strings.Replace(s.chargeBody(byCard, nil), sandbox.PayUAPIKey, "U", 1)
	equal(t, "wrong key", s.api(paymentsPath, inSpanish(wrongKey)).Get("error"), "Credenciales inválidas")
}

func TestPayUDeclinesAnAuthorizationOfNothing(t *testing.T) {
	s := newShop(t)
	body := s.chargeBody(byCard, fields{"type": "AUTHORIZATION", "account": "512322", "currency": "ARS", "amount": "0.00"})
	declined := s.api(paymentsPath, body)
	wantFields(t, declined, fields{"code": "SUCCESS", "state": "DECLINED", "responseCode": "INVALID_TRANSACTION"})
	wantText(t, declined.Get("paymentNetworkResponseErrorMessage"), "[0.01]")
	wantText(t, s.api(paymentsPath, inSpanish(body)).Get("paymentNetworkResponseErrorMessage"), "[0,01]")
	equal(t, "order", s.order(declined).Get("status"), "DECLINED")
}

func TestPayUChecksTheCardAndTheDevice(t *testing.T) {
	s := newShop(t)
	card := func(brand, number string) string {
		return strings.NewReplacer("VISA", brand, "4037997623271984", number).Replace(byCard)
	}
	device := func(member string, size int) string {
		return fmt.Sprintf(`%s, %q: %q`, byCard, member, strings.Repeat("1", size))
	}
	for means, want := range (fields{
		card("CABAL", "5896570000000004"): "SUCCESS", card("CABAL", "6271700000000000"): "ERROR",
		card("MASTERCARD", "5399090000000009"): "SUCCESS", card("VISA", "5399090000000009"): "ERROR",
		card("VISA_DEBIT", "5399090000000009"): "ERROR", card("CENCOSUD", "5399090000000009"): "SUCCESS",
		device("ipAddress", 39): "SUCCESS", device("ipAddress", 40): "ERROR",
		device("deviceSessionId", 255): "SUCCESS", device("deviceSessionId", 256): "ERROR",
		device("userAgent", 1024): "SUCCESS", device("userAgent", 1025): "ERROR",
	}) {
		equal(t, means, s.charge(means, fields{"account": "512322", "currency": "ARS"}).Get("code"), want)
	}
}

func TestPayURefusesQueriesAboutWhatCannotBeTheMerchants(t *testing.T) {
	s := newShop(t)
	equal(t, "order 1", s.api(reportsPath, envelope("ORDER_DETAIL", `"details": {"orderId": 1}`)).Get("code"), "ERROR")
	wantFields(t, s.api(reportsPath, envelope("ORDER_DETAIL", `"details": {"orderId": 9000000000000000}`)), fields{"code": "SUCCESS", "": "<nil>"})
	for id, want := range (fields{"12-34": "ERROR", "00000000-0000-4000-a000-000000000000": "SUCCESS"}) {
		equal(t, id, s.api(paymentsPath, envelope("GET_TOKENS", `"creditCardTokenInformation": {"creditCardTokenId": "`+id+`"}`)).Get("code"), want)
	}
}

func TestPayUCanApproveARefundInItsReply(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkInstantRefund)
	sale := s.charge(byCard, nil)
	wantFields(t, s.followUp("REFUND", sale, ""), fields{"state": "APPROVED", "responseCode": "APPROVED", "transactionId": s.lastTransaction().ID})
	s.wantLedger("charge approved 5000000", "refund approved 5000000")
	equal(t, "order", s.order(sale).Get("status"), "REFUNDED")
}

func TestPayUCanKeepAVoidUnderReview(t *testing.T) {
	for quirk, kind := range map[sandbox.Quirk]string{sandbox.QuirkPendingVoid: "AUTHORIZATION", sandbox.QuirkVoidOfSale: "AUTHORIZATION_AND_CAPTURE"} {
		s := newShop(t)
		s.with(quirk)
		charge := s.charge(byCard, fields{"type": kind, "account": "512326", "currency": "USD", "amount": "100"})
		asked := s.followUp("VOID", charge, "")
		wantFields(t, asked, fields{"state": "PENDING", "pendingReason": "PENDING_REVIEW", "responseCode": "<nil>"})
		wantFilled(t, asked, "transactionId")
		for _, meanwhile := range []string{"VOID", "CAPTURE", "REFUND"} {
			equal(t, meanwhile, s.followUp(meanwhile, charge, "").Get("code"), "ERROR")
		}
		s.advance(time.Minute)
		s.wantLedger("charge voided 10000")
		wantFields(t, s.order(charge), fields{"status": "CANCELLED", "transactions.1.transactionResponse.state": "APPROVED"})
	}
}

func TestPayUDeclinesAVoidThatACaptureOvertakes(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkPendingVoid)
	held := s.charge(byCard, fields{"type": "AUTHORIZATION"})
	s.followUp("VOID", held, "")
	s.act(sandbox.ActionApprove)
	s.advance(time.Minute)
	s.wantLedger("charge approved 5000000")
	wantFields(t, s.order(held), fields{"status": "CAPTURED", "transactions.1.transactionResponse.state": "DECLINED"})
}

func TestPayUHasTwoCodesForAPendingPSE(t *testing.T) {
	s := newShop(t)
	equal(t, "usual", s.charge(byPSE, nil).Get("responseCode"), "PENDING_TRANSACTION_CONFIRMATION")
	s.with(sandbox.QuirkAwaitingPSE)
	wantFields(t, s.charge(byPSE, nil), fields{"state": "PENDING", "responseCode": "PENDING_AWAITING_PSE_CONFIRMATION"})
	s.act(sandbox.ActionApprove)
	s.wantReceived("state_pol", "4")
}
