package payugw

import (
	"errors"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

func TestAConfirmationIsDoubtfulWhereItMayNotBeOurSale(t *testing.T) {
	unpaid, paid := func(*fixture) {}, (*fixture).pay
	refunding := func(f *fixture) {
		f.pay()
		f.addRefund("50000", payment.RefundPending)
	}
	for name, c := range map[string]struct {
		given   func(*fixture)
		changes fields
		want    string
	}{
		"a first approval":              {unpaid, nil, "charge sale approved"},
		"one marked as a sale":          {unpaid, fields{"transaction_type": "AUTHORIZATION_AND_CAPTURE"}, "charge sale approved"},
		"one that names no account":     {unpaid, fields{"account_id": ""}, "charge sale approved"},
		"the same approval again":       {paid, nil, "charge sale approved"},
		"a second approval":             {paid, fields{"transaction_id": "other"}, "charge other approved doubtful"},
		"an earlier try's late decline": {paid, fields{"transaction_id": "other", "state_pol": "6"}, "charge other declined declined"},
		"a decline during a refund":     {refunding, fields{"transaction_id": "other", "state_pol": "6"}, "charge other declined declined doubtful"},
		"one marked as a refund":        {unpaid, fields{"transaction_type": "REFUND"}, "charge sale approved doubtful"},
		"another account's":             {unpaid, fields{"account_id": "700999"}, "charge sale approved doubtful"},
		"a two-step payment's":          {func(f *fixture) { f.p.ManualCapture = true }, nil, "charge sale approved doubtful"},
		"pending, which is never sent":  {unpaid, fields{"state_pol": "7"}, ""},
		"no transaction id":             {unpaid, fields{"transaction_id": ""}, "charge order/4 approved"},
		"an overlong transaction id":    {unpaid, fields{"transaction_id": strings.Repeat("a", 65)}, "charge order/4 approved"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			c.given(f)
			equal(t, describe(f.confirm(c.changes)), c.want)
		})
	}
}

func TestAMessageThatIsNotTheAccountsIsRefused(t *testing.T) {
	page := newFixture(t, fields{"mode": "live"}).port.Page
	for name, c := range map[string]struct {
		read    func(gateway.Message) (gateway.Notice, error)
		message gateway.Message
		want    error
	}{
		"a decline's signature":    {page.ReadNotification, confirmation(fields{"sign": digest("700100", "order", "50000.0", "COP", "6")}), wire.ErrSignature},
		"a changed amount":         {page.ReadNotification, confirmation(fields{"value": "500.00"}), wire.ErrSignature},
		"another merchant":         {page.ReadNotification, confirmation(fields{"merchant_id": "700999"}), wire.ErrAccount},
		"a test on a live account": {page.ReadNotification, confirmation(fields{"test": "1"}), wire.ErrAccount},
		"no state":                 {page.ReadNotification, confirmation(fields{"state_pol": ""}), wire.ErrMalformed},
		"a changed return":         {page.ReadReturn, response(fields{"TX_VALUE": "500.00"}), wire.ErrSignature},
	} {
		if _, err := c.read(c.message); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestADisputeOnlyPromptsAQuery(t *testing.T) {
	dispute := gateway.Message{Body: []byte(`{"id":"d1","orderId":9001,"transactionId":"sale","reference":"order","state":"LOST"}`)}
	notice, err := newFixture(t, nil).port.Page.ReadNotification(dispute)
	if err != nil || !notice.Unsigned || notice.Reference != "order" || notice.Translate != nil {
		t.Errorf("got %+v, %v", notice, err)
	}
}

func TestAMethodIsKnownByItsNameOrElseItsType(t *testing.T) {
	f := newFixture(t, nil)
	for _, c := range []struct {
		name, kind string
		want       payment.Method
	}{
		{"VISA_DEBIT", "6", "card"}, {"Nequi", "", "nequi"}, {"PSE", "4", "pse"}, {"EFECTY", "7", "cash"}, {"INTEROPERABLE_QR", "20", "cash"},
		{"NEW", "2", "card"}, {"NEW", "17", "pse"}, {"NEW", "10", "cash"}, {"NEW", "16", ""},
	} {
		if got := only(t, f.confirm(fields{"payment_method_name": c.name, "payment_method_type": c.kind})).Method; got != c.want {
			t.Errorf("%s of type %s is %q, want %q", c.name, c.kind, got, c.want)
		}
	}
}

func TestAConfirmationKeepsTheOrderAndDetailsUnderAnUnsignedID(t *testing.T) {
	seen := only(t, newFixture(t, nil).confirm(fields{"cc_number": "411111******1111", "authorization_code": "A17", "cus": "771234"}))
	equal(t, seen.Order, "9001")
	equal(t, seen.LooseID, true)
	includes(t, seen.Details, fields{"brand": "VISA", "card": "****1111", "authorization_code": "A17", "cus": ""})
}

func TestAReturnMayBePendingAndShowsPSEsTraceNumber(t *testing.T) {
	f := newFixture(t, nil)
	seen := f.translate(f.port.Page.ReadReturn(response(fields{"transactionState": "7"})))
	equal(t, describe(seen), "charge sale pending")
	includes(t, only(t, seen).Details, fields{"cus": "771234", "bank": "Banco Uno"})
}
