package rehearsal

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/rehearse"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestARehearsalPassesOnEverySimulatorAndItsReportReplays(t *testing.T) {
	t.Parallel()
	// The simulator is what the points describe, so it confirms all that it is asked.
	notTried := map[string][]string{"payu": {"hmac_api", "hmac_name"}, "wompi": {"repeated_void"}}
	for _, account := range APIAccounts {
		t.Run(account, func(t *testing.T) {
			m := merchant{World: OnSQLite(t, Options{}), outcomes: asAsked}
			done := m.rehearse(account)
			done.Is(0).Has("from 127.0.0.1", "found no fault")
			steps := view.Each(done.report.Steps, func(s rehearse.Step) string { return strings.Split(s.Finding, ".")[0] + " " + string(s.Result) })
			slices.Sort(steps)
			Equal(t, steps, []string{
				"amount ok", "credentials ok", "decline ok", "form ok", "notification ok", "pending ok", "query ok", "refund ok",
				"service ok", "signature ok", "url ok", "webhook ok",
			})
			unconfirmed := done.verdicts()
			maps.DeleteFunc(unconfirmed, func(_, verdict string) bool { return verdict == "confirmed" })
			Equal(t, slices.Sorted(maps.Keys(unconfirmed)), notTried[account])
			done.reportText.Lacks(`"verdict": "different"`)

			payments := m.payments()
			Equal(t, len(payments), 3)
			for _, p := range payments {
				Equal(t, []any{p.Metadata[rehearse.Mark], p.Review}, []any{"true", []payment.Flag{}})
			}
			Equal(t, []payment.Status{payments[1].Status, payments[2].Status}, []payment.Status{payment.Canceled, payment.PartiallyRefunded})
			replay(t, done.report)
		})
	}
}

func TestARehearsalDoesWhatItCanWithoutAPICredentials(t *testing.T) {
	t.Parallel()
	for account, skipped := range map[string][]string{
		"payu-form": {"query.none", "refund.no_api", "pending.needs_query"}, "izipay-form": {"query.none", "refund.no_api"},
	} {
		t.Run(account, func(t *testing.T) {
			done := merchant{World: OnSQLite(t, Options{}), outcomes: asAsked}.rehearse(account)
			done.Is(0)
			Equal(t, done.findings(rehearse.Skipped), skipped)
			replay(t, done.report)
		})
	}
}

func TestARehearsalSpeaksSpanishAndLetsStepsBeSkipped(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: "[accounts.voids]" + WompiSettings})
	w.Sandbox.SetNotifyURL(sandbox.Wompi, w.URL+"/notify/voids")
	done := merchant{World: w, outcomes: saleOnly}.rehearse("voids", "--language", "es")
	done.Is(0).Has("Tarjeta 4242424242424242", "Se hizo un reembolso de $", "sin probar", "no encontró fallas").Lacks("The ")
	Equal(t, done.findings(rehearse.Skipped), []string{"refund.only_whole", "decline.skipped", "pending.skipped"})
	Equal(t, done.verdicts()["repeated_void"], "confirmed")
}

func TestAPointThatTheGatewayContradictsIsMarkedAndIsNoFault(t *testing.T) {
	w := OnSQLite(t, Options{Accounts: `algorithm = "hmac-sha256"`})
	w.Quirks(sandbox.QuirkNewestOnly, sandbox.QuirkConvertedValue, sandbox.QuirkRequiredFields, sandbox.QuirkInstantRefund)
	done := merchant{World: w, outcomes: saleOnly}.rehearse("payu")
	done.Is(0).Has("different   An order lists")
	for point, want := range map[string]string{
		"lists_all": "different", "usd_kept": "different", "pse_payer": "different", "pending_silent": "not_tried", "hmac_name": "confirmed", "hmac_api": "confirmed",
	} {
		Equal(t, point+" "+done.verdicts()[point], point+" "+want)
	}
}

func TestARehearsalFindsAnAccountThatWasAddedInTheConsole(t *testing.T) {
	w := OnSQLite(t, Options{Top: `encryption_key = "an-encryption-key-0123456789abcdefghij"` + "\n" + `sandbox_url = "${SANDBOX}"`})
	w.Post("/v1/accounts", Object{
		"id": "added", "gateway": "mercadopago", "mode": "test", "country": "PE",
		"access_token": sandbox.MercadoPagoPeruToken, "webhook_secret": sandbox.MercadoPagoWebhookSecret,
	}).Is(http.StatusCreated)
	m := merchant{World: w, outcomes: asAsked}
	m.rehearse("added").Is(0).Has("4009175332806176")
	m.rehearse("absent").Is(1).Has("there is no account absent", "payu-form")
}
