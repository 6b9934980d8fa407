package statements

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Books are an account's figures for a period.
type Books struct {
	// Sums has one for each currency.
	Sums []*Sums
	// Unsettled are the payments paid in the period whose sale no statement has yet.
	Unsettled []store.UnsettledTotal
	// Flagged are the account's first few payments that a statement contradicts, of any period.
	Flagged []*payment.Payment
}

// Sums are the period's movements in one currency.
type Sums struct {
	// Earned leaves out the gross of payouts and holds, and keeps their fees. Its gross is Sold less the next two.
	Earned                      statement.Amounts
	Sold, Refunded, ChargedBack money.Amount
	// Outside is the part of Sold that was not sold through Recaudo.
	Outside money.Amount
	// PaidOut is what became the merchant's to spend within the period, whenever it was earned. Withdrawn is what left a wallet.
	PaidOut, Withdrawn money.Amount
	// ToCome is all that was earned up to the period's end and not paid out by then.
	ToCome money.Amount
	// Days count from the period's first. They and Methods have what was earned.
	Days    map[int]statement.Amounts
	Methods []MethodCost
}

// MethodCost is what the sales by one method cost.
type MethodCost struct {
	Method string
	Sales  int
	// Amounts are those of the sales, before any refund.
	Amounts statement.Amounts
}

const maxFlagged = 50

// Books sums an account's movements between two midnights.
func (s *Statements) Books(ctx context.Context, caller access.Caller, id payment.AccountID, period statement.Period) (books Books, err error) {
	account, err := s.accounts.InScope(ctx, caller, id)
	if err != nil {
		return books, err
	}
	totals, err := s.env.Store.MovementTotals(ctx, id, period)
	if err != nil {
		return books, err
	}
	// A release that is still to come has not been paid out.
	lastDay := min(statement.DayOf(period.Until.Add(-time.Second).In(account.Zone)), statement.DayOf(s.env.Now().In(account.Zone)))
	books.Sums = sumUp(totals, statement.DayOf(period.From.In(account.Zone)), lastDay)
	if books.Unsettled, err = s.env.Store.Unsettled(ctx, id, period); err != nil {
		return books, err
	}
	filter := store.PaymentFilter{Page: store.Page{Accounts: []payment.AccountID{id}, Limit: 20 * maxFlagged}, NeedsReview: new(true)}
	err = s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error {
		if slices.Contains(record.Review, payment.FlagStatementMismatch) && len(books.Flagged) < maxFlagged {
			books.Flagged = append(books.Flagged, record.Payment)
		}
		return nil
	})
	return books, err
}

func sumUp(totals []store.MovementTotal, firstDay, lastDay statement.Day) []*Sums {
	byCurrency := map[money.Currency]*Sums{}
	for _, total := range totals {
		currency := total.Amounts.Currency()
		if byCurrency[currency] == nil {
			zero := money.New(0, currency)
			byCurrency[currency] = &Sums{
				Sold: zero, Refunded: zero, ChargedBack: zero, Outside: zero, PaidOut: zero, Withdrawn: zero, ToCome: zero, Days: map[int]statement.Amounts{},
			}
			byCurrency[currency].Earned.Add(statement.Gross, zero)
		}
		byCurrency[currency].addPayouts(total, firstDay, lastDay)
		if total.Day >= 0 {
			byCurrency[currency].addEarnings(total)
		}
	}
	all := slices.SortedFunc(maps.Values(byCurrency), func(a, b *Sums) int { return cmp.Compare(a.Sold.Currency(), b.Sold.Currency()) })
	for _, sums := range all {
		slices.SortFunc(sums.Methods, func(a, b MethodCost) int {
			return cmp.Or(cmp.Compare(b.Amounts.Of(statement.Gross).Minor(), a.Amounts.Of(statement.Gross).Minor()), cmp.Compare(a.Method, b.Method))
		})
	}
	return all
}

func earned(total store.MovementTotal) statement.Amounts {
	amounts := total.Amounts
	if total.Kind.OnlyMoves() {
		amounts.Subtract(statement.Gross, amounts.Of(statement.Gross))
	}
	return amounts
}

func increase(sum *money.Amount, minor int64) { *sum = money.New(sum.Minor()+minor, sum.Currency()) }

func (s *Sums) addPayouts(total store.MovementTotal, firstDay, lastDay statement.Day) {
	net := earned(total).Net().Minor()
	increase(&s.ToCome, net)
	if total.Kind == statement.Payout {
		sent := -total.Amounts.Of(statement.Gross).Minor()
		increase(&s.ToCome, -sent)
		if total.Day >= 0 {
			increase(&s.PaidOut, sent)
		}
	}
	if total.PaidOutOn != "" && total.PaidOutOn <= lastDay {
		increase(&s.ToCome, -net)
		if total.PaidOutOn >= firstDay {
			increase(&s.PaidOut, net)
		}
	}
}

func (s *Sums) addEarnings(total store.MovementTotal) {
	s.Earned = s.Earned.Plus(earned(total))
	s.Days[total.Day] = s.Days[total.Day].Plus(earned(total))
	switch gross := total.Amounts.Of(statement.Gross).Minor(); total.Kind {
	case statement.Sale:
		increase(&s.Sold, gross)
		if total.IsOutside {
			increase(&s.Outside, gross)
		}
		s.addSales(total)
	case statement.Refund:
		increase(&s.Refunded, -gross)
	case statement.Chargeback:
		increase(&s.ChargedBack, -gross)
	case statement.Withdrawal:
		increase(&s.Withdrawn, -gross)
	}
}

func (s *Sums) addSales(total store.MovementTotal) {
	i := slices.IndexFunc(s.Methods, func(m MethodCost) bool { return m.Method == total.Method })
	if i < 0 {
		i = len(s.Methods)
		s.Methods = append(s.Methods, MethodCost{Method: total.Method})
	}
	s.Methods[i].Sales += total.Movements
	s.Methods[i].Amounts = s.Methods[i].Amounts.Plus(total.Amounts)
}

// LatestMovement is when an account's last movement is, and zero if it has none.
func (s *Statements) LatestMovement(ctx context.Context, caller access.Caller, id payment.AccountID) (time.Time, error) {
	if err := caller.CanUse(id); err != nil {
		return time.Time{}, err
	}
	return s.env.Store.LatestMovement(ctx, id)
}

// Export writes the CSV of an account's movements in a period.
func (s *Statements) Export(ctx context.Context, caller access.Caller, w io.Writer, id payment.AccountID, options export.Options) error {
	if err := caller.CanUse(id); err != nil {
		return err
	}
	return export.WriteMovements(ctx, w, s.env.Store, id, options)
}
