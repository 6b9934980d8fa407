package service

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// doubleClick is how long the same form, sent again, means the same attempt. Later it is a buyer who came back,
// and whose gateway form is spent.
const doubleClick = 5 * time.Second

// NewAttempt is a request to try to pay.
type NewAttempt struct {
	Method   payment.Method
	Language payment.Language
	// Nonce is set by the checkout page, anew each time it is shown.
	Nonce string
}

// Attempt starts an attempt for a shop.
func (s *Service) Attempt(ctx context.Context, caller Caller, id payment.ID, request NewAttempt) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	err = s.attempt(ctx, record, request)
	return record.Payment, err
}

func (s *Service) attempt(ctx context.Context, record *store.Record, request NewAttempt) error {
	account, err := s.accountOf(ctx, record.Payment)
	if err != nil {
		return err
	}
	if request.Method != payment.MethodHosted {
		return payment.Invalid("method", "%.40q is not a method of this account", request.Method)
	}
	for try := 0; ; try++ {
		if repeats(record.Payment, request, s.Now()) {
			return nil
		}
		err := s.startHosted(ctx, record, account, request)
		if again := errors.Is(err, errOvertaken) || errors.Is(err, store.ErrDuplicateReference); !again || try == payment.MaxAttempts {
			return err
		}
		if err := s.reload(ctx, record); err != nil {
			return err
		}
	}
}

func repeats(p *payment.Payment, request NewAttempt, now time.Time) bool {
	if len(p.Attempts) == 0 || request.Nonce == "" {
		return false
	}
	last := p.Attempts[len(p.Attempts)-1]
	return last.Nonce == request.Nonce && last.Method == request.Method && now.Sub(last.CreatedAt) < doubleClick
}

var errOvertaken = errors.New("another attempt took this one's number")

// startHosted builds the attempt before the update, since a gateway may have to be called for its page.
func (s *Service) startHosted(ctx context.Context, record *store.Record, account *gateway.Account, request NewAttempt) error {
	checkout := s.checkout(ctx, record.Payment, account, request.Language)
	if err := record.CanAttempt(checkout.Now); err != nil {
		return err
	}
	attempt, earlier := record.NextAttempt(payment.MethodHosted, account.ReusableReference, checkout.Now), len(record.Attempts)
	attempt.Nonce, attempt.Language = request.Nonce, request.Language
	if err := account.Page.Start(ctx, checkout, &attempt); err != nil {
		return err
	}
	return s.update(ctx, record, func(e *edit) error {
		if len(e.Attempts) != earlier {
			return errOvertaken
		}
		return e.AddAttempt(attempt, e.now)
	})
}

func (s *Service) checkout(ctx context.Context, p *payment.Payment, account *gateway.Account, language payment.Language) gateway.Checkout {
	return gateway.Checkout{
		Payment: p, Merchant: account.Name, Language: cmp.Or(language, p.Language, account.Language()), Now: s.Now(),
		ReturnURL: s.CheckoutURL(ctx, p) + "/return", NotifyURL: s.NotifyURL(ctx, account.ID),
	}
}
