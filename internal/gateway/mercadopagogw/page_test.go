package mercadopagogw

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

func (f *fixture) start(attempt *payment.Attempt) error {
	return f.Page.Start(f.Context(), gateway.Checkout{Payment: f.p, ReturnURL: "https://shop.example/r"}, attempt)
}

func TestColombiaTakesWholePesosAndRoundsVAT(t *testing.T) {
	f := setUp(t, "test", "CO")
	for _, f.p.Amount = range []money.Amount{money.New(100, money.PEN), money.New(100_50, money.COP)} {
		if f.Page.Check(f.p) == nil {
			t.Errorf("%s was accepted", f.p.Amount)
		}
	}
	f.p.Amount, f.p.Tax = money.New(50000_00, money.COP), &payment.Tax{Amount: money.New(7983_59, money.COP)}
	attempt := payment.Attempt{Reference: "A-1"}
	if err := errors.Join(f.Page.Check(f.p), f.start(&attempt)); err != nil {
		t.Fatal(err)
	}
	if attempt.Action.URL != "https://mp.example/pay" || !strings.Contains(string(f.lastBody), `"value":7984}`) {
		t.Errorf("%v after %s", attempt.Action, f.lastBody)
	}
}

func TestMessagesGiveOnlyALead(t *testing.T) {
	page := setUp(t, "test", "PE").Page
	header := http.Header{"X-Signature": {"ts=1,v1=" + mercadopago.Account{WebhookSecret: "secret"}.SignNotification(mercadopago.Manifest{DataID: "5", Timestamp: "1"})}}
	for name, c := range map[string]struct {
		read        func(gateway.Message) (gateway.Notice, error)
		query, body string
		lead        payment.TransactionID
		unsigned    bool
		err         error
	}{
		"body id differs from query id": {page.ReadNotification, "data.id=5&type=payment", `{"data":{"id":"6"}}`, "5", false, nil},
		"id is not the one signed":      {page.ReadNotification, "data.id=6&type=payment", "", "6", true, wire.ErrSignature},
		"other topic":                   {page.ReadNotification, "data.id=5&type=topic_chargebacks_wh", "", "", false, nil},
		"unverifiable IPN":              {page.ReadNotification, "id=8&topic=payment", "", "8", true, nil},
		"IPN of a merchant order":       {page.ReadNotification, "id=8&topic=merchant_order", "", "", true, nil},
		"return":                        {page.ReadReturn, "payment_id=8&status=approved&external_reference=B", "", "8", true, nil},
		"return full of null":           {page.ReadReturn, "collection_id=null&payment_id=null&status=null", "", "", true, nil},
	} {
		got, err := c.read(gateway.Message{Query: []byte(c.query), Header: header, Body: []byte(c.body)})
		if !errors.Is(err, c.err) || got.Lead != c.lead || got.Unsigned != c.unsigned || got.Reference != "" || got.Translate != nil {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}
