package gateways

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
)

// atWompi serves an account whose gateway knows one transaction, and sends a buyer there.
func atWompi(t *testing.T, r recording, transaction json.RawMessage) (*replay, view.Payment) {
	environment := cmp.Or(r.want("environment"), "test")
	g := serveRecorded(t, fmt.Sprintf(`gateway = "wompi"
		mode = %q
		public_key = "pub_%[2]s_example"
		private_key = "prv_%[2]s_example"
		integrity_secret = "%[2]s_integrity_example"
		events_secret = "%[2]s_events_example"
		refund_api = true`, map[string]string{"test": "test", "prod": "live"}[environment], environment))
	g.answer("/transactions/"+r.want("transaction_id"), http.StatusOK, `{"data":`+string(transaction)+`}`)
	g.answer("/transactions?", http.StatusOK, `{"data":[`+string(transaction)+`]}`)
	amount := money.New(Decode[int64](t, r.Expected["amount_in_cents"]), money.COP)
	p := g.sell(r.want("reference"), cmp.Or(r.want("order_amount"), amount.Decimal()), "COP")
	g.Hosted(p)
	return g, p
}

func dataOf(t *testing.T, r recording) json.RawMessage {
	return Decode[struct{ Data json.RawMessage }](t, []byte(r.Raw)).Data
}

func TestWompisRecordedEventsSettlePayments(t *testing.T) {
	t.Parallel()
	eachRecording(t, "wompi", "event", func(t *testing.T, r recording) {
		g, p := atWompi(t, r, Decode[struct{ Transaction json.RawMessage }](t, dataOf(t, r)).Transaction)
		g.Notify(p, r.Raw, "Content-Type", "application/json").Is(Decode[int](t, r.Expected["http_status"]))
		g.expectAsRecorded(p, r)
	})
}

func TestWompisRecordedTransactionsSettlePayments(t *testing.T) {
	t.Parallel()
	eachRecording(t, "wompi", "transaction", func(t *testing.T, r recording) {
		g, p := atWompi(t, r, dataOf(t, r))
		g.Get(CheckoutPath(p) + "/return?env=test&id=" + r.want("transaction_id")).Is(http.StatusOK)
		g.expectAsRecorded(p, r)
	})
}

func TestWompisRecordedErrorsFailARefund(t *testing.T) {
	t.Parallel()
	sale := recordingNamed(t, "wompi", "transaction-2020-card-with-fees")
	eachRecording(t, "wompi", "error", func(t *testing.T, r recording) {
		g, p := atWompi(t, sale, dataOf(t, sale))
		g.Sync(p)
		g.answer("POST ", Decode[int](t, r.Expected["http_status"]), r.Raw)
		g.Refund(p, Object{"amount": "1000"}).Is(http.StatusCreated).Has(`"status":"failed"`, r.want("code"))
	})
}
