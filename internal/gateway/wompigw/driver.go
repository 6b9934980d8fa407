// Package wompigw adapts Wompi Colombia to the gateway port.
package wompigw

import (
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wompi"
)

// Driver opens Wompi accounts.
var Driver = gateway.Driver{
	Names:  []string{"wompi"},
	Title:  "Wompi",
	Fields: ownSettings,

	Unused:    []string{"proof", "allowed_addresses", "allow_card_data"},
	Open:      open,
	Statement: wompi.Statement(),
	Schemes:   []gateway.Scheme{checkoutScheme{}, eventScheme{}},
	Sample:    sample,
}

var keySettings = map[string]string{
	"public_key": "public_key", "private_key": "private_key", "integrity_secret": "integrity_secret", "events_secret": "events_secret",
}

type adapter struct {
	account   wompi.Account
	client    wompi.Client
	refundAPI bool
}

func open(setup gateway.Setup) (gateway.Port, error) {
	settings := setup.Settings
	account := wompi.Account{
		PublicKey: settings["public_key"], PrivateKey: settings["private_key"], IntegritySecret: settings["integrity_secret"],
		EventsSecret: settings["events_secret"], Live: setup.Live, BaseURL: setup.BaseURL,
	}
	if err := account.Validate(); err != nil {
		return gateway.Port{}, gateway.Rename(err, keySettings)
	}
	refundAPI, err := gateway.OneOf(settings, "refund_api", "false", "true")
	if err != nil {
		return gateway.Port{}, err
	}
	a := &adapter{account: account, client: wompi.Client{Account: account, HTTP: setup.HTTP}, refundAPI: refundAPI == "true"}
	// No message signs the reference, so only a query can prove anything.
	traits := gateway.Traits{Title: "Wompi", Country: "CO", Currency: money.COP, Proofs: []gateway.Proof{gateway.ProofQuery}}
	return gateway.Port{Traits: traits, Page: a, Querier: a, Refunder: a, Rehearsal: a.rehearsal()}, nil
}
