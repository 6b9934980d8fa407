package lyragw

import (
	"regexp"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
)

// These are codes of vads_payment_cards, from Lyra's list for Latin America.
var (
	cashBrands = strings.Fields("PAGOEFECTIVO EFECTY EXITO_CASH MOVIL_RED BCO_BOGOTA_OFC BOLETO ITAU_BOLETO BRADESCO_BOLETO")
	// bankBrands may wait under the same status as cash, while the buyer's bank or wallet is paying.
	bankBrands = strings.Fields("PSE NEQUI DAVIPLATA BANCOLOMBIA_IP ITAU_IB TRANSFIYA SDD")
	cardBrand  = regexp.MustCompile(`^(VISA|MASTERCARD|MC|MAESTRO|AMEX|DINERS|DISCOVER|JCB|VPAY|CB|E-CARTEBLEUE|ELO|HIPERCARD|CABAL|NARANJA)(_|$)`)
)

func onlyCards(brands []string) bool {
	return len(brands) > 0 && !slices.ContainsFunc(brands, func(brand string) bool { return !cardBrand.MatchString(brand) })
}

// methodOf also tells cash by its status, which Lyra keeps for cash codes, since brands are added all the time.
func methodOf(p *payment.Payment, id payment.TransactionID, brand string, status lyra.Status) payment.Method {
	known := p.Transaction(payment.KindCharge, id)
	switch {
	case slices.Contains(bankBrands, brand):
		return payment.Method(strings.ToLower(brand))
	case slices.Contains(cashBrands, brand) || status == lyra.StatusWaitingForPayment || known != nil && known.Method == payment.MethodCash:
		return payment.MethodCash
	case brand == "":
		return ""
	}
	return payment.MethodCard
}
