// Package payugw adapts PayU Latam to the gateway port.
package payugw

import (
	"cmp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

// Driver opens PayU accounts.
var Driver = gateway.Driver{
	Names:  []string{"payu"},
	Title:  "PayU",
	Fields: ownSettings,

	Open:      open,
	Statement: payu.Statement(),
	Schemes:   []gateway.Scheme{scheme{}},
	Sample:    sample,
}

type adapter struct {
	account payu.Account
	client  payu.Client
	country string
	rules   payu.Rules
	methods []payu.MethodInfo
	now     func() time.Time
	offered gateway.Cached[string]
	banks   gateway.Cached[gateway.Bank]
}

func open(setup gateway.Setup) (gateway.Port, error) {
	account, err := readAccount(setup)
	if err != nil {
		return gateway.Port{}, err
	}
	country := strings.ToUpper(setup.Settings["country"])
	rules, served := payu.CountryRules(country)
	a := &adapter{
		account: account, client: payu.Client{Account: account, HTTP: setup.HTTP}, country: country, rules: rules, methods: payu.Methods(country), now: setup.Now,
	}
	if !served {
		return gateway.Port{}, payment.Invalid("country", "must be AR, BR, CL, CO, MX, PA or PE, not %q", a.country)
	}
	port := gateway.Port{Page: a, Rehearsal: a.rehearsal(), Traits: gateway.Traits{
		Title: "PayU", Country: a.country, Currency: rules.Currency, Senders: account.NotificationAddresses(), AssumesTax: a.country == "CO",
		PageOptions: []gateway.Capability{gateway.CanLimitMethods}, NeedsRSA: true, PanelReturn: true,
	}}
	if port.CheckoutMethods, err = a.checkoutMethods(setup.Settings); err != nil {
		return gateway.Port{}, err
	}
	if account.APILogin == "" {
		port.Unlock("api_login", gateway.CanQuery, gateway.CanCharge, gateway.CanRefund, gateway.CanCapture, gateway.CanTokenize, gateway.CanRemoveCard)
	} else {
		port.Querier, port.Charger, port.Refunder, port.Capturer, port.Tokenizer, port.CardRemover = a, a, a, a, a, a
		port.Proofs = append(port.Proofs, gateway.ProofQuery)
	}
	if !setup.Live {
		// The buyer's browser is shown the same digest, so a signature alone is good only for tests.
		port.Proofs = append(port.Proofs, gateway.ProofSignature)
	}
	port.Proofs = append(port.Proofs, gateway.ProofAddress)
	return port, nil
}

func readAccount(setup gateway.Setup) (payu.Account, error) {
	settings := setup.Settings
	algorithm, err := payu.ParseAlgorithm(settings["algorithm"])
	if err != nil {
		return payu.Account{}, payment.Invalid("algorithm", "must be md5, sha1, sha256 or hmac-sha256, not %q", settings["algorithm"])
	}
	account := payu.Account{
		MerchantID: settings["merchant_id"], AccountID: settings["account_id"], APIKey: settings["api_key"], APILogin: settings["api_login"],
		Algorithm: algorithm, HMACSecret: settings["hmac_secret"], HMACName: settings["hmac_name"], Live: setup.Live, BaseURL: setup.BaseURL,
	}
	if setup.Live && payu.IsPublishedKey(account.APIKey) {
		return account, payment.Invalid("api_key", "is PayU's published sandbox key, with which anyone can sign; a live account needs its own")
	}
	if cmp.Or(account.HMACSecret, account.HMACName) != "" && algorithm != payu.HMACSHA256 {
		return account, payment.Invalid("algorithm", `must be "hmac-sha256" for hmac_secret and hmac_name to apply`)
	}
	return account, gateway.Rename(account.Validate(), map[string]string{"merchantId": "merchant_id", "accountId": "account_id"})
}
