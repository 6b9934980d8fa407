package lyra

import (
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Brand is a company that sells Lyra's platform under its own host. The zero value is Izipay.
type Brand uint8

// The brands. That the hosts of the last four serve the form is unconfirmed. OSB's REST host is not known, so
// its [Client] needs Account.BaseURL.
const (
	Izipay Brand = iota
	PayZen
	PayZenLatam
	PayZenBrazil
	LyraCollect
	Systempay
	Sogecommerce
	Scellius
	ClicAndPay
	OSB
	CobroInmediato
	Payty
	EpayNC
	PayZenIndia
)

var brands = [...]struct{ name, formHost, restHost string }{
	Izipay:         {"izipay", "secure.micuentaweb.pe", "api.micuentaweb.pe"},
	PayZen:         {"payzen", "secure.payzen.eu", "api.payzen.eu"},
	PayZenLatam:    {"payzen-latam", "secure.payzen.lat", "api.payzen.lat"},
	PayZenBrazil:   {"payzen-brazil", "secure.payzen.com.br", "api.payzen.com.br"},
	LyraCollect:    {"lyra-collect", "secure.lyra.com", "api.lyra.com"},
	Systempay:      {"systempay", "paiement.systempay.fr", "api.systempay.fr"},
	Sogecommerce:   {"sogecommerce", "sogecommerce.societegenerale.eu", "api-sogecommerce.societegenerale.eu"},
	Scellius:       {"scellius", "scelliuspaiement.labanquepostale.fr", "api.scelliuspaiement.labanquepostale.fr"},
	ClicAndPay:     {"clicandpay", "clicandpay.groupecdn.fr", "api-clicandpay.groupecdn.fr"},
	OSB:            {"osb", "secure.osb.pf", ""},
	CobroInmediato: {"cobro-inmediato", "secure.cobroinmediato.tech", "api.cobroinmediato.tech"},
	Payty:          {"payty", "secure.payty.com", "api.payty.com"},
	EpayNC:         {"epaync", "epaync.nc", "epaync.nc"},
	PayZenIndia:    {"payzen-india", "secure.payzen.co.in", "secure.payzen.co.in"},
}

// ParseBrand reads a name such as "izipay" or "payzen-latam", ignoring case, spaces, hyphens and underscores.
// An empty name and "Mi Cuenta Web" are Izipay. The error lists every name.
func ParseBrand(name string) (Brand, error) {
	wanted := foldName(name)
	if wanted == "" || wanted == "micuentaweb" {
		return Izipay, nil
	}
	for brand, facts := range brands {
		if foldName(facts.name) == wanted {
			return Brand(brand), nil
		}
	}
	return 0, brandError(name)
}

var separators = strings.NewReplacer(" ", "", "-", "", "_", "")

func foldName(name string) string { return strings.ToLower(separators.Replace(name)) }

func brandError(name string) error {
	var names []string
	for _, facts := range brands {
		names = append(names, facts.name)
	}
	return &wire.FieldError{Field: "Brand", Value: name, Rule: "must be one of " + strings.Join(names, ", ")}
}

func (b Brand) known() bool { return int(b) < len(brands) }

// String gives a name that ParseBrand reads.
func (b Brand) String() string {
	if !b.known() {
		return "Brand(" + strconv.Itoa(int(b)) + ")"
	}
	return brands[b].name
}

// Supports reports whether the brand's forms can be in a currency. Izipay has only PEN and USD. The others get the
// platform's list, of which a shop's contract may allow less.
func (b Brand) Supports(currency money.Currency) bool {
	return currency == money.PEN || currency == money.USD || b != Izipay && slices.Contains(platformCurrencies, string(currency))
}

var platformCurrencies = strings.Fields(`ARS AUD BRL CAD CHF CLP COP CRC CZK DKK EUR GBP GTQ HKD HNL HUF INR JPY KRW KWD
	MAD MXN MYR NIO NOK NZD PHP PLN RUB SEK SGD SVC THB TND TRY TWD UYU XOF XPF ZAR`)

// Lyra's own sources disagree on how many decimals these have, so their amounts cannot be read.
var ambiguousCurrencies = []money.Currency{"CNY", "IDR", "KHR"}
