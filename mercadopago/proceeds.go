package mercadopago

import (
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Proceeds are what the seller gets of an approved payment.
type Proceeds struct {
	// Sale comes to the net that Mercado Pago states. What its list of charges does not explain is [statement.Other].
	Sale statement.Amounts
	// Returned has the refunds, and the fees and taxes that came back with them. All are negative.
	Returned statement.Amounts
	// ReleasedAt is when the money can be withdrawn, in Mercado Pago's zone. It can move, and is zero if it is not known.
	ReleasedAt time.Time

	_ extensible
}

type chargeJSON struct {
	Name, Type scalar
	Accounts   struct{ From scalar }
	Amounts    struct{ Original, Refunded scalar }
}

func (c chargeJSON) concept(currency money.Currency) statement.Concept {
	_, place, _ := strings.Cut(string(c.Name), "tax_withholding-")
	switch {
	case c.Type == "fee":
		return statement.Fee
	case c.Type != "tax":
		return statement.Other
	case currency != money.COP:
		return statement.OtherTax
	case strings.HasPrefix(place, "ica"):
		return statement.ReteICA
	}
	return taxNamed(place)
}

// proceeds is nil until Mercado Pago states a net.
func (j detailsJSON) proceeds(amount, refunded money.Amount) *Proceeds {
	currency := amount.Currency()
	read := func(text scalar) money.Amount {
		sum, _ := money.ParseNumber(string(text), currency) // a missing sum is none
		return money.New(sum.Minor(), currency)
	}
	net := read(j.Details.value.Net)
	if net.Minor() == 0 {
		return nil
	}
	released, _ := time.Parse(time.RFC3339, string(j.Release)) // zero if it is not known
	p := &Proceeds{ReleasedAt: released}
	p.Sale.Add(statement.Gross, amount)
	p.Returned.Subtract(statement.Gross, refunded)
	for _, charge := range j.Charges.value {
		if charge.Accounts.From == "collector" {
			p.Sale.Add(charge.concept(currency), read(charge.Amounts.Original))
			p.Returned.Subtract(charge.concept(currency), read(charge.Amounts.Refunded))
		}
	}
	// The older list has the same fees again, and no taxes.
	if listsNoFee := p.Sale.Of(statement.Fee).Minor() == 0; listsNoFee {
		for _, fee := range j.Fees.value {
			if fee.Payer == "collector" {
				p.Sale.Add(statement.Fee, read(fee.Amount))
			}
		}
	}
	p.Sale.Add(statement.Other, money.New(p.Sale.Net().Minor()-net.Minor(), currency))
	return p
}
