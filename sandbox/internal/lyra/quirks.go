package lyra

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxRaisePercent = 99

// restOfCartLine are the fields that Izipay's guide also asks of every product.
var restOfCartLine = strings.Fields("product_ref product_type")

func (o *order) has(quirk sim.Quirk) bool { return o.shop.core.HasQuirk(quirk, o.checkout.Reference) }

// checkWholeCart applies the strictest published rules: the guide's, the SDK's and those for PayPal.
func (f form) checkWholeCart() error {
	lines := int(f.number("nb_products"))
	if lines == 0 {
		return nil
	}
	unexplained := f.number("amount") - f.number("tax_amount") - f.number("shipping_amount") - f.number("insurance_amount")
	errSum := f.refuse(otherError, "amount", "must equal the cart's lines plus tax, shipping and insurance")
	for i := range lines {
		line := strconv.Itoa(i)
		if err := f.require(restOfCartLine, line); err != nil {
			return err
		}
		price, quantity := f.number("product_amount"+line), f.number("product_qty"+line)
		if price == 0 {
			return f.refuse(formats["product_amount"].code, "product_amount"+line, "must be more than zero")
		}
		// Dividing first keeps two 12-digit numbers from overflowing.
		if quantity > unexplained/price {
			return errSum
		}
		unexplained -= price * quantity
	}
	if unexplained != 0 {
		return errSum
	}
	return nil
}

// preAuthorises is never true of a plan of instalments, which rules pre-authorisation out.
func (o *order) preAuthorises() bool {
	return o.echo["payment_config"] == "SINGLE" && o.has(sim.QuirkPreAuthorization)
}

// raise adds to the total. The authorisation keeps its first amount.
func (t *transaction) raise(extra int64) error {
	most := t.Amount * maxRaisePercent / 100
	switch {
	case t.status != preAuthorised:
		return t.wrongStatus("PSP_011", "raise")
	case t.raised:
		return refuse("PSP_011", "a pre-authorisation can be raised only once")
	case extra < 1 || extra > most:
		return fmt.Errorf("%w: amount %d must be from 1 to %d, which is %d%% of the total", sim.ErrInvalid, extra, most, maxRaisePercent)
	}
	t.raised = true
	t.Amount += extra
	return nil
}

// cashMeans is what the page's cash button pays with.
func (o *order) cashMeans() means {
	if o.has(sim.QuirkOtherCash) {
		return otherCash
	}
	return cash
}

// showsToken reports whether messages and REST objects name the transaction's saved card.
func (t *transaction) showsToken() bool {
	withheld := t.extra["subscription"] != "" && t.order.has(sim.QuirkNoToken)
	return t.token != nil && !withheld
}
