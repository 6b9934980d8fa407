package sandbox_test

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

const payuHMACExample = "eaf61598d5593b366086c9a00aa5746ccad1a6e9b209a1a242fce224202b2b36"

func TestPayUAcceptsTheVendorsFormSignatures(t *testing.T) {
	s := newShop(t)
	for algorithm, digest := range (fields{
		"":            "7ee7cf808ce6a39b17481c54f2c57acc",
		"MD5":         "7EE7CF808CE6A39B17481C54F2C57ACC",
		"SHA":         "fa890d3f94e12b5cdb62e8771453b99b78e7ccdc",
		"SHA256":      "af3899a22336b79db46006491d15813158826f944599bf3bf601e2327f898022",
		"HMACSHA256":  payuHMACExample,
		"HMAC-SHA256": payuHMACExample,
	}) {
		got := s.openPayU(fields{"algorithmSignature": algorithm, "signature": digest})
		equal(t, "checkout", got, sandbox.Checkout{ID: got.ID, Gateway: sandbox.PayU, Reference: "TestPayU", Amount: 2_000_000, Currency: "COP"})
	}
}

func TestPayUSignsCallbacksAsInTheVendorsExamples(t *testing.T) {
	s := newShop(t)
	sale := func(reference, amount string) sandbox.Checkout {
		return s.openPayU(fields{"referenceCode": reference, "amount": amount, "currency": "USD"})
	}
	s.pay(sale("TestPayU04", "150"), sandbox.Approve)
	s.messages()
	s.pay(sale("TestPayU05", "150.26"), sandbox.Approve)
	s.wantReceived("sign", "b607a2c2fa100e0947b206d41864fb86", "1d95778a651e11a0ab93c2169a519cd6")

	for amount, digest := range (fields{
		"150.25": "00286dc735bd9eaa8ae3a3a4cbb40688",
		"150.35": "9df2bb60e2838170009040982967923f",
		"150.34": "779f163be9347a691bcdb25064644795",
		"99.95":  fmt.Sprintf("%x", md5.Sum([]byte(sandbox.PayUAPIKey+"~508029~TestPayU04~100.0~USD~6"))),
	}) {
		wantFields(t, s.pay(sale("TestPayU04", amount), sandbox.Decline).Fields, fields{"TX_VALUE": amount, "signature": digest})
	}
}

func TestPayUAnswersInTheFormsAlgorithm(t *testing.T) {
	s := newShop(t)
	back := s.pay(s.openPayU(fields{"algorithmSignature": "HMACSHA256", "signature": payuHMACExample}), sandbox.Approve)
	mac := hmac.New(sha256.New, []byte(sandbox.PayUAPIKey))
	mac.Write([]byte(sandbox.PayUAPIKey + "~508029~TestPayU~20000.0~COP~4"))
	want := fmt.Sprintf("%x", mac.Sum(nil))
	equal(t, "signature", back.Fields.Get("signature"), want)
	s.wantReceived("sign", want)
}

func TestPayUSaysWhatIsWrongWithAForm(t *testing.T) {
	s := newShop(t)
	for _, c := range []struct {
		field   string
		changes fields
	}{
		{"merchantId", fields{"merchantId": "500238"}},
		{"accountId", fields{"accountId": "1"}},
		{"referenceCode", fields{"referenceCode": strings.Repeat("r", 256)}},
		{"description", fields{"description": ""}},
		{"description", fields{"description": "Bogot\xe1"}},
		{"amount", fields{"amount": "20,000"}},
		{"amount", fields{"amount": "1.234"}},
		{"amount", fields{"amount": "0.00"}},
		{"amount", fields{"accountId": "512325", "currency": "CLP", "amount": "1500.50"}},
		{"currency", fields{"currency": "PEN"}},
		{"tax", fields{"tax": "3193", "taxReturnBase": "20000"}},
		{"test", fields{"test": "true"}},
		{"lng", fields{"lng": "fr"}},
		{"responseUrl", fields{"responseUrl": "javascript:alert(1)"}},
		{"expirationDate", fields{"expirationDate": "2030-01-01T00:00:00"}},
		{"algorithmSignature", fields{"algorithmSignature": "SHA512"}},
		{"signature", fields{"signature": ""}},
		{"signature", fields{"algorithmSignature": "SHA256"}},
		{"signature", fields{"paymentMethods": "VISA"}},
	} {
		_, err := s.Open(t.Context(), payuPath, s.payuForm(c.changes))
		if refused, ok := errors.AsType[*sandbox.FormError](err); !ok || refused.Field != c.field {
			t.Errorf("%q: got %v, want an error in %s", c.changes, err, c.field)
		}
	}
	_, err := s.Open(t.Context(), payuPath+"?"+s.payuForm(nil).Encode(), nil)
	wantText(t, fmt.Sprint(err), "must be POST")

	_, err = s.Open(t.Context(), payuPath, s.payuForm(fields{"pseBanks": "1022", "paymentMethods": "PSE"}))
	wantText(t, fmt.Sprint(err), `"[key]~508029~TestPayU~20000~COP~PSE~1022"`)
}

func TestPayUCountsChileanPesosWithoutCents(t *testing.T) {
	s := newShop(t)
	checkout := s.openPayU(fields{"accountId": "512325", "currency": "CLP", "amount": "1500"})
	equal(t, "amount", checkout.Amount, 1500)
	wantFields(t, s.pay(checkout, sandbox.Approve).Fields, fields{"TX_VALUE": "1500.00", "TX_TAX": ".00"})
}

func TestPayUAssumesColombianVATUnlessTaxIsSent(t *testing.T) {
	s := newShop(t)
	s.pay(s.openPayU(fields{"amount": "54600"}), sandbox.Approve)
	s.pay(s.openPayU(fields{"amount": "54600", "tax": "0", "taxReturnBase": "0"}), sandbox.Approve)
	s.wantReceived("tax", "8717.65", "0.00")
}

func TestPayUConfirmsEachTryOfOneOrder(t *testing.T) {
	s := newShop(t)
	checkout := s.openPayU(fields{"extra1": "Bogotá"})
	s.pay(checkout, sandbox.Decline)
	back := s.pay(checkout, sandbox.Approve)

	wantText(t, back.URL, s.url+"/back?order=7&", "transactionState=4")
	equal(t, "authorizationCode keys", len(back.Fields["authorizationCode"]), 2)
	s.wantReceived("state_pol", "6", "4")
	s.wantReceived("extra1", "Bogotá", "Bogotá")
	s.wantReceived("reference_pol", back.Fields.Get("reference_pol"), back.Fields.Get("reference_pol"))
	ledger := s.Transactions(sandbox.TransactionFilter{Reference: "TestPayU"})
	s.wantReceived("transaction_id", ledger[0].ID, ledger[1].ID)

	_, err := s.Pay(t.Context(), checkout.ID, sandbox.Approve)
	wantText(t, fmt.Sprint(err), "no further try")
}

func TestPayUReportsAnAbandonmentAsADecline(t *testing.T) {
	s := newShop(t)
	wantFields(t, s.pay(s.openPayU(nil), sandbox.Abandon).Fields, fields{"transactionState": "6", "polResponseCode": "19"})
	s.wantReceived("response_message_pol", "ABANDONED_TRANSACTION")
}

func TestPayUConfirmsAVoucherOnlyOnceItIsSettled(t *testing.T) {
	for action, state := range map[sandbox.ActionType]string{sandbox.ActionApprove: "4", sandbox.ActionExpire: "5", sandbox.ActionDecline: "6"} {
		s := newShop(t)
		back := s.pay(s.openPayU(nil), sandbox.Pending)
		wantFields(t, back.Fields, fields{"transactionState": "7", "polTransactionState": "14", "polResponseCode": "25", "lapPaymentMethod": "EFECTY"})
		s.wantReceived("state_pol")
		s.act(action)
		s.advance(30 * 24 * time.Hour)
		s.wantReceived("state_pol", state)
	}
}

func TestPayUVoucherExpiresOnItsDateOrAfterSevenDays(t *testing.T) {
	const week = 7 * 24 * time.Hour
	inBogota := func(d time.Duration) string { return time.Now().UTC().Add(d - 5*time.Hour).Format(time.DateTime) }
	for date, life := range map[string]time.Duration{"": week, inBogota(2 * time.Hour): 2 * time.Hour, inBogota(2 * week): week} {
		s := newShop(t)
		s.pay(s.openPayU(fields{"expirationDate": date}), sandbox.Pending)
		s.advance(life - time.Minute)
		s.wantReceived("state_pol")
		s.advance(2 * time.Minute)
		s.wantReceived("response_message_pol", "EXPIRED_TRANSACTION")
		equal(t, "state", s.lastTransaction().State, sandbox.StateExpired)
	}
}

func TestPayUGivesUpAfterNineAttempts(t *testing.T) {
	s := newShop(t)
	s.status.Store(http.StatusServiceUnavailable)
	s.pay(s.openPayU(nil), sandbox.Approve)
	s.advance(48 * time.Hour)
	s.wantReceived("attempts", "1", "2", "3", "4", "5", "6", "7", "8", "9")
	n := s.Notifications()[0]
	equal(t, "state", n.State, sandbox.NotificationFailed)
	for i, minutes := range []time.Duration{1, 5, 10, 30, 60, 120, 240, 480} {
		equal(t, "wait", n.Tries[i+1].At.Sub(n.Tries[i].At).Round(time.Minute), minutes*time.Minute)
	}
}
