package harness

import (
	"fmt"
	"maps"
	"net/http"

	"github.com/recaudo/recaudo/sandbox"
)

// EncryptionKey seals the credentials of the accounts that WithManaged lets a test add.
const EncryptionKey = "an-encryption-key-0123456789"

// WithManaged lets accounts be added through the API and the console.
var WithManaged = Options{Top: `encryption_key = "` + EncryptionKey + `"` + "\n" + `sandbox_url = "${SANDBOX}"`}

// NewAccount is the request that adds a PayU account named "added".
var NewAccount = Object{
	"id": "added", "gateway": "payu", "mode": "test", "country": "CO", "merchant_id": 508029, "account_id": "512321",
	"api_key": " " + sandbox.PayUAPIKey + "\n", "api_login": sandbox.PayUAPILogin, "allow_card_data": true,
}

// AccountWith is NewAccount with one member changed.
func AccountWith(name string, value any) Object {
	account := maps.Clone(NewAccount)
	account[name] = value
	return account
}

// IzipayWithoutQueries has a password for refunds, and proves its payments by their signatures.
const IzipayWithoutQueries = `
[accounts.izipay-signed]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
rest_password = "` + sandbox.LyraPassword + `"
proof = "signature"
base_url = "${SANDBOX}"
`

// Strictly refuses the requests that are otherwise only logged as likely mistakes.
var Strictly = Options{Top: "strict_requests = true"}

// CountryAccount gives the settings of a PayU account named after its country, such as "payu-MX".
func CountryAccount(country string, id int) string {
	return fmt.Sprintf("\n[accounts.payu-%s]\n%s\nmode = 'test'\ncountry = %[1]q\naccount_id = %[3]d\n", country, PayUAPISettings, id)
}

// WithCountries adds a PayU account for each country but Colombia.
var WithCountries = Options{Accounts: CountryAccount("AR", 512322) + CountryAccount("PE", 512323) + CountryAccount("MX", 512324) +
	CountryAccount("CL", 512325) + CountryAccount("PA", 512326) + CountryAccount("BR", 512327)}

// InMexico adds the account "payu-MX".
var InMexico = Options{Accounts: CountryAccount("MX", 512324)}

// APIAccounts has an account of each gateway, with all its credentials.
var APIAccounts = []string{"payu", "izipay", "wompi", "mercadopago"}

// FormAccounts have no API credentials, so only a signature proves their payments.
var FormAccounts = []string{"payu-form", "izipay-form"}

// WithLive adds the accounts "payu-live" and "izipay-live".
var WithLive = Options{Top: `public_url = "https://pagos.example.com"`, Accounts: liveAccounts}

// IssueKey makes an API key for one account, and gives a client that holds it.
func (w *World) IssueKey(account string) (id string, holder Client) {
	key := Decode[struct{ ID, Secret string }](w.T, []byte(w.Post("/v1/accounts/"+account+"/keys", Object{"name": "shop"}).Is(http.StatusCreated).Body))
	return key.ID, w.As(key.Secret)
}
