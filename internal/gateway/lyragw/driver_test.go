package lyragw

import (
	"fmt"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
)

func TestTheRESTPasswordDecidesProofsAndCapabilities(t *testing.T) {
	for _, c := range []struct {
		password, proofs, capabilities, unlocks string
		queryGap                                time.Duration
	}{
		{password, "[query signature address]",
			"[capture capture_delay direct_payments installment_plan payment_methods queries refunds remove_cards save_card_on_page subscriptions]", "", time.Minute},
		{"", "[signature address]", "[capture_delay installment_plan payment_methods save_card_on_page]", "rest_password", 0},
	} {
		port := newFixture(t, fields{"rest_password": c.password}).port
		equal(t, fmt.Sprint(port.Proofs), c.proofs)
		equal(t, fmt.Sprint(port.Capabilities()), c.capabilities)
		equal(t, port.Unlocks[gateway.CanSubscribe], c.unlocks)
		equal(t, port.QueryGap, c.queryGap)
		equal(t, fmt.Sprint(port.Senders), "[194.50.38.0/24]")
	}
}

func TestABadSettingIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		settings fields
		want     string
	}{
		"a live account":               {fields{"mode": "live", "rest_password": "prodpassword_example"}, ""},
		"a test password, live":        {fields{"mode": "live"}, "rest_password"},
		"a live password in tests":     {fields{"rest_password": "prodpassword_example"}, "rest_password"},
		"the published key in tests":   {fields{"key": "1122334455667788"}, ""},
		"the published key, live":      {fields{"mode": "live", "rest_password": "", "key": "1122334455667788"}, "key"},
		"the newer checkout's code":    {fields{"site_id": "7001002"}, "site_id"},
		"an unknown algorithm":         {fields{"algorithm": "md5"}, "algorithm"},
		"Lyra with a brand":            {fields{"gateway": "lyra", "brand": "systempay"}, ""},
		"Lyra with no brand":           {fields{"gateway": "lyra"}, "brand"},
		"Lyra with an unknown brand":   {fields{"gateway": "lyra", "brand": "acme"}, "brand"},
		"Izipay with another brand":    {fields{"brand": "payzen"}, "brand"},
		"a symbol in a method":         {fields{"payment_methods": "VISA,AM+EX"}, "payment_methods"},
		"an unknown type of a product": {fields{"product_type": "TOYS"}, "product_type"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Driver.Open(accountSetup(c.settings))
			equal(t, objection(err), c.want)
		})
	}
}
