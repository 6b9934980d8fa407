package sandbox_test

import (
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestPayUProviderErrorMakesNoOrderUnlessByCard(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkProviderError)
	for _, means := range []string{byEfecty, byPSE, byNequi("3007777777")} {
		wantFields(t, s.charge(means, nil), fields{"code": "ERROR", "error": "Internal payment provider error. "})
	}
	byReference := envelope("ORDER_DETAIL_BY_REFERENCE_CODE", `"details": {"referenceCode": "ref-1"}`)
	wantFields(t, s.api(reportsPath, byReference), fields{"code": "SUCCESS", "": "<nil>"})
	s.charge(byCard, nil)
	s.wantLedger("charge approved 5000000")
}

func TestPayUNamesEveryRequiredMemberThatIsMissing(t *testing.T) {
	const (
		street = "payer.billingAddress.street1 payer.billingAddress.city payer.billingAddress.state"
		whole  = `, "ipAddress": "127.0.0.1", "userAgent": "Firefox", "payer": {"fullName": "Ana Ruiz", "emailAddress": "ana@example.com",
			"contactPhone": "3001234567", "birthdate": "1990-01-31", "billingAddress": {"street1": "Calle 1", "city": "León", "state": "GT", "postalCode": 37000}}`
	)
	for _, c := range []struct{ means, account, currency, missing string }{
		{byCard, "512324", "MXN", "payer.birthdate payer.billingAddress.postalCode"},
		{`"paymentMethod": "BOLETO_BANCARIO"`, "512327", "BRL", street + " payer.billingAddress.postalCode"},
		{`"paymentMethod": "RAPIPAGO"`, "512322", "ARS", street},
		{byPSE, "512321", "COP", "payer.fullName payer.emailAddress payer.contactPhone ipAddress userAgent extraParameters.PSE_REFERENCE1"},
	} {
		s := newShop(t)
		s.with(sandbox.QuirkRequiredFields)
		account := fields{"account": c.account, "currency": c.currency, "amount": "5000"}
		var want []string
		for property := range strings.FieldsSeq(c.missing) {
			want = append(want, "property: "+property+", message: must not be null")
		}
		wantFields(t, s.charge(c.means, account), fields{"code": "ERROR", "error": strings.Join(want, " ")})
		s.wantLedger()

		complete := strings.Replace(c.means, `"USER_TYPE"`, `"PSE_REFERENCE1": "127.0.0.1", "USER_TYPE"`, 1) + whole
		wantFields(t, s.charge(complete, account), fields{"code": "SUCCESS"})
		wantFields(t, s.charge(byCard, nil), fields{"state": "APPROVED"})
	}
}

func TestPayUReviewDeclinesARefundWithoutMarkingItManual(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkRefundDeclined)
	sale := s.charge(byCard, nil)
	equal(t, "state", s.followUp("REFUND", sale, "").Get("state"), "PENDING")
	s.advance(time.Minute)
	wantFields(t, s.order(sale), fields{
		"status": "CAPTURED", "transactions.1.type": "REFUND", "transactions.1.transactionResponse.state": "DECLINED",
		"transactions.1.extraParameters": "<nil>",
	})
	s.wantReceived("state_pol", "4", "6")
	s.wantReceived("transaction_id", sale.Get("transactionId"), s.lastTransaction().ID)
	s.wantLedger("charge approved 5000000", "refund declined 5000000")
	equal(t, "a second request", s.followUp("REFUND", sale, "").Get("state"), "PENDING")
}

func TestPayUListsOneTransactionOfARefundedOrder(t *testing.T) {
	for quirk, listed := range map[sandbox.Quirk]string{sandbox.QuirkNewestOnly: "REFUND", sandbox.QuirkUnlistedRefunds: "AUTHORIZATION_AND_CAPTURE"} {
		s := newShop(t)
		s.with(quirk)
		sale := s.charge(byCard, nil)
		s.act(sandbox.ActionRefund)
		order := s.order(sale)
		wantFields(t, order, fields{"status": "REFUNDED", "transactions.0.type": listed})
		wantAbsent(t, order, "transactions.1.id")
		s.wantLedger("charge approved 5000000", "refund approved 5000000")
	}
}

func TestPayUConvertsATransactionButNotItsOrder(t *testing.T) {
	const value = "transactions.0.additionalValues.TX_VALUE."
	s := newShop(t)
	s.with(sandbox.QuirkConvertedValue)
	wantFields(t, s.order(s.charge(byCard, fields{"amount": "19.99", "currency": "USD"})), fields{
		"additionalValues.TX_VALUE.value": "19.99", "additionalValues.TX_VALUE.currency": "USD", value + "value": "79960.00", value + "currency": "COP",
	})
	s.wantReceived("value", "19.99")
	inPanama := s.charge(byCard, fields{"account": "512326", "amount": "19.99", "currency": "USD"})
	wantFields(t, s.order(inPanama), fields{value + "value": "19.99", value + "currency": "USD"})
	s.wantLedger("charge approved 1999", "charge approved 1999")
}

func TestPayUSlowVoucherOutlivesItsDeadlineByTwoDays(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkSlowCash)
	s.pay(s.openPayU(nil), sandbox.Pending)
	voucher := s.charge(byEfecty, fields{"test": "false"})
	s.advance(9*day - time.Minute)
	wantFields(t, s.order(voucher), fields{"status": "IN_PROGRESS", "transactions.0.expirationDate": voucher.Get("extraParameters.EXPIRATION_DATE")})
	s.act(sandbox.ActionApprove)
	s.advance(time.Minute)
	s.wantReceived("state_pol", "4", "5")
	s.wantLedger("charge expired 2000000", "charge approved 5000000")
}
