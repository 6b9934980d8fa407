package service

import (
	"context"
	"errors"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// Visit is a payment as the holder of its checkout token finds it.
type Visit struct {
	*store.Record
	Account *gateway.Account
	// Reported is the charge that a correctly signed return brought, if any. It is only for showing.
	Reported *payment.Transaction
}

// Visit finds a payment by its checkout token.
func (s *Service) Visit(ctx context.Context, token payment.Token) (Visit, error) {
	record, err := s.store.PaymentByToken(ctx, token)
	if err != nil {
		return Visit{}, notFoundAs(err, "payment")
	}
	account, err := s.accountOf(ctx, record.Payment)
	return Visit{Record: record, Account: account}, err
}

// AttemptAsBuyer starts an attempt from the checkout page. The visit's payment is up to date afterwards, even on error.
func (s *Service) AttemptAsBuyer(ctx context.Context, visit Visit, request NewAttempt) error {
	// The second click of two waits for the first, since the browser shows only the second's answer.
	defer s.moving.lock(visit.ID)()
	err := s.reload(ctx, visit.Record)
	if err == nil {
		err = s.attempt(ctx, visit.Record, request)
	}
	if err != nil {
		return errors.Join(err, s.reload(ctx, visit.Record))
	}
	return nil
}

// Return reads what a browser brought back to a payment's own return URL. A message that fails changes nothing.
func (s *Service) Return(ctx context.Context, token payment.Token, message gateway.Message) (Visit, error) {
	visit, err := s.Visit(ctx, token)
	if err != nil {
		return visit, err
	}
	notice, invalid := visit.Account.Page.ReadReturn(message)
	if invalid == nil && (notice.Unsigned || visit.HasReference(notice.Reference)) {
		return s.returned(ctx, visit, notice)
	}
	return visit, nil
}

// returned shows the page even if the database cannot be written, since the prompt only saves time.
func (s *Service) returned(ctx context.Context, visit Visit, notice gateway.Notice) (Visit, error) {
	if notice.Translate != nil {
		visit.Reported = reported(notice, visit.Payment)
	}
	if visit.Account.Querier == nil || visit.Paid.Minor() >= visit.Amount.Minor() || visit.Reported != nil && visit.HasReached(*visit.Reported) {
		return visit, nil
	}
	if err := s.prompt(ctx, visit.Record, visit.Account, notice.Lead, nil); err != nil {
		s.log.ErrorContext(ctx, "a return did not prompt a query", "payment", visit.ID, "error", err)
		return visit, s.reload(ctx, visit.Record)
	}
	return visit, nil
}

var errInvalidReturn = &payment.Error{Kind: payment.KindMalformed, Code: "invalid_return", Message: "the return's signature names no payment"}

// ReturnToAccount reads a return that only its signature ties to a payment.
func (s *Service) ReturnToAccount(ctx context.Context, id payment.AccountID, message gateway.Message) (Visit, error) {
	account, err := s.Account(ctx, id)
	if err != nil {
		return Visit{}, err
	}
	notice, err := account.Page.ReadReturn(message)
	if err != nil || notice.Translate == nil {
		return Visit{}, errInvalidReturn
	}
	record, err := s.paymentNamed(ctx, account, notice.Reference)
	if err != nil {
		return Visit{}, notFoundAs(err, "payment")
	}
	// Where attempts have keys, a buyer can rename a real return to name any order, but not to carry that order's key.
	if record.DrewAny() && !slices.ContainsFunc(notice.Translate(record.Payment), func(seen payment.Observation) bool { return record.Drew(seen.Key) }) {
		return Visit{}, errInvalidReturn
	}
	return s.returned(ctx, Visit{Record: record, Account: account}, notice)
}

// reported leaves out a charge of another amount, which would never make the payment paid.
func reported(notice gateway.Notice, p *payment.Payment) *payment.Transaction {
	for _, seen := range notice.Translate(p) {
		if seen.Kind == payment.KindCharge && p.Counts(seen.Transaction) {
			return &seen.Transaction
		}
	}
	return nil
}
