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
	Name     string  `json:"name" minLength:"1" maxLength:"255"`
	Quantity int     `json:"quantity" minimum:"1" maximum:"1000000"`
	Amount   decimal `json:"amount" doc:"The price of one unit"`
	// Uncounted is where fitItem puts a quantity that is no count, since generated clients hold Quantity in an integer.
	Uncounted quantity `json:"uncounted,omitempty" hidden:"true"`
}

// fitItem gives a cart line the shape that the schema names.
func fitItem(line map[string]any) {
	if name, isText := line["name"].(string); isText || line["name"] == nil {
		line["name"] = fmt.Sprintf("%.255s", cmp.Or(name, "-"))
	}
	number, isNumber := line["quantity"].(json.Number)
	if count, ok := parseExact(string(number)); isNumber && ok && !isCount(count) {
		line["uncounted"], line["quantity"] = number, nil
	}
	if line["quantity"] == nil || line["quantity"] == "" {
		line["quantity"] = 1
	}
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
	price, err := r.price(field+".amount", currency)
	if err != nil {
		return item, err
	}
	item = payment.Item{Name: r.Name, Quantity: r.Quantity}
	if measure, byMeasure := parseExact(string(r.Uncounted)); byMeasure {
		// Goods sold by measure become one unit, at the line's total.
		item.Measure = shortest(measure)
		price.Mul(price, measure)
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
