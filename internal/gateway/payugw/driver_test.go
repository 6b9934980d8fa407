package payugw

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

func TestSettingsDecideProofsAndCapabilities(t *testing.T) {
	const all, pageOnly = "[capture direct_payments payment_methods queries refunds remove_cards save_cards]", "[payment_methods]"
	for name, c := range map[string]struct {
		settings             fields
		proofs, capabilities string
	}{
		"test":                  {nil, "[query signature address]", all},
		"live":                  {fields{"mode": "live"}, "[query address]", all},
		"test, without a login": {fields{"api_login": ""}, "[signature address]", pageOnly},
		"live, without a login": {fields{"mode": "live", "api_login": ""}, "[address]", pageOnly},
	} {
		t.Run(name, func(t *testing.T) {
			port := newFixture(t, c.settings).port
			equal(t, fmt.Sprint(port.Proofs), c.proofs)
			equal(t, fmt.Sprint(port.Capabilities()), c.capabilities)
			equal(t, port.Unlocks[gateway.CanRefund] == "api_login", c.capabilities == pageOnly)
		})
	}
}

func TestABadSettingIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		settings fields
		want     string
	}{
		"a country in lower case":      {fields{"country": "pe"}, ""},
		"a country that is not served": {fields{"country": "UY"}, "country"},
		"letters in the merchant":      {fields{"merchant_id": "shop"}, "merchant_id"},
		"letters in the account":       {fields{"account_id": "main"}, "account_id"},
		"an unknown algorithm":         {fields{"algorithm": "sha512"}, "algorithm"},
		"an HMAC secret with HMAC":     {fields{"hmac_secret": "secret", "algorithm": "hmac-sha256"}, ""},
		"an HMAC secret with MD5":      {fields{"hmac_secret": "secret"}, "algorithm"},
		"the published key in tests":   {fields{"api_key": "4Vj8eK4rloUd272L48hsrarnUA"}, ""},
		"the published key, live":      {fields{"api_key": "4Vj8eK4rloUd272L48hsrarnUA", "mode": "live"}, "api_key"},
		"another country's method":     {fields{"checkout_methods": "pse,pix"}, "checkout_methods"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Driver.Open(accountSetup(c.settings))
			equal(t, objection(err), c.want)
		})
	}
}

func TestCheckoutMethodsLimitOurPage(t *testing.T) {
	for setting, want := range map[string][]payment.Method{"": nil, "PSE, nequi": {"pse", "nequi"}, "hosted": {"hosted"}} {
		if got := newFixture(t, fields{"checkout_methods": setting}).port.CheckoutMethods; !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %#v, want %#v", setting, got, want)
		}
	}
}
