package payments

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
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
func (s Checkout) Visit(ctx context.Context, token payment.Token) (Visit, error) {
	record, err := s.env.Store.PaymentByToken(ctx, token)
	if err != nil {
		return Visit{}, core.NotFoundAs(err, "payment")
	}
	account, err := s.accounts.Of(ctx, record.Payment)
	return Visit{Record: record, Account: account}, err
}

// Attempt starts an attempt from the checkout page. The visit's payment is up to date afterwards, even on error.
func (s Checkout) Attempt(ctx context.Context, visit Visit, request NewAttempt) error {
	// The second click of two waits for the first, since the browser shows only the second's answer.
	defer s.moving.Lock(visit.ID)()
	request.fromPage = true
	if err := cmp.Or(s.reload(ctx, visit.Record), checkOffered(visit, request.Method)); err != nil {
		return err
	}
	if !visit.FailedStarts.Allow(s.env.Now()) {
		return visit.Account.Failure("it has failed to start this payment too often")
	}
	attempts := len(visit.Attempts)
	// A visitor who hangs up has still caused the call, which must be counted.
	ctx = context.WithoutCancel(ctx)
	failure := s.attempt(ctx, visit.Record, request)
	if failure == nil {
		return nil
	}
	err := s.reload(ctx, visit.Record)
	if err == nil && core.IsKind(failure, payment.KindGateway) && len(visit.Attempts) == attempts {
		err = s.updateAlways(ctx, visit.Record, func(e *edit) { e.FailedStarts.Record(e.now) })
	}
	return errors.Join(failure, err)
}

// OffersOnPage reports whether the checkout page may offer a direct method. A shop that limits the gateway's page
// would not want other methods on ours.
func (v Visit) OffersOnPage(method payment.Method) bool {
	limit := v.Account.CheckoutMethods
	return len(v.Methods) == 0 && (limit == nil || slices.Contains(limit, method))
}

func checkOffered(visit Visit, method payment.Method) error {
	if method != payment.MethodHosted && !visit.OffersOnPage(method) {
		return payment.Invalid("method", "is not offered on this page")
	}
	return nil
}

// Return reads what a browser brought back to a payment's own return URL. A message that fails changes nothing.
func (s Checkout) Return(ctx context.Context, token payment.Token, message gateway.Message) (Visit, error) {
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

// returned shows the page even if the database cannot be written, since a notification or a query will still come.
func (s *engine) returned(ctx context.Context, visit Visit, notice gateway.Notice) (Visit, error) {
	charge := reported(notice, visit.Payment)
	if charge != nil {
		visit.Reported = &charge.Transaction
	}
	if visit.Paid.Minor() >= visit.Amount.Minor() || charge != nil && visit.HasReached(charge.Transaction) {
		return visit, nil
	}
	// A doubtful return that carries no key of ours may be a form with its fields renamed.
	approved := charge != nil && charge.State.HoldsMoney() && (!charge.Doubtful || visit.HasAttemptKey(charge.Key))
	err := s.updateAlways(ctx, visit.Record, func(e *edit) {
		s.promptQuery(e, visit.Account, notice.Lead)
		if approved {
			e.RecordApprovedReturn(*charge, e.now)
		}
	})
	if err != nil {
		s.env.Log.ErrorContext(ctx, "a return did not prompt a query", "payment", visit.ID, "error", err)
		return visit, s.reload(ctx, visit.Record)
	}
	return visit, nil
}

var errInvalidReturn = &payment.Error{Kind: payment.KindMalformed, Code: "invalid_return", Message: "the return's signature names no payment"}

// ReturnToAccount reads a return that only its signature ties to a payment.
func (s Checkout) ReturnToAccount(ctx context.Context, id payment.AccountID, message gateway.Message) (Visit, error) {
	account, err := s.accounts.Get(ctx, id)
	if err != nil {
		return Visit{}, err
	}
	notice, err := account.Page.ReadReturn(message)
	if err != nil || notice.Translate == nil {
		return Visit{}, errInvalidReturn
	}
	record, err := s.paymentNamed(ctx, account, notice.Reference)
	if err != nil {
		return Visit{}, core.NotFoundAs(err, "payment")
	}
	// Where attempts have keys, a buyer can rename a real return to name any order, but not to carry that order's key.
	usesKeys := slices.ContainsFunc(record.Attempts, func(a payment.Attempt) bool { return a.Key != "" })
	if usesKeys && !slices.ContainsFunc(notice.Translate(record.Payment), func(seen payment.Observation) bool { return record.HasAttemptKey(seen.Key) }) {
		return Visit{}, errInvalidReturn
	}
	return s.returned(ctx, Visit{Record: record, Account: account}, notice)
}

// reported leaves out a charge of another amount, which would never make the payment paid.
func reported(notice gateway.Notice, p *payment.Payment) *payment.Observation {
	if notice.Translate == nil {
		return nil
	}
	for _, seen := range notice.Translate(p) {
		if seen.Kind == payment.KindCharge && p.Counts(seen.Transaction) {
			return &seen
		}
	}
	return nil
}
