package gateways

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const noOrders = `{"code":"SUCCESS","error":null,"result":{"payload":null}}`

func atPayU(t *testing.T, r recording, country, more string) *replay {
	return serveRecorded(t, fmt.Sprintf("gateway = 'payu'\nmode = 'test'\ncountry = %q\naccount_id = 512321\nmerchant_id = %s\napi_key = %q\n%s",
		country, cmp.Or(r.want("merchant_id"), sandbox.PayUMerchantID), cmp.Or(r.want("api_key"), sandbox.PayUAPIKey), more))
}

func atPayUWithAPI(t *testing.T, country string) *replay {
	g := atPayU(t, recording{}, country, "api_login = 'example'\nallow_card_data = true")
	g.answer("ORDER_DETAIL", http.StatusOK, noOrders)
	return g
}

// signedSale serves an account with no API, and makes the payment that a signed message is about.
func signedSale(t *testing.T, r recording) (*replay, view.Payment) {
	g := atPayU(t, r, cmp.Or(map[string]string{"ARS": "AR"}[r.want("currency")], "CO"), "")
	return g, g.sell(r.want("reference"), r.want("value"), r.want("currency"))
}

func TestPayUsRecordedConfirmationsSettlePayments(t *testing.T) {
	t.Parallel()
	eachRecording(t, "payu", "confirmation", func(t *testing.T, r recording) {
		g, p := signedSale(t, r)
		if r.want("signature_valid") != "true" {
			g.Notify(p, r.Raw).Is(http.StatusForbidden)
			g.Expect(p, "open")
			return
		}
		g.Notify(p, r.Raw).Is(http.StatusOK)
		g.Notify(p, r.Raw).Is(http.StatusOK)
		p = g.Expect(p, map[string]string{"APPROVED": "paid", "DECLINED": "declined"}[r.want("state")])
		Equal(t, view.Each(p.Attempts, func(a view.Attempt) string { return string(a.Transaction) }), []string{r.want("transaction_id")})
	})
}

func TestPayUsRecordedReturnsAreShownAndPayNothing(t *testing.T) {
	t.Parallel()
	eachRecording(t, "payu", "response_url", func(t *testing.T, r recording) {
		g, p := signedSale(t, r)
		page := g.As("").Get("/return/recorded?" + strings.ReplaceAll(r.Raw, " ", "+"))
		if r.want("signature_valid") == "true" {
			page.Shows(map[string]string{"APPROVED": "confirming", "DECLINED": "declined"}[r.want("state")])
		} else {
			page.Is(http.StatusBadRequest)
		}
		g.Expect(p, "open")
	})
}

func TestPayUsRecordedRepliesSettleDirectCharges(t *testing.T) {
	t.Parallel()
	// A reply does not say what was asked for, so its name does. Any other is a card's.
	asked := map[string]string{
		"pse-pending": "CO COP pse redirect", "nequi-pending": "CO COP nequi wait", "breb-qr-pending": "CO COP bre_b qr",
		"bancolombia-button-pending": "CO COP bancolombia_button redirect", "efecty-pending": "CO COP efecty voucher",
		"spei-pending-mx": "MX MXN spei voucher", "cash-pending-mx": "MX MXN oxxo voucher", "cash-pending-ar": "AR ARS pagofacil voucher",
		"cash-pending-pe": "PE PEN pagoefectivo voucher", "boleto-pending-br": "BR BRL boleto voucher", "webpay-pending-cl": "CL CLP webpay redirect",
		"threeds-pending": "CO COP card redirect",
	}
	eachRecording(t, "payu", "payment_reply", func(t *testing.T, r recording) {
		words := strings.Fields(cmp.Or(asked[r.Name], "CO COP card none"))
		country, currency, method, step := words[0], words[1], words[2], words[3]
		g := atPayUWithAPI(t, country)
		g.answer("SUBMIT_TRANSACTION", http.StatusOK, r.Raw)
		request := Object{"method": method, "bank": "1022", "phone": "3001234567"}
		if method == "card" {
			request = ByCard()
		}
		p := g.sell("ORDER-1", cmp.Or(map[string]string{"COP": "65000"}[currency], "5000"), currency, WithDocument)
		p = g.Attempt(p, request).Is(http.StatusOK).Payment()
		next := cmp.Or(p.NextAction, &view.NextAction{Type: "none"})
		Equal(t, []string{Summary(p), string(p.Attempts[0].Transaction), string(next.Type)},
			[]string{map[string]string{"APPROVED": "paid", "DECLINED": "declined", "PENDING": "pending"}[r.want("state")], r.want("transaction_id"), step})
		if step == "voucher" {
			g.Get(CheckoutPath(p)).Shows("pending").Has(`id="code"`, `id="step"`, `id="deadline"`)
		}
	})
}

// paidAsRecorded has PayU answer with its published order, which may stand for a disputed one.
func paidAsRecorded(t *testing.T, changes ...string) (*replay, view.Payment) {
	change := strings.NewReplacer(changes...)
	g := atPayUWithAPI(t, "CO")
	g.answer("ORDER_DETAIL", http.StatusOK, change.Replace(recordingNamed(t, "payu", "order-by-reference").Raw))
	p := g.Sync(g.sell(change.Replace("HP14015317573744"), change.Replace("54600"), "COP"))
	Equal(t, Summary(p), "paid")
	return g, p
}

func TestPayUsRecordedRefundRepliesAreReadRightly(t *testing.T) {
	t.Parallel()
	refund := func(t *testing.T, r recording, want string) {
		g, p := paidAsRecorded(t)
		g.answer("SUBMIT_TRANSACTION", http.StatusOK, r.Raw)
		Equal(t, string(g.Refund(p, nil).Refund().Status), want)
		Equal(t, len(g.callsWith("SUBMIT_TRANSACTION")), 1)
	}
	eachRecording(t, "payu", "refund_reply", func(t *testing.T, r recording) {
		refund(t, r, map[string]string{"APPROVED": "succeeded", "PENDING": "pending"}[r.want("state")])
	})
	eachRecording(t, "payu", "error_reply", func(t *testing.T, r recording) { refund(t, r, "failed") })
}

func TestPayUsRecordedDisputesPromptAQuery(t *testing.T) {
	t.Parallel()
	eachRecording(t, "payu", "dispute_webhook", func(t *testing.T, r recording) {
		reference := Decode[struct{ Reference string }](t, []byte(r.Raw)).Reference
		g, p := paidAsRecorded(t, "HP14015317573744", reference, "54600", r.want("value"), "844427581", r.want("order_id"),
			"76b724ee-f8e3-4228-84ca-d9e0a9d5d2b7", r.want("transaction_id"))
		queries := len(g.callsWith("ORDER_DETAIL"))
		g.Notify(p, r.Raw, "Content-Type", "application/json").Is(http.StatusOK)
		// The message is unsigned, so it moves no money: the order still says that it is captured.
		Eventually(t, true, func() bool { return len(g.callsWith("ORDER_DETAIL")) > queries })
		Equal(t, g.Read(p).Status, "paid")
	})
}
