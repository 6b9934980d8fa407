package accounts

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// Missing is an account that has unfinished payments, and that is gone or has changed gateway or mode.
type Missing struct {
	ID       payment.AccountID
	Gateway  string
	Mode     payment.Mode
	Payments int
}

func (m Missing) String() string {
	return fmt.Sprintf("the account %s (%s, %s) is not in the settings, and has unfinished payments: %d. Buyers may be paying unnoticed. Put it back under that id",
		m.ID, m.Gateway, m.Mode, m.Payments)
}

// Missing lists those that the last look found in a caller's scope.
func (s *Directory) Missing(caller access.Caller) (list []Missing) {
	if last := s.missing.Load(); last != nil {
		list = slices.Clone(*last)
	}
	return slices.DeleteFunc(list, func(m Missing) bool { return !caller.Sees(m.ID) })
}

// LookForMissing goes through the accounts that payments name.
func (s *Directory) LookForMissing(ctx context.Context) (found []Missing, _ error) {
	named, err := s.env.Store.AccountsWithPayments(ctx)
	if err != nil {
		return nil, err
	}
	for _, id := range named {
		missing, err := s.strandedAt(ctx, id)
		if err != nil {
			return nil, err
		}
		if missing.Payments > 0 {
			found = append(found, missing)
		}
	}
	s.missing.Store(&found)
	return found, nil
}

// errOwned ends a walk through an account's payments, oldest first: those made later are its own too.
var errOwned = errors.New("the account owns this payment")

func (s *Directory) strandedAt(ctx context.Context, id payment.AccountID) (Missing, error) {
	missing := Missing{ID: id}
	account, err := s.Get(ctx, id)
	if err != nil && !core.IsKind(err, payment.KindNotFound) {
		return missing, err
	}
	if account != nil && account.Managed {
		return missing, nil // it can change neither gateway nor mode
	}
	flagged := store.PaymentFilter{Page: store.Page{Accounts: []payment.AccountID{id}}, NeedsReview: new(true), OldestFirst: true}
	for _, filter := range append(store.AwaitingMoney(id), flagged) {
		err := s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error { return missing.count(account, record, filter.Status) })
		if err != nil && !errors.Is(err, errOwned) {
			return missing, err
		}
	}
	return missing, nil
}

// count takes a payment that a filter by status found, or with no status one that needs review.
func (m *Missing) count(account *gateway.Account, record *store.Record, status payment.Status) error {
	if account != nil && Owns(account, record.Payment) {
		return errOwned
	}
	// One that expired while its account was missing is still unfinished.
	stillFlagged := !record.Status.AwaitsMoney() && slices.Contains(record.Review, payment.FlagAccountMissing)
	if !record.Unreadable && (status != "" || stillFlagged) {
		m.Gateway = record.Gateway
		m.Mode = record.Mode
		m.Payments++
	}
	return nil
}
