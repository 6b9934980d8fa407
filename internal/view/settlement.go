package view

import (
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/statement"
)

// Settlement sums what the gateway took from a payment, and what was left.
type Settlement struct {
	Fee       string                       `json:"fee"`
	FeeTax    string                       `json:"fee_tax" doc:"The VAT on the fee, where the gateway shows it apart"`
	Withheld  map[statement.Concept]string `json:"withheld" doc:"Those of retefuente, reteica, reteiva, impoconsumo and other_tax that are not zero; more may appear"`
	Other     string                       `json:"other,omitempty" doc:"Any other deductions"`
	Net       string                       `json:"net" doc:"What is left after deductions, refunds and chargebacks. It can be negative"`
	Currency  string                       `json:"currency,omitempty" doc:"Present if it is not the payment's"`
	PaidOutOn *statement.Day               `json:"paid_out_on" nullable:"true" doc:"The day of the payout; at Mercado Pago that of the release, which may be still to come"`
}

func newSettlement(p *payment.Payment) *Settlement {
	sums := p.Settlement.Amounts
	if sums.Currency() == "" {
		return nil
	}
	v := &Settlement{
		Fee: sums.Of(statement.Fee).Decimal(), FeeTax: sums.Of(statement.FeeTax).Decimal(), Net: sums.Net().Decimal(), Withheld: map[statement.Concept]string{},
	}
	for _, concept := range statement.Concepts() {
		if concept.IsWithheld() && sums.Of(concept).Minor() != 0 {
			v.Withheld[concept] = sums.Of(concept).Decimal()
		}
	}
	if other := sums.Of(statement.Other); other.Minor() != 0 {
		v.Other = other.Decimal()
	}
	if sums.Currency() != p.Amount.Currency() {
		v.Currency = string(sums.Currency())
	}
	if p.Settlement.PaidOutOn != "" {
		v.PaidOutOn = new(p.Settlement.PaidOutOn)
	}
	return v
}
