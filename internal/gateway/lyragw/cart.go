package lyragw

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
)

// cartAndTax keeps to Lyra's rule that lines and tax add up to the amount, without which it refuses a form for PayPal.
// The cart is only for showing, so one that cannot keep to it is left out.
func (a *adapter) cartAndTax(p *payment.Payment) (cart []lyra.Product, tax money.Amount) {
	if p.Tax != nil {
		tax = p.Tax.Amount
	}
	cart, sum := a.cart(p)
	// A Colombian acquirer works out its withholdings from the tax, which must therefore be stated.
	taxIsOptional := p.Amount.Currency() != money.COP
	switch {
	case sum+tax.Minor() == p.Amount.Minor():
		return cart, tax
	case sum == p.Amount.Minor() && taxIsOptional:
		return cart, money.Amount{}
	}
	return nil, tax
}

// cart has no free lines, and is empty if there is a discount, since Lyra takes only prices above zero.
func (a *adapter) cart(p *payment.Payment) (cart []lyra.Product, sum int64) {
	for i, item := range p.Items {
		price, number := item.Amount.Minor(), strconv.Itoa(i+1)
		if price < 0 || price > p.Amount.Minor()/int64(item.Quantity) {
			return nil, 0
		} else if price == 0 {
			continue
		}
		label := item.Name
		if !strings.ContainsFunc(label, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			// Cleaning could leave nothing of it.
			label = number
		}
		cart = append(cart, lyra.Product{Label: label, Amount: item.Amount, Quantity: item.Quantity, Ref: number, Type: a.productType})
		sum += price * int64(item.Quantity)
	}
	return cart, sum
}
