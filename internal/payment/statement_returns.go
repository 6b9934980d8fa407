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
	refunds []refunded
}

// refunded is one refund, in minor units, and the transaction under which it is filed.
type refunded struct {
	of    TransactionID
	minor int64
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
			for _, minor := range line.Refunds {
				s.refunds = append(s.refunds, refunded{line.Transaction, minor})
			}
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
func (p *Payment) unseenRefunds(s stated) (unseen []refunded) {
	known := p.knownRefunds()
	if s.total.Minor() <= 0 || len(known) > 0 && isConverted(p.Amount, s.total) {
		return nil
	}
	for _, r := range s.refunds {
		switch {
		case p.isOfVoidedCharge(r):
		case r.minor > 0:
			unseen = append(unseen, r)
		default:
			known = append(known, refunded{r.of, -r.minor})
		}
	}
	unseen, known = dropPairs(unseen, known, func(a, b refunded) bool { return a == b })
	unseen, known = dropPairs(unseen, known, func(a, b refunded) bool { return a.minor == b.minor })
	// A gateway may show one refund in parts, or several as one.
	known, unseen = dropSums(known, unseen)
	unseen, _ = dropSums(unseen, known)
	return unseen
}

// isOfVoidedCharge reports the way in which a statement may show a void.
func (p *Payment) isOfVoidedCharge(r refunded) bool {
	return slices.ContainsFunc(p.Transactions, func(t Transaction) bool {
		mayBeOfIt := r.of == t.ID || p.named(r.of) == nil && (r.minor == t.Amount.Minor() || !p.hasCharge(StateApproved))
		return t.tookMoney() && t.State != StateApproved && mayBeOfIt
	})
}

// knownRefunds are all that a statement may show as a refund.
func (p *Payment) knownRefunds() (known []refunded) {
	for _, r := range p.Refunds {
		if r.Voided || r.Stage == StageQueued || p.refundStatus(r) == RefundFailed {
			continue
		}
		if !r.Lowered || !p.isStatedAsLowered(r.Charge) {
			known = append(known, refunded{r.Charge, r.Amount.Minor()})
		}
	}
	return known
}

func (p *Payment) isStatedAsLowered(id TransactionID) bool {
	charge := p.Transaction(KindCharge, id)
	if charge == nil {
		return false
	}
	sale := p.Witness.line(statement.Sale, *charge)
	return sale != nil && sale.Amounts.Of(statement.Gross) == charge.Current()
}

// dropPairs gives what is left of two lists once each item that has a like one in the other is dropped with it.
func dropPairs(first, second []refunded, areAlike func(a, b refunded) bool) (_, _ []refunded) {
	first = slices.DeleteFunc(first, func(a refunded) bool {
		i := slices.IndexFunc(second, func(b refunded) bool { return areAlike(a, b) })
		if i >= 0 {
			second = slices.Delete(second, i, i+1)
		}
		return i >= 0
	})
	return first, second
}

// dropSums drops each whole that some neighbouring parts add up to, and those parts.
func dropSums(wholes, parts []refunded) (_, _ []refunded) {
	wholes = slices.DeleteFunc(wholes, func(whole refunded) bool {
		for from := range parts {
			var total int64
			for i, part := range parts[from:] {
				total += part.minor
				if total == whole.minor {
					parts = slices.Delete(parts, from, from+i+1)
					return true
				}
			}
		}
		return false
	})
	return wholes, parts
}

func sum(refunds []refunded) (minor int64) {
	for _, r := range refunds {
		minor += r.minor
	}
	return minor
}
