package payu

import (
	"strings"

	"github.com/recaudo/recaudo/money"
)

// Flow is how a buyer pays with a method.
type Flow string

// The flows.
const (
	FlowCard      Flow = "card"
	FlowDebitCard Flow = "debit_card"
	// FlowRedirect sends the buyer to a bank's page.
	FlowRedirect Flow = "redirect"
	// FlowVoucher gives a code to pay later, in cash or by transfer.
	FlowVoucher Flow = "voucher"
	// FlowWallet is approved in an app on the buyer's phone.
	FlowWallet Flow = "wallet"
	FlowQR     Flow = "qr"
)

func (f Flow) isCard() bool { return f == FlowCard || f == FlowDebitCard }

// MethodInfo is what PayU documents about a method in one country.
type MethodInfo struct {
	// Name is PayU's code, such as VISA or PSE.
	Name    string
	Country string
	Flow    Flow
	// Min and Max are in the country's currency, and zero where PayU publishes no limit.
	Min, Max money.Amount
	// WholeOnly forbids cents in the country's currency.
	WholeOnly  bool
	Refundable bool
	// Withdrawn methods have left PayU's documentation. Offer one only if [Client.PaymentMethods] lists it.
	Withdrawn bool

	_ extensible
}

// The methods that need more than a row of the table.
const (
	methodPSE     = "PSE"
	methodNequi   = "NEQUI"
	methodYape    = "YAPE"
	methodKhipu   = "KHIPU"
	methodCodensa = "CODENSA"
	methodNaranja = "NARANJA"
)

// methodRow describes methods that differ only in name. Limits are in major units.
type methodRow struct {
	names                        string
	flow                         Flow
	min, max                     int64
	whole, refundable, withdrawn bool
}

var methodRows = map[string][]methodRow{
	"AR": {
		{names: "VISA MASTERCARD AMEX DINERS ARGENCARD CABAL CENCOSUD NARANJA SHOPPING", flow: FlowCard},
		{names: "VISA_DEBIT", flow: FlowDebitCard},
		{names: "COBRO_EXPRESS", flow: FlowVoucher, min: 5, max: 60_000, whole: true},
		{names: "PAGOFACIL", flow: FlowVoucher, min: 5, max: 200_000, whole: true},
		{names: "RAPIPAGO", flow: FlowVoucher, min: 5, max: 500_000, whole: true},
	},
	"BR": {
		{names: "VISA MASTERCARD AMEX ELO HIPERCARD", flow: FlowCard},
		{names: "PIX", flow: FlowQR, min: 1, refundable: true},
		{names: "BOLETO_BANCARIO", flow: FlowVoucher, min: 1, max: 10_000, whole: true},
		{names: "ITAU", flow: FlowRedirect},
	},
	"CL": {
		{names: "VISA MASTERCARD AMEX", flow: FlowCard, whole: true},
		{names: "VISA_DEBIT MASTERCARD_DEBIT", flow: FlowDebitCard, whole: true},
		{names: "KHIPU", flow: FlowRedirect, whole: true},
		{names: "TRANSBANK_DEBIT", flow: FlowRedirect, whole: true, refundable: true},
	},
	"CO": {
		{names: "VISA MASTERCARD AMEX DINERS CODENSA", flow: FlowCard, whole: true},
		{names: "VISA_DEBIT MASTERCARD_DEBIT", flow: FlowDebitCard, whole: true},
		{names: "PSE BANCOLOMBIA_BUTTON", flow: FlowRedirect, whole: true},
		{names: "NEQUI", flow: FlowWallet, whole: true},
		// PayU's examples use the first name for the Bre-B QR and its list of methods the second.
		{names: "INTEROPERABLE_QR REDEBAN_INTEROPERABLE_QR", flow: FlowQR, whole: true},
		{names: "EFECTY", flow: FlowVoucher, min: 20_000, max: 6_000_000, whole: true},
		{names: "OTHERS_CASH", flow: FlowVoucher, min: 1_000, max: 4_000_000, whole: true},
		{names: "BANK_REFERENCED", flow: FlowVoucher, min: 1, whole: true},
		{names: "BALOTO", flow: FlowVoucher, min: 3_000, max: 1_000_000, whole: true, withdrawn: true},
	},
	"MX": {
		{names: "VISA MASTERCARD AMEX", flow: FlowCard},
		{names: "OXXO SEVEN_ELEVEN OTHERS_CASH_MX", flow: FlowVoucher, min: 1, max: 10_000, whole: true},
		{names: "BANK_REFERENCED", flow: FlowVoucher, whole: true},
		{names: "SPEI", flow: FlowVoucher},
	},
	"PA": {
		{names: "VISA MASTERCARD", flow: FlowCard},
	},
	"PE": {
		{names: "VISA MASTERCARD AMEX DINERS", flow: FlowCard},
		{names: "VISA_DEBIT MASTERCARD_DEBIT", flow: FlowDebitCard},
		{names: "PAGOEFECTIVO", flow: FlowVoucher, whole: true},
		{names: "YAPE", flow: FlowWallet, max: 2_000, whole: true, refundable: true},
	},
}

// Methods lists the documented methods of AR, BR, CL, CO, MX, PA or PE, and none for another country. An account
// may lack some of them: see [Client.PaymentMethods].
func Methods(country string) []MethodInfo {
	country = strings.ToUpper(country)
	currency := countryRules[country].Currency
	var methods []MethodInfo
	for _, row := range methodRows[country] {
		for name := range strings.FieldsSeq(row.names) {
			methods = append(methods, MethodInfo{
				Name: name, Country: country, Flow: row.flow, Min: limit(row.min, currency), Max: limit(row.max, currency),
				WholeOnly: row.whole, Refundable: row.refundable || row.flow.isCard(), Withdrawn: row.withdrawn,
			})
		}
	}
	return methods
}

func limit(major int64, currency money.Currency) money.Amount {
	if major == 0 {
		return money.Amount{}
	}
	for range currency.Exponent() {
		major *= 10
	}
	return money.New(major, currency)
}
