package payugw

import (
	"cmp"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

// methodNeeds are those without which PayU's own SDKs refuse to send a charge.
var methodNeeds = map[payment.Method][]gateway.Need{
	payment.MethodCard: {gateway.NeedCard},
	methodPSE:          {gateway.NeedBank, gateway.NeedPerson, gateway.NeedDocument, gateway.NeedPhone, gateway.NeedName, gateway.NeedEmail, gateway.NeedDevice},
	"nequi":            {gateway.NeedPhone},
	"bre_b":            {gateway.NeedDocument},
	"yape":             {gateway.NeedPhone, gateway.NeedOTP},
	"khipu":            {gateway.NeedBank},
	"boleto":           {gateway.NeedName, gateway.NeedAddress, gateway.NeedPostalCode},
}

// countryNeeds hold for every method, for tax reasons.
var countryNeeds = map[string][]gateway.Need{
	"AR": {gateway.NeedDocument, gateway.NeedAddress},
	"BR": {gateway.NeedDocument},
	"MX": {gateway.NeedPostalCode, gateway.NeedBirthdate},
}

// countryAsks are marked as required in PayU's tables, which are known to overstate.
var countryAsks = map[string][]gateway.Need{
	"AR": {gateway.NeedPhone},
	"BR": {gateway.NeedPhone},
	"CO": {gateway.NeedDocument, gateway.NeedPhone},
	"MX": {gateway.NeedAddress, gateway.NeedPhone},
}

var documentTypes = map[string][]string{"CO": {"CC", "CE", "NIT", "TI", "PP"}, "AR": {"DNI", "CUIT", "CUIL"}, "BR": {"CPF", "CNPJ"}}

// states have their ISO 3166-2 codes, which PayU wants with the country's prefix in Argentina and without it in Brazil.
var states = map[string][]gateway.State{
	"AR": stateList("AR-", `B Buenos Aires; K Catamarca; H Chaco; U Chubut; C Ciudad Autónoma de Buenos Aires; X Córdoba; W Corrientes;
		E Entre Ríos; P Formosa; Y Jujuy; L La Pampa; F La Rioja; M Mendoza; N Misiones; Q Neuquén; R Río Negro; A Salta; J San Juan;
		D San Luis; Z Santa Cruz; S Santa Fe; G Santiago del Estero; V Tierra del Fuego; T Tucumán`),
	"BR": stateList("", `AC Acre; AL Alagoas; AP Amapá; AM Amazonas; BA Bahia; CE Ceará; DF Distrito Federal; ES Espírito Santo; GO Goiás;
		MA Maranhão; MT Mato Grosso; MS Mato Grosso do Sul; MG Minas Gerais; PA Pará; PB Paraíba; PR Paraná; PE Pernambuco; PI Piauí;
		RJ Rio de Janeiro; RN Rio Grande do Norte; RS Rio Grande do Sul; RO Rondônia; RR Roraima; SC Santa Catarina; SP São Paulo;
		SE Sergipe; TO Tocantins`),
}

func stateList(prefix, entries string) (list []gateway.State) {
	for entry := range strings.SplitSeq(entries, ";") {
		code, name, _ := strings.Cut(strings.TrimSpace(entry), " ")
		list = append(list, gateway.State{Code: prefix + code, Name: name})
	}
	return list
}

// localAddress takes an address with no country to be in the account's, and there gives a state's name as its code.
func (a *adapter) localAddress(given payment.Address) payu.Address {
	if given == (payment.Address{}) {
		return payu.Address{}
	}
	given.Country = cmp.Or(given.Country, a.country)
	for _, state := range states[given.Country] {
		if strings.EqualFold(given.State, state.Name) || strings.EqualFold(given.Country+"-"+given.State, state.Code) {
			given.State = state.Code
		}
	}
	return address(given)
}
