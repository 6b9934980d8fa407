package app_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
)

const settings = `# Configuración
public_url = "https://pagos.example.com/"

[[keys]]
name = "shop"
secret = "${KEY}"

[[webhooks]]
url = "https://shop.example.com/hooks"
secret = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"

[accounts.izipay-pe]
gateway = "izipay"
mode = "live"
site_id = "87654321"
key = "9988776655443322"

[accounts.payu-co]
gateway = "payu"
mode = "live"
name = "Café"
country = "CO"
merchant_id = "508029"
account_id = "512321"
api_key = "s3cretOfOurOwn"
`

func load(text string) (*config.Config, error) {
	c, err := config.Parse([]byte(text), "", func(name string) (string, bool) {
		return map[string]string{"KEY": "0123456789abcdefghijklmnop\n"}[name], name == "KEY"
	})
	if err == nil {
		_, err = app.OpenAccounts(c, app.Registry(time.Now))
	}
	return c, err
}

func TestSettingsMeanTheSameHoweverTheyWereSaved(t *testing.T) {
	want, err := load(settings)
	if err != nil || want.PublicURL != "https://pagos.example.com" || want.Keys[0].Secrets[0] != "0123456789abcdefghijklmnop" {
		t.Fatal(want, err)
	}
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(settings)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(settings)
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + settings, "UTF-16": little, "UTF-16 without a mark": big,
		"CRLF":         strings.ReplaceAll(settings, "\n", "\r\n"),
		"Windows-1252": strings.NewReplacer("é", "\xe9", "ó", "\xf3").Replace(settings),
		"bare ids":     strings.NewReplacer(`"508029"`, "508029", `"87654321"`, "87654321", `"9988776655443322"`, "9988776655443322").Replace(settings),
		"pasted key":   strings.Replace(settings, "s3cretOfOurOwn", " \u00a0s3cretOfOurOwn\u200b ", 1),
	} {
		if got, err := load(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestBadSettingsNameTheKeyAndNoSecret(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"public_url", "public_ulr", "public_ulr: unknown key"},
		{`public_url = "https://pagos.example.com/"`, "", "public_url: is required"},
		{`"https://pagos.example.com/"`, `"pagos.example.com"`, "public_url: must be a URL"},
		{"# Conf", "trusted_proxies = ['0.0.0.0/0'] #", "trusted_proxies: must not cover"},
		{"# Conf", "reconcile_after = 7 #", "reconcile_after: must be a length of time"},
		{"# Conf", "database = 'mysql://x' #", "database: must be"},
		{"${KEY}", "${NO_KEY}", "keys[1].secret: the environment variable NO_KEY is not set"},
		{"${KEY}", "s3cret", "keys[1].secret: must have at least 24"},
		{`name = "shop"`, "name = 'shop'\naccounts = ['payu']", "keys[1].accounts: there is no [accounts.payu]"},
		{`name = "shop"`, "name = 'shop'\naccounts = []", "keys[1].accounts: is empty"},
		{"[[webhooks]]", "[webhooks]", "webhooks: must be written [[webhooks]]"},
		{"[[webhooks]]", "[[webhooks]]\nevents = ['payment.payed']", `webhooks[1].events: "payment.payed"`},
		{"whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "s3cret!", "webhooks[1].secret: must be whsec_"},
		{`"s3cretOfOurOwn"`, `s3cretOfOurOwn`, "line 25"},
		{"api_key", "apikey", "accounts.payu-co.apikey: is not a setting"},
		{"s3cretOfOurOwn", "4Vj8eK4rloUd272L48hsrarnUA", "accounts.payu-co.api_key: is PayU's published"},
		{`country = "CO"`, "country = 'CO'\nproof = 'signature'", "accounts.payu-co.proof: must be"},
		{`country = "CO"`, "country = 'CO'\nallowed_addresses = ['payu.com']", "accounts.payu-co.allowed_addresses"},
		{`country = "CO"`, "country = 'CO'\nhmac_secret = 's3cret'", "accounts.payu-co.algorithm"},
		{`"508029"`, `"abc"`, "accounts.payu-co.merchant_id: must be"},
		{`gateway = "payu"`, `gateway = "paypal"`, "accounts.payu-co.gateway: must be one of"},
		{"9988776655443322", "1122334455667788", "accounts.izipay-pe.key: is a published"},
		{`gateway = "izipay"`, `gateway = "lyra"`, "accounts.izipay-pe.brand: is required"},
		{`mode = "live"`, `mode = "prod"`, `accounts.izipay-pe.mode: must be "test" or "live"`},
	} {
		_, err := load(strings.Replace(settings, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}

func FuzzSettingsLoadOrFailWithACause(f *testing.F) {
	f.Add(settings)
	f.Add("keys = [1]\naccounts = 3\nlisten = [[]]")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := load(text); err == nil && c.Database == "" || err != nil && err.Error() == "" {
			t.Fatalf("%+v, %v", c, err)
		}
	})
}
