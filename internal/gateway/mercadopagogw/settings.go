package mercadopagogw

import (
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
)

var ownSettings = []gateway.Field{
	{
		Name: "country", Required: true, Fixed: true,
		Label: gateway.Label{English: "Country, such as CO", Spanish: "País, como CO"},
	},
	{
		Name: "access_token", Required: true, Secret: true,
		Label: gateway.Label{English: "Access token", Spanish: "Access token"},
	},
	{
		Name: "webhook_secret", Required: true, Secret: true, Signs: true,
		Label:         gateway.Label{English: "Webhook secret", Spanish: "Clave secreta de webhooks"},
		PreviousLabel: gateway.Label{English: "Previous webhook secret", Spanish: "Clave secreta de webhooks anterior"},
	},
}

var sample = gateway.Sample{
	ID: "mercadopago-pe", Country: "PE", Price: money.New(51_24, money.PEN),
	Settings: `country = "PE"
access_token = "APP_USR-sandbox-pe"
webhook_secret = "sandbox-webhook-secret"`,
}
