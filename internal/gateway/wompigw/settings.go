package wompigw

import (
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
)

var ownSettings = []gateway.Field{
	{
		Name: "public_key", Required: true,
		Label: gateway.Label{English: "Public key", Spanish: "Llave pública"},
	},
	{
		Name: "private_key", Required: true, Secret: true,
		Label: gateway.Label{English: "Private key", Spanish: "Llave privada"},
	},
	{
		Name: "integrity_secret", Required: true, Secret: true,
		Label: gateway.Label{English: "Integrity secret", Spanish: "Secreto de integridad"},
	},
	{
		Name: "events_secret", Required: true, Secret: true, Signs: true,
		Label:         gateway.Label{English: "Events secret", Spanish: "Secreto de eventos"},
		PreviousLabel: gateway.Label{English: "Previous events secret", Spanish: "Secreto de eventos anterior"},
	},
	{
		Name: "refund_api", Advanced: true,
		Label: gateway.Label{English: "Use the refunds API: true or false", Spanish: "Usar la API de reembolsos: true o false"},
	},
}

var sample = gateway.Sample{
	ID: "wompi-co", Country: "CO", Price: money.New(65000_00, money.COP), NotifiedFromPanel: true,
	Settings: `public_key = "pub_test_sandbox"
private_key = "prv_test_sandbox"
integrity_secret = "test_integrity_sandbox"
events_secret = "test_events_sandbox"
# refund_api = true                    # unconfirmed in production; without it, a card payment can only be voided`,
}
