package rehearsal

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/rehearse"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// withWrong has an account named "wrong", which is another of the world's with one text changed.
func withWrong(t *testing.T, account, right, wrong string) *World {
	t.Parallel()
	w := PrepareWorld(t, storetest.SQLite(t), Options{})
	_, table, _ := strings.Cut(w.Settings(), "[accounts."+account+"]")
	table, _, _ = strings.Cut(table, "[accounts.")
	w.Options.Accounts = "[accounts.wrong]" + strings.Replace(table, right, wrong, 1)
	w.URL = w.StartNode().URL
	w.Sandbox.SetNotifyURL(sandbox.Wompi, w.URL+"/notify/wrong")
	return w
}

func TestARehearsalCatchesEveryWrongKeyAndNamesItsSetting(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ account, setting, right, fault string }{
		{"payu", "api_key", sandbox.PayUAPIKey, "credentials.refused"},
		{"payu", "api_login", sandbox.PayUAPILogin, "credentials.refused"},
		{"payu-form", "api_key", sandbox.PayUAPIKey, "form.refused"},
		{"izipay", "key", sandbox.LyraKey, "form.refused"},
		{"izipay", "rest_password", sandbox.LyraPassword, "credentials.refused"},
		{"wompi", "private_key", sandbox.WompiPrivateKey, "credentials.refused"},
		{"wompi", "public_key", sandbox.WompiPublicKey, "form.refused"},
		{"wompi", "integrity_secret", sandbox.WompiIntegritySecret, "form.refused"},
		{"wompi", "events_secret", sandbox.WompiEventsSecret, "signature.wrong"},
		{"mercadopago", "access_token", sandbox.MercadoPagoColombiaToken, "credentials.refused"},
		{"mercadopago", "webhook_secret", sandbox.MercadoPagoWebhookSecret, "signature.wrong"},
	} {
		t.Run(c.account+"/"+c.setting, func(t *testing.T) {
			wrong := c.right[:len(c.right)-1] + "0"
			done := merchant{World: withWrong(t, c.account, c.right, wrong), outcomes: saleOnly}.rehearse("wrong").fails(c.fault)
			done.Has(c.setting)
			if c.setting != "public_key" {
				done.Lacks(wrong)
				done.reportText.Lacks(wrong)
			}
		})
	}
}

func TestARehearsalCatchesAnUnreachableNotificationURL(t *testing.T) {
	elsewhere := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(elsewhere.Close)
	w := OnSQLite(t, Options{Top: `public_url = "` + elsewhere.URL + `"`})
	done := merchant{World: w, outcomes: saleOnly}.rehearse("izipay", "--wait", "8s").fails("notification.unreachable")
	done.Has(elsewhere.URL+"/notify/izipay", "public_url", w.URL+"/pay/", "A query agrees")
	Equal(t, done.verdicts()["edit_silent"], "not_tried")
}

func TestARehearsalCatchesAGatewayThatHasNoNotificationURL(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Sandbox.SetNotifyURL(sandbox.Wompi, "")
	merchant{World: w, outcomes: saleOnly}.rehearse("wompi", "--wait", "8s").fails("notification.none").Has("events URL in its dashboard")
}

func TestARehearsalCatchesPSP100BeforeAnyPayment(t *testing.T) {
	m := merchant{World: OnSQLite(t, Options{})}
	m.Quirks(sandbox.QuirkQueriesRefused)
	m.rehearse("izipay").fails("credentials.barred").Has("PSP_100", "WS_REST_GET")
	Equal(t, len(m.payments()), 0)
}

func TestARehearsalCatchesVATAddedOnTop(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkTaxAdded)
	done := merchant{World: w, outcomes: saleOnly}.rehearse("mercadopago").fails("amount.tax_added")
	done.Has("22,000", "21,000")
	Equal(t, done.verdicts()["vat_included"], "different")
}

func TestARehearsalCatchesATaxThatTheGatewayReplacedOrDropped(t *testing.T) {
	t.Parallel()
	for tax, shown := range map[string]string{"3352.94": "tax of COP 3,352.94", "0.00": "tax of COP 0,"} {
		t.Run(tax, func(t *testing.T) {
			w := ProxiedWorld(t, Options{}, func(c *ProxiedCall) string {
				return Replace(c.Forward(), `"TX_TAX":\{"currency":"COP","value":1000.00`, `"TX_TAX":{"currency":"COP","value":`+tax)
			})
			w.Quirks(sandbox.QuirkInstantRefund)
			done := merchant{World: w, outcomes: saleOnly}.rehearse("payu").fails("amount.tax_differs")
			done.Body = strings.ReplaceAll(done.Body, "\u00a0", " ")
			done.Has(shown)
		})
	}
}

func TestADeclinedTrysNotificationDoesNotPassForTheSales(t *testing.T) {
	m := merchant{World: OnSQLite(t, Options{}), outcomes: saleOnly}
	m.pay = func(p view.Payment, _ sandbox.Outcome) {
		m.Pay(p, sandbox.Decline)
		m.Await(p, "declined")
		m.Sandbox.SetNotifyURL(sandbox.Wompi, "")
		m.Pay(p, sandbox.Approve)
	}
	m.rehearse("wompi", "--wait", "8s").fails("notification.none")
}

func TestARehearsalBlamesAFailingQueryAndNotAKey(t *testing.T) {
	m := merchant{World: OnSQLite(t, Options{}), outcomes: saleOnly}
	m.pay = func(p view.Payment, outcome sandbox.Outcome) {
		Must(t, m.Sandbox.AddFault(sandbox.Fault{Calls: sandbox.CallQuery, Type: sandbox.FaultServerError, Times: -1}))
		m.Pay(p, outcome)
	}
	m.rehearse("payu").fails("query.failed").Has("The notification came")
}

func TestARehearsalNamesAServiceThatStopsMidway(t *testing.T) {
	t.Parallel()
	for turn, outcome := range asAsked {
		t.Run(string(outcome), func(t *testing.T) {
			m := merchant{World: OnSQLite(t, Options{}), outcomes: asAsked[:turn+1]}
			service, err := url.Parse(m.URL)
			Must(t, err)
			front := httptest.NewServer(httputil.NewSingleHostReverseProxy(service))
			t.Cleanup(front.Close)
			m.pay = func(p view.Payment, asked sandbox.Outcome) {
				if asked == outcome {
					front.Close()
				}
				m.Pay(p, asked)
			}
			m.rehearse("wompi", "--url", front.URL, "--wait", "6s").fails("service.lost")
		})
	}
}

func TestARehearsalNoticesAKeyThatWasChangedWithoutARestart(t *testing.T) {
	t.Parallel()
	const old = "test_events_old"
	for account, secret := range map[string]string{"wompi": sandbox.WompiEventsSecret, "mercadopago": sandbox.MercadoPagoWebhookSecret} {
		t.Run(account, func(t *testing.T) {
			m := merchant{World: withWrong(t, account, secret, old), outcomes: saleOnly}
			m.settings = strings.ReplaceAll(m.Settings(), old, secret)
			m.rehearse("wrong").fails("signature.stale").Has("Restart")

			m.Sandbox.SetNotifyURL(sandbox.Wompi, m.URL+"/notify/wompi")
			m.settings = strings.ReplaceAll(m.Settings(), secret, old)
			Equal(t, m.rehearse(account).findings(rehearse.Warning), []string{"signature.settings_differ"})
		})
	}
}
func TestARehearsalCatchesAShopThatRefusesAndARefundThatFails(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Shop.AnswerWith(func(view.Event) int { return http.StatusNotFound })
	w.Quirks(sandbox.QuirkRefundDeclined)
	merchant{World: w, outcomes: saleOnly}.rehearse("payu").fails("webhook.refused", "refund.declined").Has("answered 404", "recaudo_rehearsal")
}

func TestARehearsalSaysWhatDidNotHappenInTimeAndLeavesNoOpenLink(t *testing.T) {
	m := merchant{World: OnSQLite(t, Options{})}
	m.rehearse("wompi", "--wait", "1s").fails("form.unpaid").Has("--wait", "integrity_secret")
	Equal(t, Summary(m.payments()[0]), "canceled")

	m.outcomes = []sandbox.Outcome{sandbox.Approve, sandbox.Approve}
	m.rehearse("mercadopago", "--wait", "8s").fails("decline.paid", "pending.unseen")
}

func TestARehearsalCatchesAServiceThatIsDownOrHasOlderSettings(t *testing.T) {
	m := merchant{World: withWrong(t, "wompi", sandbox.WompiPrivateKey, "prv_test_old")}
	m.settings = strings.ReplaceAll(m.Settings(), "prv_test_old", sandbox.WompiPrivateKey)
	m.rehearse("wrong").fails("credentials.stale").Has("Restart")
	m.settings = strings.ReplaceAll(m.Settings(), "accounts.wrong", "accounts.new")
	m.rehearse("new").fails("service.stale")
	m.rehearse("wompi", "--url", m.Sandbox.URL()+"/elsewhere").fails("service.down")
}
