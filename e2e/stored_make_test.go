package e2e

import (
	"encoding/json"
	"flag"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var keepIn = flag.String("stored.keep", "", "a new folder, such as testdata/format-2, in which to keep this version's databases")

// TestThisVersionsDatabaseOpensWhole also makes what a release keeps, so that the way to make it cannot rot.
func TestThisVersionsDatabaseOpensWhole(t *testing.T) {
	folder := *keepIn
	if folder == "" {
		folder = filepath.Join(t.TempDir(), "format")
	}
	must(t, os.Mkdir(folder, 0o755))
	everywhere(t, keptOptions, func(t *testing.T, w *world) {
		kept := w.fill()
		w.stop(w.app)
		engine := storetest.EngineOf(w.database)
		name := filepath.Join(folder, engine.Name)
		if store.IsPostgres(w.database) {
			must(t, os.WriteFile(name+".sql", dump(t, w.database), 0o644))
		} else {
			must(t, store.Backup(t.Context(), w.database, name+".db"))
			// What is kept stands for a database in use, and not for a restored one.
			storetest.Exec(t, name+".db", `DELETE FROM marks WHERE name = 'restored'`)
		}
		encoded, err := json.MarshalIndent(kept, "", " ")
		must(t, err)
		must(t, os.WriteFile(name+".json", encoded, 0o644))
		expectWhole(t, folder, engine.New(t))
	})
}

// fill puts rows into every table, at every gateway.
func (w *world) fill() (kept keptState) {
	w.post("/v1/accounts", newAccount).is(http.StatusCreated)
	kept.IssuedKey = decode[struct{ Secret string }](w.t, []byte(w.post("/v1/accounts/added/keys", object{"name": "ERP"}).body)).Secret
	kept.Cookie = w.signIn(shopKey).cookie
	w.post("/v1/cards", object{"account": "payu", "customer": "7", "card": byCard()["card"]}).is(http.StatusCreated)
	kept.Created = w.post("/v1/payments", order("payu-form"), "Idempotency-Key", "kept").is(http.StatusCreated).body

	for _, account := range []string{"added", "izipay", "wompi", "mercadopago"} {
		p := w.create(account, object{"metadata": object{"cart": "77 ñ"}, "items": []object{{"name": "Café", "quantity": 2, "amount": "45"}}})
		w.pay(p, sandbox.Decline, sandbox.Approve)
		w.await(p, "paid")
		w.post(pathOf(p)+"/refunds", nil, "Idempotency-Key", account).is(http.StatusCreated)
	}
	_, first := w.subscribe()
	w.pay(first, sandbox.Approve)
	w.await(first, "paid")
	w.attempt(w.create("payu", object{"capture": "manual"}), byCard()).is(http.StatusOK)
	w.attempt(w.create("payu"), object{"method": "efecty"}).is(http.StatusOK)
	w.post(pathOf(w.create("izipay-form"))+"/cancel", nil).is(http.StatusOK)

	wrong := w.create("payu-form")
	w.notify(wrong, confirmation(w.t, wrong, "value", "1.00")+"&billing_city=Bogot\xe1").is(http.StatusOK)
	w.notify(wrong, confirmation(w.t, wrong, "reference_sale", "stray")).is(http.StatusOK)
	w.notify(wrong, strings.Replace(confirmation(w.t, wrong), "state_pol=4", "state_pol=6", 1)).is(http.StatusForbidden)
	w.announceUnknownPayment().is(http.StatusOK)
	must(w.t, w.sandbox.Flush(w.t.Context()))
	w.settledAnswers()

	w.shop.answerWith(func(view.Event) int { return http.StatusServiceUnavailable })
	untold := w.create("payu-form")
	w.pay(untold, sandbox.Approve)
	kept.Untold, kept.Answers, kept.At = untold.ID, w.settledAnswers(), w.sandbox.Now()
	return kept
}

// settledAnswers waits until the background work changes nothing more.
func (w *world) settledAnswers() (answers map[string]json.RawMessage) {
	eventually(w.t, true, func() bool {
		before, _ := json.Marshal(w.answers())
		time.Sleep(300 * time.Millisecond)
		answers = w.answers()
		after, _ := json.Marshal(answers)
		return string(before) == string(after) && !strings.Contains(string(after), `"tries":[]`)
	})
	return answers
}

// answers is all that a shop can read, by path.
func (w *world) answers() map[string]json.RawMessage {
	answers := map[string]json.RawMessage{}
	read := func(path string) []struct{ ID string } {
		r := w.get(path)
		answers[path] = json.RawMessage(r.body)
		return listOf[struct{ ID string }](r).Data
	}
	for _, list := range []string{"notifications?limit=100", "notifications?outcome=refused", "cards", "subscriptions", "accounts/added/keys",
		"payments?search=ana@example.com&limit=2", "payments?needs_review=true"} {
		read("/v1/" + list)
	}
	for _, p := range read("/v1/payments?limit=100") {
		read("/v1/payments/" + p.ID + "/activity")
	}
	for _, event := range read("/v1/events?limit=100") {
		read("/v1/events/" + event.ID + "/deliveries")
	}
	return answers
}

// dump gives SQL that makes the database again in whichever schema is current.
func dump(t *testing.T, database string) []byte {
	address, err := url.Parse(database)
	must(t, err)
	query := address.Query()
	schema := query.Get("search_path")
	query.Del("search_path")
	address.RawQuery = query.Encode()
	program, _ := exec.LookPath("pg_dump")
	script, err := exec.Command(storetest.Need(t, "pg_dump", program), "--inserts", "--no-owner", "--no-privileges", "--schema", schema, address.String()).Output()
	must(t, err)
	noise := regexp.MustCompile(`(?m)^(--.*|SET .*;|\\(un)?restrict .*|SELECT pg_catalog.set_config.*|CREATE SCHEMA .*|)\n|` + schema + `\.`)
	return noise.ReplaceAll(script, nil)
}
