// Package lyragw adapts Izipay, and the other brands of Lyra's platform, to the gateway port.
package lyragw

import (
	"cmp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Driver opens Izipay and Lyra accounts.
var Driver = gateway.Driver{
	Names:  []string{"izipay", "lyra"},
	Title:  "Izipay",
	Fields: ownSettings,

	Unused: []string{"allow_card_data"},
	Open:   open,
	Statement: statement.Layout{
		Source: statement.Plain().Source + ", since Izipay's own layout is not known",
		Lookalikes: []statement.Lookalike{
			{Title: "Izipay's report of deposits", Columns: []string{"Fecha_Abono", "Neto_Total"}},
			{Title: "one of Lyra's logs", Columns: []string{"TRANSACTION_ID", "MERCHANT_ID", "CONTRACT"}},
		},
	},
	Schemes: []gateway.Scheme{scheme{}},
	Sample:  sample,
}

var brands = map[lyra.Brand]struct{ title, country string }{
	lyra.Izipay: {"Izipay", "PE"}, lyra.PayZen: {"PayZen", ""}, lyra.PayZenLatam: {"PayZen", ""}, lyra.PayZenBrazil: {"PayZen", "BR"},
	lyra.LyraCollect: {"Lyra", ""}, lyra.Systempay: {"Systempay", "FR"}, lyra.Sogecommerce: {"Sogecommerce", "FR"},
	lyra.Scellius: {"Scellius", "FR"}, lyra.ClicAndPay: {"Clic&Pay", "FR"}, lyra.OSB: {"OSB", "PF"},
	lyra.CobroInmediato: {"Cobro Inmediato", "AR"}, lyra.Payty: {"Payty", "CO"}, lyra.EpayNC: {"EpayNC", "NC"}, lyra.PayZenIndia: {"PayZen", "IN"},
}

type adapter struct {
	shop   lyra.Account
	client lyra.Client
	now    func() time.Time
	// methods limit the page for a payment that names none, and productType is the category of every cart line.
	methods     []string
	productType string
	// oneAtATime is held during an order query, as Lyra advises.
	oneAtATime chan struct{}
}

func open(setup gateway.Setup) (gateway.Port, error) {
	shop, err := readShop(setup)
	if err != nil {
		return gateway.Port{}, err
	}
	password := shop.Password
	if setup.Live && (strings.HasPrefix(password, "testpassword_") || lyra.IsPublishedKey(password)) || !setup.Live && strings.HasPrefix(password, "prodpassword_") {
		return gateway.Port{}, payment.Invalid("rest_password", "is for the other mode, and the password is what picks the mode at the gateway")
	}
	a := &adapter{shop: shop, client: lyra.Client{Account: shop, HTTP: setup.HTTP}, now: setup.Now, oneAtATime: make(chan struct{}, 1)}
	if err := a.readFormSettings(setup.Settings); err != nil {
		return gateway.Port{}, err
	}
	port := gateway.Port{Page: a, Rehearsal: a.rehearsal(), Traits: gateway.Traits{
		PanelReturn: true,
		Title:       brands[shop.Brand].title, Country: brands[shop.Brand].country, Senders: shop.NotificationAddresses(),
		Proofs: []gateway.Proof{gateway.ProofSignature, gateway.ProofAddress}, ReusableReference: true, RepeatableCaptures: true,
		PageOptions: []gateway.Capability{gateway.CanLimitMethods, gateway.CanDelayCapture, gateway.CanPlan, gateway.CanSaveOnPage},
	}}
	if port.Country == "PE" {
		port.Currency = money.PEN
	}
	if password == "" {
		port.Unlock("rest_password", gateway.CanQuery, gateway.CanCharge, gateway.CanRefund, gateway.CanCapture, gateway.CanRemoveCard, gateway.CanSubscribe)
		return port, nil
	}
	port.Querier, port.Charger, port.Refunder, port.Capturer, port.CardRemover, port.Subscriber = a, a, a, a, a, a
	port.Proofs = append([]gateway.Proof{gateway.ProofQuery}, port.Proofs...)
	port.QueryGap = time.Minute // Lyra's advice
	return port, nil
}

func readShop(setup gateway.Setup) (shop lyra.Account, err error) {
	settings := setup.Settings
	shop = lyra.Account{SiteID: settings["site_id"], Key: settings["key"], Password: settings["rest_password"], Live: setup.Live, BaseURL: setup.BaseURL}
	if shop.Algorithm, err = lyra.ParseAlgorithm(settings["algorithm"]); err != nil {
		return shop, payment.Invalid("algorithm", "must be hmac-sha256 or sha1, not %q", settings["algorithm"])
	}
	if shop.Brand, err = lyra.ParseBrand(settings["brand"]); err != nil {
		return shop, gateway.Rename(err, map[string]string{"Brand": "brand", "brand": "brand"})
	}
	izipay := strings.EqualFold(settings["gateway"], "izipay")
	switch {
	case izipay && shop.Brand != lyra.Izipay:
		return shop, payment.Invalid("brand", `applies with gateway = "lyra"`)
	case !izipay && settings["brand"] == "":
		return shop, payment.Invalid("brand", `is required with gateway = "lyra", such as "payzen" or "systempay"`)
	case setup.Live && lyra.IsPublishedKey(shop.Key):
		return shop, payment.Invalid("key", "is a published demonstration key, with which anyone can sign; a live account needs its production key")
	}
	return shop, gateway.Rename(shop.Validate(), map[string]string{"vads_site_id": "site_id"})
}

// readFormSettings tries them in a form, so that a bad one stops the start and not every sale.
func (a *adapter) readFormSettings(settings gateway.Settings) error {
	a.methods = strings.Fields(strings.ToUpper(strings.ReplaceAll(settings["payment_methods"], ",", " ")))
	// The default is that of Lyra's own plugins.
	a.productType = strings.ToUpper(cmp.Or(settings["product_type"], "FOOD_AND_GROCERY"))
	dollar := money.New(100, money.USD)
	_, err := a.shop.Form(lyra.Payment{
		TransID: lyra.NewTransID(), Time: a.now(), Amount: dollar, Cards: a.methods,
		Cart: []lyra.Product{{Label: "Sample", Amount: dollar, Quantity: 1, Type: a.productType}},
	})
	return gateway.Rename(err, map[string]string{"vads_payment_cards": "payment_methods", "vads_product_type": "product_type"})
}
