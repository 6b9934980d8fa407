package payugw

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
		Name: "merchant_id", Required: true, Fixed: true,
		Label: gateway.Label{English: "Merchant ID", Spanish: "Merchant ID"},
	},
	{
		Name: "account_id", Required: true, Fixed: true,
		Label: gateway.Label{English: "Account ID", Spanish: "Account ID"},
	},
	{
		Name: "api_key", Required: true, Secret: true, Signs: true,
		Label:         gateway.Label{English: "API key", Spanish: "API key"},
		PreviousLabel: gateway.Label{English: "Previous API key", Spanish: "API key anterior"},
	},
	{
		Name: "api_login", Secret: true,
		Label: gateway.Label{English: "API login", Spanish: "API login"},
	},
	{
		Name: "checkout_methods", Advanced: true,
		Label: gateway.Label{English: "Methods on our page, such as pse, nequi; hosted for none", Spanish: "Medios en nuestra página, como pse, nequi; hosted para ninguno"},
	},
	{
		Name: "algorithm", Advanced: true,
		Label: gateway.Label{English: "Signature algorithm", Spanish: "Algoritmo de firma"},
	},
	{
		Name: "hmac_secret", Secret: true, Advanced: true, Signs: true,
		Label:         gateway.Label{English: "HMAC secret", Spanish: "Secreto HMAC"},
		PreviousLabel: gateway.Label{English: "Previous HMAC secret", Spanish: "Secreto HMAC anterior"},
	},
	{
		Name: "hmac_name", Advanced: true,
		Label: gateway.Label{English: "HMAC's name in the form", Spanish: "Nombre del HMAC en el formulario"},
	},
}

var sample = gateway.Sample{
	ID: "payu-co", Country: "CO", Price: money.New(65000_00, money.COP),
	Settings: `country = "CO"
merchant_id = "508029"
account_id = "512321"
api_key = "4Vj8eK4rloUd272L48hsrarnUA"
api_login = "pRRXKOl8ikMmt9u"          # optional; without it only the hosted page works
tax_rate = "19"                        # for payments that name no tax`,
}
