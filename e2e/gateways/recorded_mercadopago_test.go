package gateways

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
)

var mercadoPagoSites = map[string][2]string{"BRL": {"BR", "MLB"}, "MXN": {"MX", "MLM"}, "COP": {"CO", "MCO"}, "PEN": {"PE", "MPE"}}

// atMercadoPago serves an account whose gateway knows one payment, under an id, and sends a buyer there.
func atMercadoPago(t *testing.T, r recording, id string) (*replay, view.Payment) {
	site := mercadoPagoSites[r.want("currency")]
	g := serveRecorded(t, fmt.Sprintf(`gateway = "mercadopago"
		mode = "test"
		country = %q
		access_token = "APP_USR-example"
		webhook_secret = "your_secret_key_here"`, site[0]))
	// Some were made with no reference.
	reference := cmp.Or(Decode[struct {
		Reference string `json:"external_reference"`
	}](t, []byte(r.Raw)).Reference, "ORDER-1")
	found := strings.NewReplacer(`"external_reference":null`, `"external_reference":"ORDER-1"`, `"id":`+r.want("payment_id"), `"id":`+id).Replace(r.Raw)
	g.answer("/users/me", http.StatusOK, `{"id":1000000001,"site_id":"`+site[1]+`","tags":["test_user"]}`)
	g.answer("/checkout/preferences", http.StatusCreated, `{"id":"1000000001-a","collector_id":1000000001,"init_point":"https://example.com/pay"}`)
	// The search lags, so only the message can lead to the payment.
	g.answer("/v1/payments/search", http.StatusOK, `{"paging":{"total":0},"results":[]}`)
	g.answer("/v1/payments/"+id+" ", http.StatusOK, found)
	g.answer("/v1/payments/"+id+"/refunds", http.StatusOK, `[]`)
	p := g.sell(reference, r.want("amount"), r.want("currency"))
	g.Hosted(p)
	return g, p
}

func (g *replay) announce(id string) {
	g.As("").Post("/notify/recorded?topic=payment&id="+id, `{"resource":"`+id+`","topic":"payment"}`).Is(http.StatusOK)
}

func TestMercadoPagosRecordedPaymentsSettle(t *testing.T) {
	t.Parallel()
	eachRecording(t, "mercadopago", "payment", func(t *testing.T, r recording) {
		g, p := atMercadoPago(t, r, r.want("payment_id"))
		g.announce(r.want("payment_id"))
		g.expectAsRecorded(p, r)
	})
}

func TestMercadoPagosRecordedWebhooksLeadToTheirPayment(t *testing.T) {
	t.Parallel()
	sale := recordingNamed(t, "mercadopago", "payment-2026-card")
	eachRecording(t, "mercadopago", "webhook", func(t *testing.T, r recording) {
		g, p := atMercadoPago(t, sale, cmp.Or(r.want("fetches_payment"), "1234567890"))
		var headers []string
		for name, value := range r.Headers {
			headers = append(headers, name, value)
		}
		g.As("").Post("/notify/recorded?"+r.Query, r.Raw, headers...).Is(Decode[int](t, r.Expected["http_status"]))
		if r.want("fetches_payment") != "" {
			g.Await(p, "paid")
			return
		}
		Equal(t, Summary(g.Sync(p)), "open")
		Equal(t, g.callsWith("/v1/payments/1234567890"), nil)
	})
}

func TestMercadoPagosRecordedRefundsAreReadRightly(t *testing.T) {
	t.Parallel()
	sale := recordingNamed(t, "mercadopago", "payment-2026-card")
	eachRecording(t, "mercadopago", "refund", func(t *testing.T, r recording) {
		id := fmt.Sprint(Decode[struct {
			ID int64 `json:"payment_id"`
		}](t, []byte(r.Raw)).ID)
		g, p := atMercadoPago(t, sale, id)
		g.announce(id)
		g.Await(p, "paid")
		g.answer("POST /v1/payments/", Decode[int](t, r.Expected["http_status"]), r.Raw)
		Equal(t, string(g.Refund(p, Object{"amount": r.want("amount")}).Refund().Status), r.want("refund_status"))
		Equal(t, strings.Contains(g.callsWith("POST /v1/payments/")[0], "X-Render-In-Process-Refunds: true"), true)
	})
}

func TestMercadoPagosRecordedErrorsAreNeverTakenForNoPayment(t *testing.T) {
	t.Parallel()
	sale := recordingNamed(t, "mercadopago", "payment-2026-card")
	eachRecording(t, "mercadopago", "error", func(t *testing.T, r recording) {
		g, p := atMercadoPago(t, sale, sale.want("payment_id"))
		g.answer("/v1/payments/", Decode[int](t, r.Expected["http_status"]), r.Raw)
		g.Post(PathOf(p)+"/sync", nil).Is(http.StatusBadGateway).Has(r.want("code"))
		g.Post("/v1/accounts/recorded/check", nil).Is(http.StatusBadGateway)
	})
}
