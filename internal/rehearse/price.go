package rehearse

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/recaudo/recaudo/money"
)

// price is what the rehearsal's payments ask for.
type price struct {
	amount, tax money.Amount
	rate        string
}

// market has whole units of a country's currency.
type market struct {
	currency money.Currency
	// usual is above every method's minimum. least is worth about a dollar, below which gateways refuse cards.
	usual, least string
}

var markets = map[string]market{
	"AR": {money.ARS, "4200", "1500"}, "BR": {money.BRL, "21", "6"}, "CL": {money.CLP, "4200", "1000"}, "CO": {money.COP, "21000", "5000"},
	"MX": {money.MXN, "63", "20"}, "PA": {money.USD, "21", "1"}, "PE": {money.PEN, "21", "4"}, "UY": {money.UYU, "210", "50"},
	"FR": {"EUR", "21", "1"},
}

// statedRate is a real rate of Colombian VAT, and not the 19% that gateways assume where they have missed ours.
const statedRate = "5"

func (r *rehearsal) choosePrice() (p price, err error) {
	usual := markets[r.account.Country]
	figure, rateText := usual.usual, statedRate
	if r.isLive() {
		// No goods are sold, so no tax is due.
		figure, rateText = usual.least, "0"
		if least := r.account.Rehearsal.Least; least.Minor() > 0 {
			figure = least.Decimal()
		}
	}
	currency := usual.currency
	if r.options.Currency != "" {
		if currency, err = money.ParseCurrency(r.options.Currency); err != nil {
			return p, fmt.Errorf("--currency: %w", err)
		}
	}
	if needsBoth := currency == "" || currency != usual.currency && r.options.Amount == ""; needsBoth {
		return p, errors.New(r.say("refuse.no_price"))
	}
	if p.amount, err = money.Parse(cmp.Or(r.options.Amount, figure), currency); err != nil {
		return p, fmt.Errorf("--amount: %w", err)
	}
	rate, err := money.ParseRate(rateText)
	p.rate = rateText
	p.tax, _ = money.IncludedTax(p.amount, rate)
	return p, err
}

// half is in whole units, which every gateway can refund. It is zero for an amount below two.
func (p price) half() money.Amount {
	unit, _ := money.Parse("1", p.amount.Currency()) // the currency is known
	return money.New(p.amount.Minor()/2/unit.Minor()*unit.Minor(), p.amount.Currency())
}
