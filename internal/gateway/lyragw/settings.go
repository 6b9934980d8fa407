package lyragw

import (
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
)

var ownSettings = []gateway.Field{
	{
		Name: "site_id", Required: true, Fixed: true,
		Label: gateway.Label{English: "Shop id", Spanish: "Identificador de la tienda"},
	},
	{
		Name: "key", Required: true, Secret: true, Signs: true,
		Label:         gateway.Label{English: "Key", Spanish: "Clave"},
		PreviousLabel: gateway.Label{English: "Previous key", Spanish: "Clave anterior"},
	},
	{
		Name: "rest_password", Secret: true, Signs: true,
		Label:         gateway.Label{English: "REST API password", Spanish: "Contraseña de la API REST"},
		PreviousLabel: gateway.Label{English: "Previous REST API password", Spanish: "Contraseña anterior de la API REST"},
	},
	{
		Name: "payment_methods", Advanced: true,
		Label: gateway.Label{English: "Methods on the gateway's page, such as VISA, PAGOEFECTIVO", Spanish: "Medios en la página de la pasarela, como VISA, PAGOEFECTIVO"},
	},
	{
		Name: "product_type", Advanced: true,
		Label: gateway.Label{English: "Category of the goods, such as TRAVEL", Spanish: "Categoría de los productos, como TRAVEL"},
	},
	{
		Name: "algorithm", Advanced: true,
		Label: gateway.Label{English: "Signature algorithm", Spanish: "Algoritmo de firma"},
	},
	{
		Name: "brand", Advanced: true, Fixed: true,
		Label: gateway.Label{English: "Lyra's brand", Spanish: "Marca de Lyra"},
	},
}

var sample = gateway.Sample{
	ID: "izipay-pe", Country: "PE", Price: money.New(51_24, money.PEN), MonthlyPrice: money.New(45_00, money.PEN),
	Settings: `site_id = "12345678"
key = "1122334455667788"
# Optional; it enables queries, refunds, capture and subscriptions.
rest_password = "testpassword_DEMOPRIVATEKEY23G4475zXZQ2UA5x7M"`,
}
