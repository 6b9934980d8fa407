package payu

import (
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Rules is what PayU documents for a country. Where processors differ it gives the most lenient rule: for
// example, PIX can be refunded for only 87 days, and Bancomer cards for 40.
type Rules struct {
	Currency money.Currency
	// TwoStep allows authorizing now and capturing later. Colombia and Chile turn it on by request.
	TwoStep bool
	// Refunds are accepted from RefundAfter until RefundWithin has passed since the approval.
	RefundAfter, RefundWithin time.Duration
	// MinRefund is zero where PayU publishes none.
	MinRefund money.Amount
	// WholeRefunds forbids cents in a refund.
	WholeRefunds bool
	// MaxPartialRefunds is per order. Zero means no limit, which is unconfirmed for Panama.
	MaxPartialRefunds int
	PartialCapture    bool

	_ extensible
}

const day = 24 * time.Hour

const refundDelay = 10 * time.Minute

var countryRules = map[string]Rules{
	"AR": {Currency: money.ARS, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 357 * day, WholeRefunds: true, PartialCapture: true},
	"BR": {Currency: money.BRL, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 172 * day, PartialCapture: true},
	"CL": {Currency: money.CLP, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 327 * day, MinRefund: limit(11, money.CLP), WholeRefunds: true, PartialCapture: true},
	"CO": {Currency: money.COP, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 357 * day, MinRefund: limit(100, money.COP), MaxPartialRefunds: 1},
	"MX": {Currency: money.MXN, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 175 * day, WholeRefunds: true, PartialCapture: true},
	"PA": {Currency: money.USD, RefundAfter: refundDelay, RefundWithin: 357 * day},
	"PE": {Currency: money.PEN, TwoStep: true, RefundAfter: refundDelay, RefundWithin: 357 * day, MinRefund: limit(1, money.PEN), PartialCapture: true},
}

// CountryRules gives the rules of a country, and whether PayU's API serves it.
func CountryRules(country string) (Rules, bool) {
	rules, ok := countryRules[strings.ToUpper(country)]
	return rules, ok
}
