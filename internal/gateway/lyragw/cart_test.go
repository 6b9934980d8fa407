package lyragw

import (
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

func TestACartIsSentOnlyIfItAddsUp(t *testing.T) {
	type line struct {
		name     string
		quantity int
		price    int64
	}
	for name, c := range map[string]struct {
		currency money.Currency
		lines    []line
		tax      int64
		want     fields
	}{
		"lines that add up": {money.PEN, []line{{"Tea", 2, 4000}, {"Pot", 1, 12000}}, 0, fields{
			"nb_products": "2", "product_label0": "Tea", "product_qty0": "2", "product_amount0": "4000", "product_label1": "Pot", "product_type1": "FOOD_AND_GROCERY",
		}},
		"prices before tax":         {money.PEN, []line{{"Pot", 1, 16949}}, 3051, fields{"nb_products": "1", "tax_amount": "3051"}},
		"prices with tax":           {money.PEN, []line{{"Pot", 1, total}}, 3051, fields{"nb_products": "1", "tax_amount": ""}},
		"prices with tax, in pesos": {money.COP, []line{{"Pot", 1, total}}, 3193, fields{"nb_products": "", "tax_amount": "3193"}},
		"lines that fall short":     {money.PEN, []line{{"Pot", 1, 12000}}, 3051, fields{"nb_products": "", "tax_amount": "3051"}},
		"a discount":                {money.PEN, []line{{"Tea", 1, 9000}, {"Pot", 1, 12000}, {"Coupon", 1, -1000}}, 0, fields{"nb_products": ""}},
		"a free line":               {money.PEN, []line{{"Gift", 1, 0}, {"Pot", 1, total}}, 0, fields{"nb_products": "1", "product_label0": "Pot"}},
		"a name of symbols":         {money.PEN, []line{{"<->", 1, total}}, 0, fields{"product_label0": "1"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, fields{"gateway": "lyra", "brand": "payzen-latam"})
			f.p.Amount, f.p.Tax = money.New(total, c.currency), &payment.Tax{Amount: money.New(c.tax, c.currency)}
			for _, l := range c.lines {
				f.p.Items = append(f.p.Items, payment.Item{Name: l.name, Quantity: l.quantity, Amount: money.New(l.price, c.currency)})
			}
			includes(t, f.form(f.checkout()), c.want)
		})
	}
}
