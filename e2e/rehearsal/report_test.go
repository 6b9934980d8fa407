package rehearsal

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var secrets = map[string][]string{
	"payu":        {sandbox.PayUAPIKey, sandbox.PayUAPILogin},
	"izipay":      {sandbox.LyraKey, sandbox.LyraPassword},
	"wompi":       {sandbox.WompiPrivateKey, sandbox.WompiIntegritySecret, sandbox.WompiEventsSecret},
	"mercadopago": {sandbox.MercadoPagoColombiaToken, sandbox.MercadoPagoWebhookSecret},
}

var checksum = regexp.MustCompile(`[0-9a-f]{64}`)

func TestAReportHasNoSecretCardOrBuyersData(t *testing.T) {
	t.Parallel()
	cards := map[string]string{"payu": "4037997623271984", "izipay": "4970100000000014", "wompi": "4242424242424242", "mercadopago": "4013540682746260"}
	for account, number := range cards {
		t.Run(account, func(t *testing.T) {
			// Every answer also gains members that no gateway is known to send, and a text that quotes the account's secrets.
			personal := `"holder_since":19870513,"contact":{"id":"ines.quintero@example.org","status":"Quintero"},`
			quoting := `"message":"` + strings.Join(secrets[account], " ") + " " + number + ` of ines.quintero@example.org, CC 52.318.904",`
			w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
				answer := c.Forward()
				if rest, isObject := strings.CutPrefix(answer, `{"`); isObject {
					return "{" + personal + quoting + `"` + rest
				}
				return answer
			})
			w.Quirks(sandbox.QuirkInstantRefund)
			m := merchant{World: w, outcomes: saleOnly, pay: func(p view.Payment, _ sandbox.Outcome) { typeCard(w, p, number) }}
			done := m.rehearse(account)
			done.Is(0)
			text, err := url.QueryUnescape(done.reportText.Body)
			Must(t, err)
			report := Response{T: t, Body: text}
			report.Has("holder_since", `"trust": "signed"`, m.payments()[2].GatewayReference)
			report.Lacks(secrets[account]...).Lacks(ShopKey, WebhookSecret, number, "Quintero", "QUINTERO", "example.org", "19870513", "52.318.904")
			report.Lacks(`"`+number[:6], "="+number[:6], "*"+number[12:], "X"+number[12:], `"`+number[12:]+`"`, "-"+number[12:]+`"`)
			for _, n := range w.Sandbox.Notifications() {
				fields, _ := url.ParseQuery(n.Body)
				report.Lacks(cmp.Or(fields.Get("sign"), fields.Get("signature"), checksum.FindString(n.Body), "v1="))
			}
		})
	}
}

func typeCard(w *World, p view.Payment, number string) {
	page := w.Open(p)
	paths := map[sandbox.Gateway]string{sandbox.PayU: "/ppp-web-gateway-payu/", sandbox.Izipay: "/vads-payment/", sandbox.Wompi: "/p/", sandbox.MercadoPago: "/checkout/v1/redirect/"}
	card := url.Values{"number": {number}, "holder": {"Inés Quintero"}, "expiry": {"05/40"}, "cvv": {"777"}}
	browser := Client{T: w.T, URL: w.Sandbox.URL()}
	_, err := browser.Try(http.MethodPost, paths[page.Gateway]+"checkout/"+page.ID, card.Encode(), "Content-Type", "application/x-www-form-urlencoded")
	Must(w.T, err)
}
