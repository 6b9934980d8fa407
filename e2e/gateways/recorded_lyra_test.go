package gateways

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

func atLyra(t *testing.T, brand, site, more string) *replay {
	return serveRecorded(t, fmt.Sprintf("gateway = 'lyra'\nbrand = %q\nmode = 'test'\nsite_id = %s\nkey = %q\n%s", brand, site, sandbox.LyraKey, more))
}

func lyraSuccess(answer string) string { return `{"status":"SUCCESS","answer":` + answer + `}` }

// resigned gives a recorded form the order and the transaction id of a payment of ours. Few were published with their key.
func resigned(t *testing.T, r recording) (*replay, view.Payment, string) {
	g := atLyra(t, "payzen", sandbox.LyraSiteID, "")
	currency := map[string]money.Currency{"978": "EUR", "840": money.USD}[r.want("currency")]
	p := g.sell("ORDER-1", money.New(Decode[int64](t, r.Expected["amount"]), currency).Decimal(), string(currency))
	fields, err := url.ParseQuery(r.Raw)
	Must(t, err)
	fields = Changed(fields, []string{"vads_order_id", p.GatewayReference, "vads_trans_id", g.Hosted(p).Fields["vads_trans_id"]})
	fields.Set("signature", lyra.Account{Key: sandbox.LyraKey}.Sign(fields))
	return g, p, fields.Encode()
}

func TestLyrasRecordedNotificationsSettlePayments(t *testing.T) {
	t.Parallel()
	eachRecording(t, "lyra", "ipn-fields", func(t *testing.T, r recording) {
		g, p, message := resigned(t, r)
		g.Notify(p, message).Is(http.StatusOK)
		g.Notify(p, message).Is(http.StatusOK)
		Equal(t, g.Expect(p, r.want("status_class")).AmountPaid, p.Amount)
	})
}

func TestLyrasRecordedReturnsAreShownAndPayNothing(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"return", "return-fields"} {
		eachRecording(t, "lyra", kind, func(t *testing.T, r recording) {
			g, p, message := resigned(t, r)
			g.As("").Post("/return/recorded", message, "Content-Type", FormType).Shows(map[string]string{"paid": "confirming", "cancelled": "open"}[r.want("status_class")])
			g.Notify(p, message).Is(http.StatusBadRequest)
			g.Expect(p, "open")
		})
	}
}

func TestLyrasRecordedRESTNotificationsSettlePayments(t *testing.T) {
	t.Parallel()
	eachRecording(t, "lyra", "kr-ipn", func(t *testing.T, r recording) {
		fields, err := url.ParseQuery(r.Raw)
		Must(t, err)
		told := Decode[struct {
			ShopID       string
			Transactions []json.RawMessage
		}](t, []byte(fields.Get("kr-answer")))
		g := atLyra(t, "payzen", told.ShopID, "rest_password = '"+r.Key+"'")
		g.answer("Transaction/Get", http.StatusOK, lyraSuccess(string(told.Transactions[0])))
		g.answer("Order/Get", http.StatusOK, lyraSuccess(`{"orderId":"`+r.want("order_id")+`","transactions":[`+string(told.Transactions[0])+`]}`))
		p := g.sell(r.want("order_id"), money.New(Decode[int64](t, r.Expected["amount"]), "EUR").Decimal(), r.want("currency"))
		g.Notify(p, r.Raw).Is(http.StatusOK)
		Equal(t, string(g.Await(p, "paid").Attempts[0].Transaction), r.want("uuid"))
	})
}

func TestIzipaysRecordedOrderAndErrorsAreReadRightly(t *testing.T) {
	t.Parallel()
	order := recordingNamed(t, "lyra", "order-get-izipay-paid-and-refused")
	ours := func(name string) string {
		return Replace(recordingNamed(t, "lyra", name).Raw, `"shopId":"\d+"`, `"shopId":"89289758"`)
	}
	g := atLyra(t, "izipay", "89289758", "rest_password = 'testpassword_example'")
	p := g.sell("INV-2026-00001", "120.50", "PEN")

	g.answer("Order/Get", http.StatusOK, ours("bad-credentials"))
	g.Post(PathOf(p)+"/sync", nil).Is(http.StatusBadGateway).Has("INT_905")
	g.answer("Order/Get", http.StatusOK, ours("order-get-not-found"))
	Equal(t, Summary(g.Sync(p)), "open")
	g.answer("Order/Get", http.StatusOK, lyraSuccess(order.Raw))
	Equal(t, Summary(g.Sync(p)), "paid")
	g.Get(PathOf(p)).Has(order.want("paid_uuid"), "insufficient_funds")
}
