package e2e

import (
	"bytes"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/sandbox"
)

const encryptionKey = "an-encryption-key-0123456789"

var (
	withManaged = options{top: `encryption_key = "` + encryptionKey + `"` + "\n" + `sandbox_url = "${SANDBOX}"`}
	newAccount  = object{
		"id": "added", "gateway": "payu", "mode": "test", "country": "CO", "merchant_id": 508029, "account_id": "512321",
		"api_key": " " + sandbox.PayUAPIKey + "\n", "api_login": sandbox.PayUAPILogin, "allow_card_data": true,
	}
)

func accountWith(name string, value any) object {
	account := maps.Clone(newAccount)
	account[name] = value
	return account
}

func TestAnAddedAccountWorksAtOnceOnEveryNode(t *testing.T) {
	t.Parallel()
	w := newWorld(t, storetest.Postgres(t), withManaged)
	other := client{t, w.startNode().URL, shopKey}
	w.post("/v1/accounts", accountWith("api_key", "not-the-key")).is(http.StatusUnprocessableEntity).has("credentials_refused").lacks("not-the-key")
	w.post("/v1/accounts", accountWith("base_url", w.sandbox.URL())).refuses(http.StatusUnprocessableEntity, "base_url")
	w.post("/v1/accounts", accountWith("id", "payu")).refuses(http.StatusConflict, "id")
	other.get("/v1/accounts/added").is(http.StatusNotFound)

	w.post("/v1/accounts", newAccount).is(http.StatusCreated).lacks(sandbox.PayUAPIKey)
	p := other.create("added")
	checkout := w.open(p)
	edit := func(changes object) response { return w.do(http.MethodPatch, "/v1/accounts/added", changes) }
	edit(object{"mode": "live"}).refuses(http.StatusUnprocessableEntity, "mode")
	edit(object{"account_id": 512323}).refuses(http.StatusUnprocessableEntity, "account_id")
	edit(object{"api_login": "", "api_key": "a-key-that-nobody-tried"}).refuses(http.StatusUnprocessableEntity, "api_login")
	edit(object{"disabled": true}).is(http.StatusOK)
	other.post("/v1/payments", order("added")).is(http.StatusConflict).has("account_disabled")
	_, err := w.sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
	must(t, err)
	other.await(p, "paid")

	edit(object{"disabled": false, "public_url": "https://pagos.merchant.example/"}).has(`"https://pagos.merchant.example/notify/added"`)
	equal(t, strings.HasPrefix(other.create("added").CheckoutURL, "https://pagos.merchant.example/pay/"), true)

	issue := func() object {
		return decode[object](t, []byte(w.post("/v1/accounts/added/keys", object{"name": "ERP"}, "Idempotency-Key", "k").is(http.StatusCreated).body))
	}
	key, again := issue(), issue()
	equal(t, []any{again["id"], again["secret"]}, []any{key["id"], nil})
	erp := other.as(key["secret"].(string))
	erp.read(p)
	erp.post("/v1/payments", order("payu")).is(http.StatusForbidden)
	session := other.signIn(erp.key)
	w.do(http.MethodDelete, "/v1/accounts/added/keys/"+key["id"].(string), nil).is(http.StatusOK)
	erp.get(pathOf(p)).is(http.StatusUnauthorized)
	session.open("").has(`name="key"`)
}

func TestAnAddedAccountsCredentialsAreStoredEncrypted(t *testing.T) {
	w := onSQLite(t, withManaged)
	w.post("/v1/accounts", newAccount, "Idempotency-Key", "a").is(http.StatusCreated)
	secret := decode[object](t, []byte(w.post("/v1/accounts/added/keys", object{"name": "ERP"}, "Idempotency-Key", "k").body))["secret"].(string)
	w.signIn(secret)
	w.signIn(shopKey).open("/accounts/added").has("508029").lacks(sandbox.PayUAPIKey, sandbox.PayUAPILogin, secret)
	files, _ := filepath.Glob(w.database + "*")
	for _, file := range files {
		content, _ := os.ReadFile(file)
		for _, private := range []string{sandbox.PayUAPIKey, sandbox.PayUAPILogin, secret, shopKey} {
			equal(t, bytes.Contains(content, []byte(private)), false)
		}
	}

	w.stop(w.app)
	fresh := strings.Replace(withManaged.top, encryptionKey, "another-encryption-key-0123456789", 1)
	w.options.top = fresh
	run(t, folderWith(t, w.settings()), nil, "serve").is(1).has("encryption_key")
	for _, top := range []string{fresh + "\nprevious_encryption_key = '" + encryptionKey + "'", fresh} {
		w.options.top = top
		w.restart()
		w.post("/v1/accounts/added/check", nil).is(http.StatusOK)
	}
}

func TestWompiAndMercadoPagoAccountsAreAddedInTheConsole(t *testing.T) {
	w := onSQLite(t, withManaged)
	o := w.signIn(shopKey)
	for name, fields := range map[string][]string{
		"wompi": {
			"private_key", sandbox.WompiPrivateKey, "public_key", sandbox.WompiPublicKey,
			"integrity_secret", sandbox.WompiIntegritySecret, "events_secret", sandbox.WompiEventsSecret,
		},
		"mercadopago": {"access_token", sandbox.MercadoPagoColombiaToken, "country", "CO", "webhook_secret", sandbox.MercadoPagoWebhookSecret},
	} {
		form, id := "/new-account?gateway="+name, "added-"+name
		o.open(form).has(`name="`+fields[0]+`"`, "Zona horaria").lacks("allow_card_data", "allowed_addresses")
		others := append([]string{"id", id, "mode", "test", "gateway", name}, fields[2:]...)
		o.send(form, append(others, fields[0], fields[1]+"x")...).is(http.StatusUnprocessableEntity)
		o.send(form, append(others, fields[:2]...)...).is(http.StatusSeeOther)
		w.get("/v1/accounts/" + id).has(`"capabilities":["queries","refunds"]`)
		p := w.create(id)
		w.payUnnoticed(p)
		equal(t, summary(w.sync(p)), "paid")
	}
}
