package payment

import (
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// DifferenceKind is how a statement contradicts a payment.
type DifferenceKind string

// The kinds of difference.
const (
	// UnknownTransaction is a sale that no payment has; or a second charge of one that is paid.
	UnknownTransaction   DifferenceKind = "unknown_transaction"
	NotPaid              DifferenceKind = "not_paid"
	AmountDiffers        DifferenceKind = "amount_differs"
	UnseenRefund         DifferenceKind = "unseen_refund"
	UnseenChargeback     DifferenceKind = "unseen_chargeback"
	MissingFromStatement DifferenceKind = "missing_from_statement"
)

// Difference is one contradiction.
type Difference struct {
	Kind        DifferenceKind
	Transaction TransactionID
	// Amount is the statement's for a sale, the charge's for a missing one, and what is unexplained of money that went back.
	Amount money.Amount
}

func (d Difference) concern() concern {
	return concern{FlagStatementMismatch, fmt.Sprintf("%s/%s/%s", d.Kind, d.Transaction, d.Amount)}
}

// Differences compares the statements with the ledger as it is now, so a query can explain one away.
func (p *Payment) Differences() (found []Difference) {
	for _, line := range p.Witness.Lines {
		if kind := p.judgeSale(line); kind != "" {
			found = append(found, Difference{kind, line.Transaction, line.Amounts.Of(statement.Gross)})
		}
	}
	return slices.Concat(found, p.refundDifference(), p.chargebackDifference(), p.missingFrom(p.Witness))
}

// OpenDifferences leaves out those that a person has looked at.
func (p *Payment) OpenDifferences() []Difference {
	return slices.DeleteFunc(p.Differences(), func(d Difference) bool { return p.resolved(d.concern()) })
}

// judgeSale is empty if the line agrees, or is no sale.
func (p *Payment) judgeSale(line StatementLine) DifferenceKind {
	if line.Kind != statement.Sale {
		return ""
	}
	sold := line.Amounts.Of(statement.Gross)
	var charges int
	var together int64
	for _, t := range p.Transactions {
		hasOwnLine := slices.ContainsFunc(p.Witness.Lines, func(l StatementLine) bool { return l.Kind == statement.Sale && l.Transaction != "" && l.isAbout(t) })
		if !t.tookMoney() || !line.isAbout(t) || line.Transaction == "" && hasOwnLine {
			continue
		}
		withExcess := money.New(t.Amount.Minor()+t.Excess.Minor(), t.Amount.Currency())
		if sold == t.Amount || sold == t.Current() || sold == withExcess || isConverted(t.Amount, sold) {
			return ""
		}
		charges++
		together += t.Current().Minor()
	}
	switch {
	case charges > 1 && sold == money.New(together, p.Amount.Currency()):
		return ""
	case charges > 0:
		return AmountDiffers
	case p.hasCharge(StateApproved) && p.Paid.Minor() >= p.Amount.Minor():
		return UnknownTransaction
	}
	return NotPaid
}

// isConverted reports a charge in dollars that the gateway settled in the country's currency, at a rate that we do not know.
func isConverted(charged, settled money.Amount) bool {
	return charged.Currency() == money.USD && settled.Currency() != money.USD
}

const (
	// postingDelay is how long after its approval a sale may be dated, and releaseDelay the same for its release.
	postingDelay = time.Minute
	releaseDelay = time.Hour
	// recurrenceDelay is how much older than its payment a subscription's charge can be, since a daily query finds it.
	recurrenceDelay = 48 * time.Hour
)

func (p *Payment) missingFrom(w Witness) (found []Difference) {
	if w.Covered.From.IsZero() {
		return nil
	}
	for _, t := range p.Transactions {
		if t.Kind != KindCharge || t.State != StateApproved || t.Current().Minor() == 0 || w.line(statement.Sale, t) != nil {
			continue
		}
		if due, isKnown := p.statementWindow(t, w.DatedByRelease); isKnown && !due.From.Before(w.Covered.From) && !due.Until.After(w.Covered.Until) {
			found = append(found, Difference{MissingFromStatement, t.ID, t.Current()})
		}
	}
	return found
}

// statementWindow is when a charge must stand in the statements. We know only that it was approved after its payment
// was made and before we heard of it, so all of that time must be covered.
func (p *Payment) statementWindow(charge Transaction, datedByRelease bool) (_ statement.Period, isKnown bool) {
	if !datedByRelease {
		window := statement.Period{From: p.CreatedAt, Until: charge.Since.Add(postingDelay)}
		if p.Subscription != "" {
			window.From = window.From.Add(-recurrenceDelay)
		}
		return window, !charge.Since.IsZero()
	}
	// Money that is refunded or disputed first may never be released.
	wasTakenBack := slices.ContainsFunc(p.Transactions, func(t Transaction) bool { return t.Kind != KindCharge })
	if charge.Proceeds == nil || charge.Proceeds.ReleasedAt.IsZero() || wasTakenBack {
		return statement.Period{}, false
	}
	return statement.Period{From: charge.Proceeds.ReleasedAt, Until: charge.Proceeds.ReleasedAt.Add(releaseDelay)}, true
}
