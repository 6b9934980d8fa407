package payment

import (
	"cmp"
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Proceeds are a charge's fees and net, where the gateway's API gives them.
type Proceeds struct {
	Sale statement.Amounts `json:"sale"`
	// Returned has the refunds, and what came back with them.
	Returned   statement.Amounts `json:"returned"`
	ReleasedAt time.Time         `json:"released_at,omitzero"`
}

// newest keeps an answer that was overtaken from taking a refund back.
func (known *Proceeds) newest(seen *Proceeds) *Proceeds {
	switch {
	case known == nil || seen == nil:
		return cmp.Or(known, seen)
	case seen.Returned.Of(statement.Gross).Minor() > known.Returned.Of(statement.Gross).Minor():
		return known
	case seen.Sale == known.Sale && seen.Returned == known.Returned && seen.ReleasedAt.Equal(known.ReleasedAt):
		return known
	}
	return seen
}

// Settlement sums a payment's movements. It is zero until its sale is among them.
type Settlement struct {
	Amounts   statement.Amounts `json:"amounts"`
	PaidOutOn statement.Day     `json:"paid_out_on,omitempty"`
}

// ReportedMovements are those that come from the gateway's API, and that no file has in their place.
func (p *Payment) ReportedMovements() (movements []statement.Movement) {
	for _, charge := range p.Transactions {
		if charge.Proceeds == nil || charge.State != StateApproved {
			continue
		}
		sale := statement.Movement{
			Kind: statement.Sale, At: charge.Since, Transaction: string(charge.ID), Reference: charge.Reference, Method: charge.Details[DetailBrand],
			Amounts: charge.Proceeds.Sale, PaidOutOn: statement.DayOf(charge.Proceeds.ReleasedAt),
		}
		if p.prefersProceeds(charge) {
			movements = append(movements, sale)
		}
		movements = append(movements, p.refundsBeyondFiles(charge, sale)...)
	}
	return movements
}

// prefersProceeds lets a file's sale count only if it says something else, since the API names each tax and the file does not.
func (p *Payment) prefersProceeds(charge Transaction) bool {
	line, reported := p.Witness.line(statement.Sale, charge), charge.Proceeds.Sale
	if line == nil {
		return true
	}
	isSameSale := line.Transaction != "" && line.Movements == 1 && line.Amounts.Of(statement.Gross) == reported.Of(statement.Gross)
	return isSameSale && line.Amounts.Net() == reported.Net()
}

// refundsBeyondFiles are those that the files lack. The API gives returned fees only as one sum, which goes with the first.
func (p *Payment) refundsBeyondFiles(charge Transaction, sale statement.Movement) (movements []statement.Movement) {
	isItsRefund := func(t Transaction) bool {
		return t.Kind == KindRefund && t.State == StateApproved && t.Parent == charge.ID
	}
	// The ledger has a refund from the refund's own answer, before the payment is fetched again.
	rest := charge.Proceeds.Returned
	rest.Subtract(statement.Gross, rest.Of(statement.Gross))
	for _, t := range p.Transactions {
		if isItsRefund(t) {
			rest.Subtract(statement.Gross, t.Amount)
		}
	}
	var inFiles []int64
	if line := p.Witness.line(statement.Refund, charge); line != nil {
		inFiles = slices.Clone(line.Refunds)
		rest = rest.Minus(line.Amounts)
	}
	left := -rest.Of(statement.Gross).Minor()
	rest.Subtract(statement.Gross, rest.Of(statement.Gross))
	for _, t := range p.Transactions {
		if left <= 0 || !isItsRefund(t) {
			continue
		}
		if i := slices.Index(inFiles, t.Amount.Minor()); i >= 0 {
			inFiles = slices.Delete(inFiles, i, i+1)
			continue
		}
		share := min(left, t.Amount.Minor())
		refund := sale
		refund.Kind = statement.Refund
		refund.At = t.Since
		refund.PaidOutOn = max(sale.PaidOutOn, statement.DayOf(t.Since.In(charge.Proceeds.ReleasedAt.Location())))
		refund.Amounts = rest
		refund.Amounts.Subtract(statement.Gross, money.New(share, t.Amount.Currency()))
		movements = append(movements, refund)
		rest = statement.Amounts{}
		left -= share
	}
	return movements
}

func (p *Payment) settlement() (s Settlement) {
	lines := slices.DeleteFunc(slices.Clone(p.Witness.Lines), func(l StatementLine) bool {
		charge := p.named(l.Transaction)
		return l.Kind == statement.Sale && charge != nil && charge.Proceeds != nil && charge.State == StateApproved && p.prefersProceeds(*charge)
	})
	for _, m := range p.ReportedMovements() {
		lines = append(lines, StatementLine{Kind: m.Kind, Amounts: m.Amounts, PaidOutOn: m.PaidOutOn})
	}
	sale := find(lines, func(l *StatementLine) bool { return l.Kind == statement.Sale })
	for _, line := range lines {
		if sale == nil || line.Amounts.Currency() != sale.Amounts.Currency() {
			continue
		}
		s.Amounts = s.Amounts.Plus(line.Amounts)
		if line.Kind == statement.Sale {
			s.PaidOutOn = max(s.PaidOutOn, line.PaidOutOn)
		}
	}
	return s
}

func (p *Payment) settleSettlement() []Event {
	current := p.settlement()
	if current == p.Settlement {
		return nil
	}
	p.Settlement = current
	p.changed = true
	return []Event{{Type: EventSettled}}
}
