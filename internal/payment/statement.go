package payment

import (
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/statement"
)

// Witness is what the imported statements say of a payment. It is kept apart from the ledger, since anyone can edit
// a file: it can cause a query and a flag, and never moves money.
type Witness struct {
	Lines []StatementLine `json:"lines,omitempty"`
	// Covered is set if a charge was missing from the statements of this period, and DatedByRelease is their layout's.
	Covered        statement.Period `json:"covered,omitzero"`
	DatedByRelease bool             `json:"dated_by_release,omitempty"`
	// DiffersSince is when a statement last brought a new difference.
	DiffersSince time.Time `json:"differs_since,omitzero"`
}

// StatementLine sums the movements of one kind and one transaction.
type StatementLine struct {
	Kind statement.Kind `json:"kind"`
	// Transaction is as the payment has it, or else as the file does.
	Transaction TransactionID     `json:"transaction,omitempty"`
	Movements   int               `json:"movements"`
	Amounts     statement.Amounts `json:"amounts"`
	PaidOutOn   statement.Day     `json:"paid_out_on,omitempty"`
	// Refunds has the minor units of each, on a line of that kind. One that was undone comes again, negative.
	Refunds []int64 `json:"refunds,omitempty"`
}

// Evidence is all that an account's statements hold on a payment.
type Evidence struct {
	// Movements are each there once, however many files repeat them.
	Movements []statement.Movement
	// Periods are those in which the statements have every sale. None touches another.
	Periods        []statement.Period
	DatedByRelease bool
}

// maxStatementLines bounds what a file with one reference on every row can add to a payment.
const maxStatementLines = 100

// RecordStatements replaces what statements say of the payment. So a repeated import changes nothing, and an undone
// one leaves nothing.
func (p *Payment) RecordStatements(evidence Evidence, now time.Time) {
	before := p.Differences()
	next := Witness{DiffersSince: p.Witness.DiffersSince}
	for _, m := range evidence.Movements {
		if !m.Kind.OnlyMoves() {
			next.add(m, p.spelling(m.Transaction))
		}
	}
	for _, period := range evidence.Periods {
		tried := Witness{Lines: next.Lines, Covered: period, DatedByRelease: evidence.DatedByRelease}
		if len(p.missingFrom(tried)) > 0 {
			next.Covered = statement.Period{From: period.From.UTC(), Until: period.Until.UTC()}
			next.DatedByRelease = evidence.DatedByRelease
		}
	}
	p.Witness = next
	switch after := p.Differences(); {
	case len(after) == 0:
		p.Witness.DiffersSince = time.Time{}
	case slices.ContainsFunc(after, func(d Difference) bool { return !slices.Contains(before, d) }):
		p.Witness.DiffersSince = now
	}
}

func (w *Witness) add(m statement.Movement, id TransactionID) {
	if len(w.Lines) >= maxStatementLines {
		id = "many"
	}
	line := find(w.Lines, func(l *StatementLine) bool {
		return l.Kind == m.Kind && l.Transaction == id && l.Amounts.Currency() == m.Amounts.Currency()
	})
	if line == nil {
		w.Lines = append(w.Lines, StatementLine{Kind: m.Kind, Transaction: id})
		line = &w.Lines[len(w.Lines)-1]
	}
	line.Movements++
	line.Amounts = line.Amounts.Plus(m.Amounts)
	line.PaidOutOn = max(line.PaidOutOn, m.PaidOutOn)
	switch returned := -m.Amounts.Of(statement.Gross).Minor(); {
	case m.Kind != statement.Refund:
	case len(line.Refunds) < maxRefunds:
		line.Refunds = append(line.Refunds, returned)
	default:
		line.Refunds[maxRefunds-1] += returned
	}
}

// spelling allows for a spreadsheet that changed an id's case.
func (p *Payment) spelling(id string) TransactionID {
	if known := p.named(TransactionID(id)); known != nil {
		return known.ID
	}
	return TransactionID(id)
}

// named finds the transaction that a statement means, which may give a charge's order in its place.
func (p *Payment) named(id TransactionID) *Transaction {
	if exact := find(p.Transactions, func(t *Transaction) bool { return strings.EqualFold(string(t.ID), string(id)) }); exact != nil || id == "" {
		return exact
	}
	return find(p.Transactions, func(t *Transaction) bool { return t.tookMoney() && t.Order == string(id) })
}

// tookMoney reports a charge that was approved, even if it was undone later.
func (t Transaction) tookMoney() bool {
	return t.Kind == KindCharge && t.State.rank() >= StateApproved.rank()
}

// isAbout takes a line that names no transaction, and was matched by its reference, to be about any.
func (l StatementLine) isAbout(charge Transaction) bool {
	return l.Transaction == "" || strings.EqualFold(string(l.Transaction), string(charge.ID))
}

func (w Witness) line(kind statement.Kind, charge Transaction) *StatementLine {
	return find(w.Lines, func(l *StatementLine) bool { return l.Kind == kind && l.isAbout(charge) })
}
