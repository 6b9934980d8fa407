package api

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/sandbox"
)

func TestAnAddedAccountWorksAtOnceOnEveryNode(t *testing.T) {
	t.Parallel()
	w := NewWorld(t, storetest.Postgres(t), WithManaged)
	other := Client{T: t, URL: w.StartNode().URL, Key: ShopKey}
	w.Post("/v1/accounts", AccountWith("api_key", "not-the-key")).Is(http.StatusUnprocessableEntity).Has("credentials_refused").Lacks("not-the-key")
	w.Post("/v1/accounts", AccountWith("base_url", w.Sandbox.URL())).Refuses(http.StatusUnprocessableEntity, "base_url")
	w.Post("/v1/accounts", AccountWith("id", "payu")).Refuses(http.StatusConflict, "id")
	other.Get("/v1/accounts/added").Is(http.StatusNotFound)

	w.Post("/v1/accounts", NewAccount).Is(http.StatusCreated).Lacks(sandbox.PayUAPIKey)
	p := other.Create("added")
	checkout := w.Open(p)
	edit := func(changes Object) Response { return w.Do(http.MethodPatch, "/v1/accounts/added", changes) }
	edit(Object{"mode": "live"}).Refuses(http.StatusUnprocessableEntity, "mode")
	edit(Object{"account_id": 512323}).Refuses(http.StatusUnprocessableEntity, "account_id")
	edit(Object{"api_login": "", "api_key": "a-key-that-nobody-tried"}).Refuses(http.StatusUnprocessableEntity, "api_login")
	edit(Object{"disabled": true}).Is(http.StatusOK)
	other.Post("/v1/payments", Order("added")).Is(http.StatusConflict).Has("account_disabled")
	_, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
	Must(t, err)
	other.Await(p, "paid")

	edit(Object{"disabled": false, "public_url": "https://pagos.merchant.example/"}).Has(`"https://pagos.merchant.example/notify/added"`)
	Equal(t, strings.HasPrefix(other.Create("added").CheckoutURL, "https://pagos.merchant.example/pay/"), true)

	issue := func() Object {
		return Decode[Object](t, []byte(w.Post("/v1/accounts/added/keys", Object{"name": "ERP"}, "Idempotency-Key", "k").Is(http.StatusCreated).Body))
	}
	key, again := issue(), issue()
	Equal(t, []any{again["id"], again["secret"]}, []any{key["id"], nil})
	erp := other.As(key["secret"].(string))
	erp.Read(p)
	erp.Post("/v1/payments", Order("payu")).Is(http.StatusForbidden)
	session := other.SignIn(erp.Key)
	w.Do(http.MethodDelete, "/v1/accounts/added/keys/"+key["id"].(string), nil).Is(http.StatusOK)
	erp.Get(PathOf(p)).Is(http.StatusUnauthorized)
	session.Open("").Has(`name="key"`)
}

func TestAnAddedAccountsCredentialsAreStoredEncrypted(t *testing.T) {
	w := OnSQLite(t, WithManaged)
	w.Post("/v1/accounts", NewAccount, "Idempotency-Key", "a").Is(http.StatusCreated)
	secret := Decode[Object](t, []byte(w.Post("/v1/accounts/added/keys", Object{"name": "ERP"}, "Idempotency-Key", "k").Body))["secret"].(string)
	w.SignIn(secret)
	w.SignIn(ShopKey).Open("/accounts/added").Has("508029").Lacks(sandbox.PayUAPIKey, sandbox.PayUAPILogin, secret)
	files, _ := filepath.Glob(w.Database + "*")
	for _, file := range files {
		content, _ := os.ReadFile(file)
		for _, private := range []string{sandbox.PayUAPIKey, sandbox.PayUAPILogin, secret, ShopKey} {
			Equal(t, bytes.Contains(content, []byte(private)), false)
		}
	}

	w.Stop(w.App)
	fresh := strings.Replace(WithManaged.Top, EncryptionKey, "another-encryption-key-0123456789", 1)
	w.Options.Top = fresh
	Run(t, FolderWith(t, w.Settings()), nil, "serve").Is(1).Has("encryption_key")
	for _, top := range []string{fresh + "\nprevious_encryption_key = '" + EncryptionKey + "'", fresh} {
		w.Options.Top = top
		w.Restart()
		w.Post("/v1/accounts/added/check", nil).Is(http.StatusOK)
	}
}

func TestWompiAndMercadoPagoAccountsAreAddedInTheConsole(t *testing.T) {
	w := OnSQLite(t, WithManaged)
	o := w.SignIn(ShopKey)
	for name, fields := range map[string][]string{
		"wompi": {
			"private_key", sandbox.WompiPrivateKey, "public_key", sandbox.WompiPublicKey,
			"integrity_secret", sandbox.WompiIntegritySecret, "events_secret", sandbox.WompiEventsSecret,
		},
		"mercadopago": {"access_token", sandbox.MercadoPagoColombiaToken, "country", "CO", "webhook_secret", sandbox.MercadoPagoWebhookSecret},
	} {
		form, id := "/new-account?gateway="+name, "added-"+name
		o.Open(form).Has(`name="`+fields[0]+`"`, "Zona horaria").Lacks("allow_card_data", "allowed_addresses")
		others := append([]string{"id", id, "mode", "test", "gateway", name}, fields[2:]...)
		o.Send(form, append(others, fields[0], fields[1]+"x")...).Is(http.StatusUnprocessableEntity)
		o.Send(form, append(others, fields[:2]...)...).Is(http.StatusSeeOther)
		w.Get("/v1/accounts/" + id).Has(`"capabilities":["queries","refunds"]`)
		p := w.Create(id)
		w.PayUnnoticed(p)
		Equal(t, Summary(w.Sync(p)), "paid")
	}
}
