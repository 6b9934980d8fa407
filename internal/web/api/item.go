package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"regexp"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

const maxQuantity = 1_000_000

// ItemRequest is a cart line. It never decides what is charged, so it is fitted and not refused wherever its meaning is clear.
type ItemRequest struct {
	Name     string   `json:"name,omitempty" doc:"Cut to 255 characters"`
	Quantity quantity `json:"quantity,omitempty" doc:"By default 1. It need not be whole"`
	Amount   decimal  `json:"amount" doc:"The price of one unit; negative for a discount. Extra decimals are rounded"`
}

// quantity is a JSON number, kept exactly as it was written.
type quantity json.Number

func (q *quantity) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, (*json.Number)(q)) }

func (quantity) Schema(huma.Registry) *huma.Schema { return &huma.Schema{Type: huma.TypeNumber} }

var (
	// The lengths bound the work of reading a number exactly.
	numberForm = regexp.MustCompile(`^-?\d{1,20}(\.\d{1,30})?([eE][+-]?\d{1,2})?$`)
	// groupedForm may be thousands, as 12.500 is in Colombia.
	groupedForm = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)
)

func parseExact(text string) (*big.Rat, bool) {
	if !numberForm.MatchString(text) {
		return nil, false
	}
	return new(big.Rat).SetString(text)
}

func (r ItemRequest) read(field string, currency money.Currency) (item payment.Item, err error) {
	count, ok := parseExact(string(cmp.Or(r.Quantity, "1")))
	if !ok {
		return item, payment.Invalid(field+".quantity", "must be a number such as 2 or 0.5")
	}
	price, err := r.price(field+".amount", currency)
	if err != nil {
		return item, err
	}
	item = payment.Item{Name: fmt.Sprintf("%.255s", r.Name), Quantity: 1}
	if isCount(count) {
		item.Quantity = int(count.Num().Int64())
	} else {
		// Goods sold by measure become one unit, at the line's total.
		item.Measure = shortest(count)
		price.Mul(price, count)
	}
	if err := item.Amount.UnmarshalText([]byte(price.FloatString(currency.Exponent()) + " " + string(currency))); err != nil {
		return item, payment.Invalid(field+".amount", "is too large")
	}
	return item, nil
}

func isCount(n *big.Rat) bool {
	return n.IsInt() && n.Sign() > 0 && n.Cmp(big.NewRat(maxQuantity, 1)) <= 0
}

func shortest(n *big.Rat) string {
	const maxDecimals = 6
	decimals, _ := n.FloatPrec()
	return n.FloatString(min(decimals, maxDecimals))
}

func (r ItemRequest) price(field string, currency money.Currency) (*big.Rat, error) {
	text := gateway.Trim(string(r.Amount.scalar))
	price, ok := parseExact(text)
	// An encoder writes no final zero, so the JSON number 3.333 is a price and 12.500 was put together as text.
	fromEncoder := r.Amount.number && text[len(text)-1] != '0'
	mayBeThousands := groupedForm.MatchString(text) && currency.Exponent() < 3 && !fromEncoder
	if !ok || mayBeThousands {
		return nil, payment.Invalid(field, "must be a price such as 12500, 51.24 or -8.80, with no thousands separators")
	}
	return price, nil
}
