package rehearsal

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/rehearse"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wompi"
)

var reportFile = flag.String("report", "testdata/simulated-payu.json", "the report that TestReplay plays")

// TestReplay is how a maintainer plays a merchant's report. By default it shows that one of format 1 still plays.
func TestReplay(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile(*reportFile)
	Must(t, err)
	replay(t, Decode[rehearse.Report](t, text))
}

// replay plays each scene to a new service, which must come to what the merchant's did.
func replay(t *testing.T, report rehearse.Report) {
	if len(report.Scenes) == 0 {
		t.Fatal("the report has no payment")
	}
	for _, scene := range report.Scenes {
		// No query shows a refund at Wompi. The service learned of it from the refund's own answer, which a report lacks.
		// Nor can a gateway's messages show that our call to it went unanswered.
		if scene.Name == "refund" && (report.Settings["gateway"] == "wompi" || slices.Contains(scene.Review, payment.FlagUnknownOutcome)) {
			continue
		}
		t.Run("replay "+scene.Name, func(t *testing.T) { replayScene(t, report, scene) })
	}
}

func replayScene(t *testing.T, report rehearse.Report, scene rehearse.Scene) {
	canned := &cannedGateway{calls: slices.Concat(scene.Calls, report.Check)}
	server := httptest.NewUnstartedServer(canned)
	settings := withSecrets(report, "http://"+server.Listener.Addr().String())
	account, err := app.Registry(time.Now).Open("replayed", settings)
	Must(t, err)
	canned.scrubber = rehearse.NewScrubber(account.Rehearsal.Public, strings.Clone)
	server.Start()
	t.Cleanup(server.Close)

	service := serve(t, settings)
	tax := Object{"amount": scene.Tax.Amount, "base": scene.Tax.Base}
	p := service.Create("replayed", Object{"gateway_reference": scene.Reference, "amount": scene.Amount, "currency": scene.Currency, "tax": tax})
	for _, n := range scene.Notifications {
		if n.Trust == "signed" {
			notify(service, p, settings, n).Is(http.StatusOK)
		}
	}
	if len(scene.Calls) > 0 {
		service.Sync(p)
	}
	// Lyra gives back a whole sale of the same day by canceling it, which is a refund only to the service that asked.
	if isLyra := settings["key"] != ""; isLyra && scene.Status == payment.Refunded {
		service.Await(p, "canceled")
		return
	}
	p = service.Await(p, Summary(view.Payment{Status: scene.Status, Review: scene.Review}))
	Equal(t, p.AmountRefunded, scene.AmountRefunded)
}

// withSecrets makes up those that the report leaves out.
func withSecrets(report rehearse.Report, gatewayURL string) gateway.Settings {
	settings := maps.Clone(report.Settings)
	mode := map[string]string{"test": "test", "live": "prod"}[settings["mode"]]
	forms, api := gateway.Settings{}, gateway.Settings{}
	switch settings["gateway"] {
	case "payu":
		forms["api_key"], api["api_login"] = LivePayUKey, "replayed"
	case "izipay", "lyra":
		forms["key"], api["rest_password"] = LiveLyraKey, mode+"password_replayed"
	case "wompi":
		forms = gateway.Settings{"private_key": "prv_" + mode + "_replayed", "integrity_secret": mode + "_integrity_replayed", "events_secret": mode + "_events_replayed"}
	case "mercadopago":
		forms = gateway.Settings{"access_token": "APP_USR-replayed", "webhook_secret": "replayed-secret"}
	}
	maps.Copy(settings, forms)
	if len(report.Check) > 0 {
		maps.Copy(settings, api)
	}
	if settings["proof"] == "address" {
		settings["allowed_addresses"] = "127.0.0.1"
	}
	settings["base_url"] = gatewayURL
	return settings
}

func serve(t *testing.T, account gateway.Settings) Client {
	lines := []string{`listen = "127.0.0.1:0"`, `public_url = "https://pagos.example.com"`, "database = '" + storetest.SQLite(t) + "'",
		"[[keys]]", `name = "shop"`, "secret = '" + ShopKey + "'", "[accounts.replayed]"}
	for name, value := range account {
		lines = append(lines, fmt.Sprintf("%q = %q", name, value))
	}
	return StartProcess(t, FolderWith(t, strings.Join(lines, "\n")), "serve").Client
}

// notify signs a notification again, with the made-up secrets.
func notify(service Client, p view.Payment, settings gateway.Settings, n rehearse.Notification) Response {
	t := service.T
	fields, _ := url.ParseQuery(n.Body)
	switch settings["gateway"] {
	case "payu":
		algorithm, err := payu.ParseAlgorithm(settings["algorithm"])
		Must(t, err)
		digest, err := payu.Account{MerchantID: settings["merchant_id"], APIKey: settings["api_key"], Algorithm: algorithm}.SignConfirmation(fields)
		Must(t, err)
		fields.Set("sign", digest)
	case "izipay", "lyra":
		algorithm, err := lyra.ParseAlgorithm(settings["algorithm"])
		Must(t, err)
		// A charge counts only under an id that this service drew.
		if drewIt := fields.Get("vads_trans_id") >= "a"; drewIt {
			fields.Set("vads_trans_id", service.Hosted(p).Fields["vads_trans_id"])
		}
		fields.Set("signature", lyra.Account{Key: settings["key"], Algorithm: algorithm}.Sign(fields))
	case "wompi":
		digest, err := wompi.Account{EventsSecret: settings["events_secret"]}.SignEvent([]byte(n.Body))
		Must(t, err)
		return service.Notify(p, strings.Replace(n.Body, `"checksum":"redacted"`, `"checksum":"`+digest+`"`, 1), "Content-Type", "application/json")
	case "mercadopago":
		query, _ := url.ParseQuery(n.Query)
		digest := mercadopago.Account{WebhookSecret: settings["webhook_secret"]}.SignNotification(mercadopago.Manifest{DataID: query.Get("data.id"), RequestID: "1", Timestamp: "1"})
		return service.Post("/notify/replayed?"+n.Query, n.Body, "X-Request-Id", "1", "X-Signature", "ts=1,v1="+digest)
	}
	return service.Notify(p, fields.Encode())
}

// cannedGateway answers a request that, once scrubbed, is one of the report's.
type cannedGateway struct {
	scrubber rehearse.Scrubber
	calls    []rehearse.Call
}

func (g *cannedGateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	query, request := g.scrubber.Form(r.URL.RawQuery), g.scrubber.JSON(body)
	for _, call := range g.calls {
		var recorded bytes.Buffer
		_ = json.Compact(&recorded, call.Request) // it was decoded as JSON
		if call.Method == r.Method && call.Path == r.URL.Path && call.Query == query && bytes.Equal(recorded.Bytes(), request) {
			w.Header().Set("Content-Type", "application/json")
			w.WriteHeader(call.Status)
			_, _ = w.Write(call.Answer)
			return
		}
	}
	http.Error(w, "the report has no such call", http.StatusServiceUnavailable)
}
