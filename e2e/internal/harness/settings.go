package harness

import (
	"github.com/recaudo/recaudo/sandbox"
)

// The keys and secrets in the settings. ShopKey may do anything, ReaderKey only reads, and ScopedKey has one account.
const (
	ShopKey       = "shop-key-0123456789abcdefghij"
	ReaderKey     = "reader-key-0123456789abcdefgh"
	ScopedKey     = "scoped-key-0123456789abcdefgh"
	WebhookSecret = "whsec_dGVzdC1zZWNyZXQtb2YtdGhpcnR5LXR3by1ieXRlcyE="
	LivePayUKey   = "aLiveKeyThatIsNotPublished"
	LiveLyraKey   = "9988776655443322"
)

// The accounts whose names end in -form have no API credentials.
const settingsText = `
listen = "127.0.0.1:0"
database = "${DATABASE}"
trusted_proxies = ["127.0.0.1"]
${TOP}

[[keys]]
name = "shop"
secret = "` + ShopKey + `"
[[keys]]
name = "reader"
secret = "` + ReaderKey + `"
read_only = true
[[keys]]
name = "scoped"
secret = "` + ScopedKey + `"
accounts = ["izipay-form"]

[[webhooks]]
url = "${SHOP}"
secret = "` + WebhookSecret + `"
${WEBHOOK}

[accounts.payu-form]
gateway = "payu"
mode = "test"
name = "Tienda <b>Uno</b>"
country = "CO"
merchant_id = 508029
account_id = 512321
api_key = "` + sandbox.PayUAPIKey + `"
tax_rate = 19
base_url = "${SANDBOX}"

[accounts.izipay-form]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
base_url = "${SANDBOX}"

[accounts.izipay]
gateway = "izipay"
mode = "test"
site_id = 12345678
key = "` + sandbox.LyraKey + `"
rest_password = "` + sandbox.LyraPassword + `"
query_interval = "1ms"
base_url = "${SANDBOX}"

[accounts.wompi]` + WompiSettings + `
refund_api = true

[accounts.mercadopago]
gateway = "mercadopago"
mode = "test"
country = "CO"
access_token = "` + sandbox.MercadoPagoColombiaToken + `"
webhook_secret = "` + sandbox.MercadoPagoWebhookSecret + `"
query_interval = "1ms"
base_url = "${SANDBOX}"

[accounts.payu]
` + PayUAPISettings + `
mode = "test"
country = "CO"
account_id = 512321
${ACCOUNTS}
`

// WompiSettings is the body of a Wompi account's table.
const WompiSettings = `
gateway = "wompi"
mode = "test"
public_key = "` + sandbox.WompiPublicKey + `"
private_key = "` + sandbox.WompiPrivateKey + `"
integrity_secret = "` + sandbox.WompiIntegritySecret + `"
events_secret = "` + sandbox.WompiEventsSecret + `"
query_interval = "1ms"
base_url = "${SANDBOX}"`

// PayUAPISettings is what PayU accounts with API credentials share.
const PayUAPISettings = `gateway = "payu"
merchant_id = 508029
api_key = "` + sandbox.PayUAPIKey + `"
api_login = "` + sandbox.PayUAPILogin + `"
allow_card_data = true
query_interval = "1ms"
base_url = "${SANDBOX}"`

const liveAccounts = `
[accounts.payu-live]
gateway = "payu"
mode = "live"
country = "CO"
merchant_id = 508029
account_id = 512321
api_key = "` + LivePayUKey + `"
base_url = "${SANDBOX}"

[accounts.izipay-live]
gateway = "izipay"
mode = "live"
site_id = 12345678
key = "` + LiveLyraKey + `"
base_url = "${SANDBOX}"
`
