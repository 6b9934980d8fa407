package payment

import (
	"cmp"
	"slices"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Money that went back is compared over the whole payment, since gateways file it under its own id, its charge's, or none.
// The ledger may well have more than the statements, which are older or begin later.

// stated is what the statements say went back.
type stated struct {
	// charge is the first transaction named.
	charge  TransactionID
	total   money.Amount
	refunds []int64
}

// statedReturns leaves out those of a sale that the ledger lacks, which is a difference of its own.
func (p *Payment) statedReturns(kind statement.Kind) (s stated) {
	var sums statement.Amounts
	for _, line := range p.Witness.Lines {
		isOfUnknownSale := line.Transaction != "" && p.named(line.Transaction) == nil && slices.ContainsFunc(p.Witness.Lines, func(sale StatementLine) bool {
			return sale.Kind == statement.Sale && sale.Transaction == line.Transaction
		})
		if line.Kind == kind && !isOfUnknownSale {
			sums = sums.Minus(line.Amounts)
			s.charge = cmp.Or(s.charge, line.Transaction)
			s.refunds = append(s.refunds, line.Refunds...)
		}
	}
	s.total = sums.Of(statement.Gross)
	return s
}

// chargebackDifference also counts a dispute that was won, whose money a statement may not have given back yet.
func (p *Payment) chargebackDifference() []Difference {
	s := p.statedReturns(statement.Chargeback)
	var known int64
	for _, t := range p.Transactions {
		if t.Kind == KindChargeback {
			known += t.Amount.Minor()
		}
	}
	if s.total.Minor() <= known || known > 0 && isConverted(p.Amount, s.total) {
		return nil
	}
	return []Difference{{UnseenChargeback, s.charge, money.New(s.total.Minor()-known, s.total.Currency())}}
}

func (p *Payment) refundDifference() []Difference {
	s := p.statedReturns(statement.Refund)
	if unseen := sum(p.unseenRefunds(s)); unseen > 0 {
		return []Difference{{UnseenRefund, s.charge, money.New(unseen, s.total.Currency())}}
	}
	return nil
}

// unseenRefunds pairs refunds by their amounts, so that a known one cannot hide another that is smaller.
func (p *Payment) unseenRefunds(s stated) []int64 {
	if s.total.Minor() <= 0 {
		return nil
	}
	known, voided := p.knownRefunds()
	if len(known) > 0 && isConverted(p.Amount, s.total) {
		return nil
	}
	var standing, undone []int64
	for _, minor := range s.refunds {
		if minor > 0 {
			standing = append(standing, minor)
		} else {
			undone = append(undone, -minor)
		}
	}
	known = append(known, undone...)
	unseen, spare := without(standing, known), without(known, standing)
	// A gateway may show several as one, or one in parts.
	if sum(unseen) == sum(spare) || sum(unseen) <= voided {
		return nil
	}
	return unseen
}

// knownRefunds are all that a statement may show as a refund. A charge that was voided explains up to its amount.
func (p *Payment) knownRefunds() (each []int64, voided int64) {
	for _, r := range p.Refunds {
		if r.Voided || r.Stage == StageQueued || p.refundStatus(r) == RefundFailed {
			continue
		}
		if !r.Lowered || !p.isStatedAsLowered(r.Charge) {
			each = append(each, r.Amount.Minor())
		}
	}
	for _, t := range p.Transactions {
		if t.tookMoney() && t.State != StateApproved {
			voided += t.Amount.Minor()
		}
	}
	return each, voided
}

func (p *Payment) isStatedAsLowered(id TransactionID) bool {
	charge := p.Transaction(KindCharge, id)
	if charge == nil {
		return false
	}
	sale := p.Witness.line(statement.Sale, *charge)
	return sale != nil && sale.Amounts.Of(statement.Gross) == charge.Current()
}

// without drops from a list one equal amount for each of the others.
func without(list, others []int64) []int64 {
	rest := slices.Clone(list)
	for _, other := range others {
		if i := slices.Index(rest, other); i >= 0 {
			rest = slices.Delete(rest, i, i+1)
		}
	}
	return rest
}

func sum(minors []int64) (total int64) {
	for _, minor := range minors {
		total += minor
	}
	return total
}
