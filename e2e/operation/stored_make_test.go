package operation

import (
	"encoding/json"
	"flag"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

var keepIn = flag.String("stored.keep", "", "a new folder, such as ../testdata/format-2, in which to keep this version's databases")

// TestThisVersionsDatabaseOpensWhole also makes what a release keeps, so that the way to make it cannot rot.
func TestThisVersionsDatabaseOpensWhole(t *testing.T) {
	slowtest.Skip(t, "fills every table")
	folder := *keepIn
	if folder == "" {
		folder = filepath.Join(t.TempDir(), "format")
	}
	Must(t, os.Mkdir(folder, 0o755))
	Everywhere(t, keptOptions, func(t *testing.T, w *World) {
		kept := fill(w)
		w.Stop(w.App)
		engine := storetest.EngineOf(w.Database)
		name := filepath.Join(folder, engine.Name)
		if store.IsPostgres(w.Database) {
			Must(t, os.WriteFile(name+".sql", Dump(t, w.Database), 0o644))
		} else {
			Must(t, store.Backup(t.Context(), w.Database, name+".db"))
			// What is kept stands for a database in use, and not for a restored one.
			storetest.Exec(t, name+".db", `DELETE FROM marks WHERE name = 'restored'`)
		}
		encoded, err := json.MarshalIndent(kept, "", " ")
		Must(t, err)
		Must(t, os.WriteFile(name+".json", encoded, 0o644))
		expectWhole(t, folder, engine.New(t))
	})
}

// fill puts rows into every table, at every gateway.
func fill(w *World) (kept keptState) {
	w.Post("/v1/accounts", NewAccount).Is(http.StatusCreated)
	kept.IssuedKey = Decode[struct{ Secret string }](w.T, []byte(w.Post("/v1/accounts/added/keys", Object{"name": "ERP"}).Body)).Secret
	kept.Cookie = w.SignIn(ShopKey).Cookie
	w.Post("/v1/cards", Object{"account": "payu", "customer": "7", "card": ByCard()["card"]}).Is(http.StatusCreated)
	kept.Created = w.Post("/v1/payments", Order("payu-form"), "Idempotency-Key", "kept").Is(http.StatusCreated).Body

	for _, account := range []string{"added", "izipay", "wompi", "mercadopago"} {
		p := w.Create(account, Object{"metadata": Object{"cart": "77 ñ"}, "items": []Object{{"name": "Café", "quantity": 2, "amount": "45"}}})
		w.Pay(p, sandbox.Decline, sandbox.Approve)
		w.Await(p, "paid")
		w.Post(PathOf(p)+"/refunds", nil, "Idempotency-Key", account).Is(http.StatusCreated)
	}
	_, first := w.Subscribe()
	w.Pay(first, sandbox.Approve)
	w.Await(first, "paid")
	w.Attempt(w.Create("payu", Object{"capture": "manual"}), ByCard()).Is(http.StatusOK)
	w.Attempt(w.Create("payu"), Object{"method": "efecty"}).Is(http.StatusOK)
	w.Post(PathOf(w.Create("izipay-form"))+"/cancel", nil).Is(http.StatusOK)

	wrong := w.Create("payu-form")
	w.Notify(wrong, Confirmation(w.T, wrong, "value", "1.00")+"&billing_city=Bogot\xe1").Is(http.StatusOK)
	w.Notify(wrong, Confirmation(w.T, wrong, "reference_sale", "stray")).Is(http.StatusOK)
	w.Notify(wrong, strings.Replace(Confirmation(w.T, wrong), "state_pol=4", "state_pol=6", 1)).Is(http.StatusForbidden)
	w.AnnounceUnknownPayment().Is(http.StatusOK)
	Must(w.T, w.Sandbox.Flush(w.T.Context()))
	settledAnswers(w)

	w.Shop.AnswerWith(func(view.Event) int { return http.StatusServiceUnavailable })
	untold := w.Create("payu-form")
	w.Pay(untold, sandbox.Approve)
	kept.Untold, kept.Answers, kept.At = untold.ID, settledAnswers(w), w.Sandbox.Now()
	return kept
}

// settledAnswers waits until the background work changes nothing more.
func settledAnswers(w *World) (answers map[string]json.RawMessage) {
	Eventually(w.T, true, func() bool {
		before, _ := json.Marshal(answersOf(w))
		time.Sleep(300 * time.Millisecond)
		answers = answersOf(w)
		after, _ := json.Marshal(answers)
		return string(before) == string(after) && !strings.Contains(string(after), `"tries":[]`)
	})
	return answers
}

// answersOf is all that a shop can read, by path.
func answersOf(w *World) map[string]json.RawMessage {
	answers := map[string]json.RawMessage{}
	read := func(path string) []struct{ ID string } {
		r := w.Get(path)
		answers[path] = json.RawMessage(r.Body)
		return ListOf[struct{ ID string }](r).Data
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
