package payment

import (
	"cmp"
	"slices"
)

// balance is one approved charge and what has gone back from it, in minor units.
type balance struct {
	charge Transaction
	// counted is false for a charge of the wrong amount or currency.
	counted                         bool
	refunded, reserved, chargedBack int64
}

func (b balance) kept() int64 { return max(0, b.charge.Amount.Minor()-b.refunded-b.chargedBack) }

// free is what a new refund may take.
func (b balance) free() int64 { return max(0, b.kept()-b.reserved) }

// ledger has a balance for each approved charge, in an order that does not depend on their arrival.
type ledger []balance

// Counts reports whether a charge is for this payment's amount, or a part of it.
func (p *Payment) Counts(charge Transaction) bool {
	return charge.Amount == p.Amount ||
		charge.Part && charge.Amount.Currency() == p.Amount.Currency() && charge.Amount.Minor() <= p.Amount.Minor()
}

func (p *Payment) ledger() ledger {
	var book ledger
	var returns []Transaction
	for _, t := range p.Transactions {
		switch {
		case t.Kind != KindCharge:
			returns = append(returns, t)
		case t.State == StateApproved:
			book = append(book, balance{charge: t, counted: p.Counts(t), refunded: t.lowered()})
		case find(p.Refunds, func(r *Refund) bool { return r.Voided && r.Charge == t.ID }) != nil:
			book = append(book, balance{charge: t, counted: p.Counts(t), refunded: t.Amount.Minor()})
		}
	}
	slices.SortFunc(book, func(a, b balance) int { return cmp.Compare(a.charge.ID, b.charge.ID) })
	// Those that name their charge go first, so that the others fill what is left.
	slices.SortFunc(returns, func(a, b Transaction) int {
		return cmp.Or(compareBools(a.Parent == "", b.Parent == ""), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Kind, b.Kind))
	})
	for _, t := range returns {
		book.post(t)
	}
	for _, r := range p.Refunds {
		switch b := book.of(r.Charge); {
		case b == nil || r.bound() || r.Stage == StageFailed:
		case r.Stage == StageSucceeded:
			b.refunded += min(r.Amount.Minor(), b.charge.Amount.Minor()-b.refunded)
		default:
			b.reserved += r.Amount.Minor()
		}
	}
	return book
}

func (book ledger) of(charge TransactionID) *balance {
	return find(book, func(b *balance) bool { return b.charge.ID == charge })
}

// post books a refund or chargeback. One that names no charge undoes a mismatched charge of its very amount if
// there is one, and otherwise the counted charges in turn.
func (book ledger) post(t Transaction) {
	if t.State != StateApproved && (t.State != StatePending || t.Kind != KindRefund) {
		return
	}
	parent := t.Parent
	if stray := find(book, func(b *balance) bool {
		return !b.counted && b.charge.Amount == t.Amount && b.kept() == t.Amount.Minor()
	}); parent == "" && stray != nil {
		parent = stray.charge.ID
	}
	left := t.Amount.Minor()
	for i := range book {
		b := &book[i]
		if b.charge.Amount.Currency() != t.Amount.Currency() || b.charge.ID != parent && (parent != "" || !b.counted) {
			continue
		}
		share := min(left, b.charge.Amount.Minor()-b.refunded)
		left -= share
		switch {
		case t.Kind == KindChargeback:
			b.chargedBack += share
		case t.State == StatePending:
			b.reserved += share
		default:
			b.refunded += share
		}
	}
}

// totals sums the counted charges.
func (book ledger) totals() (charged, refunded, chargedBack int64) {
	for _, b := range book {
		if b.counted {
			charged += b.charge.Amount.Minor()
			refunded += b.refunded
			chargedBack += b.chargedBack
		}
	}
	return charged, refunded, chargedBack
}
