package e2e

import (
	"github.com/recaudo/recaudo/sandbox"
)

const (
	shopKey       = "shop-key-0123456789abcdefghij"
	readerKey     = "reader-key-0123456789abcdefgh"
	scopedKey     = "scoped-key-0123456789abcdefgh"
	webhookSecret = "whsec_dGVzdC1zZWNyZXQtb2YtdGhpcnR5LXR3by1ieXRlcyE="
	livePayUKey   = "aLiveKeyThatIsNotPublished"
	liveLyraKey   = "9988776655443322"
)

// The accounts whose names end in -form have no API credentials.
const settingsText = `
listen = "127.0.0.1:0"
database = "${DATABASE}"
trusted_proxies = ["127.0.0.1"]
${TOP}

[[keys]]
name = "shop"
secret = "` + shopKey + `"
[[keys]]
name = "reader"
secret = "` + readerKey + `"
read_only = true
[[keys]]
name = "scoped"
secret = "` + scopedKey + `"
accounts = ["izipay-form"]

[[webhooks]]
url = "${SHOP}"
secret = "` + webhookSecret + `"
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

[accounts.wompi]` + wompiSettings + `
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
` + payuAPISettings + `
mode = "test"
country = "CO"
account_id = 512321
${ACCOUNTS}
`

const wompiSettings = `
gateway = "wompi"
mode = "test"
public_key = "` + sandbox.WompiPublicKey + `"
private_key = "` + sandbox.WompiPrivateKey + `"
integrity_secret = "` + sandbox.WompiIntegritySecret + `"
events_secret = "` + sandbox.WompiEventsSecret + `"
query_interval = "1ms"
base_url = "${SANDBOX}"`

const payuAPISettings = `gateway = "payu"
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
api_key = "` + livePayUKey + `"
base_url = "${SANDBOX}"

[accounts.izipay-live]
gateway = "izipay"
mode = "live"
site_id = 12345678
key = "` + liveLyraKey + `"
base_url = "${SANDBOX}"
`
