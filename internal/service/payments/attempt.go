package payments

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
)

// doubleClick is how long the same form, sent again, means the same attempt. Later it is a buyer who came back,
// and whose gateway form is spent.
const doubleClick = 5 * time.Second

// NewAttempt is a request to try to pay.
type NewAttempt struct {
	gateway.Instrument
	// Buyer completes the payment's.
	Buyer payment.Buyer
	// SavedCardID fills in Instrument.SavedCard.
	SavedCardID payment.CardID
	Language    payment.Language
	// Nonce is set by the checkout page, anew each time it is shown.
	Nonce string
	// fromPage is set when a buyer asks, and not the shop.
	fromPage bool
}

// Attempt starts an attempt for a shop.
func (s Orders) Attempt(ctx context.Context, caller access.Caller, id payment.ID, request NewAttempt) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	err = s.attempt(ctx, record, request)
	return record.Payment, err
}

func (s *engine) attempt(ctx context.Context, record *store.Record, request NewAttempt) error {
	account, err := s.accounts.Of(ctx, record.Payment)
	if err != nil {
		return err
	}
	if err := s.checkAttempt(ctx, account, &request); err != nil {
		return err
	}
	if _, err := s.allowForPutBack(ctx, record); err != nil {
		return err
	}
	if record.MayBePaidUnseen(request.Method) {
		// The order may be paid already, and an old decline must not be taken for this attempt's result.
		if err := s.query(once.Aside(ctx), record, account, queryTimeout); err != nil {
			return err
		}
	}
	for try := 0; ; try++ {
		if repeats(record.Payment, request, s.env.Now()) {
			return nil
		}
		err := s.start(ctx, record, account, request)
		if again := errors.Is(err, errOvertaken) || errors.Is(err, store.ErrDuplicateReference); !again || try == payment.MaxAttempts {
			return err
		}
		if err := s.reload(ctx, record); err != nil {
			return err
		}
	}
}

func (s *engine) checkAttempt(ctx context.Context, account *gateway.Account, request *NewAttempt) error {
	if err := accounts.CheckEnabled(account); err != nil {
		return err
	}
	if request.Card != nil {
		if err := account.NeedCardData(); err != nil {
			return err
		}
	}
	if request.SavedCardID != "" {
		card, err := s.env.Store.Card(ctx, store.CardFilter{Page: store.Page{Accounts: []payment.AccountID{account.ID}}, ID: request.SavedCardID})
		if errors.Is(err, store.ErrNotFound) || err == nil && card.Mode != account.Mode {
			return payment.Invalid("saved_card", "is not a saved card of this account")
		} else if err != nil {
			return err
		}
		request.SavedCard = &card
	}
	if request.Method != payment.MethodHosted {
		if err := account.Need(gateway.CanCharge); err != nil {
			return payment.Invalid("method", `must be "hosted": %v`, err)
		}
	}
	request.Phone = gateway.Plain(request.Phone)
	request.Bank = gateway.Plain(request.Bank)
	request.OTP = strings.ReplaceAll(gateway.Plain(request.OTP), " ", "")
	request.SecurityCode = gateway.Plain(request.SecurityCode)
	return checkBuyer(&request.Buyer, s.env.Now())
}

func repeats(p *payment.Payment, request NewAttempt, now time.Time) bool {
	if len(p.Attempts) == 0 || request.Nonce == "" {
		return false
	}
	last := p.Attempts[len(p.Attempts)-1]
	return last.Nonce == request.Nonce && last.Method == request.Method && (last.Method != payment.MethodHosted || now.Sub(last.CreatedAt) < doubleClick)
}

var errOvertaken = errors.New("another attempt took this one's number")

// start builds the attempt before the update, since that may take a call to the gateway, though none that moves money.
func (s *engine) start(ctx context.Context, record *store.Record, account *gateway.Account, request NewAttempt) (err error) {
	draft := *record.Payment
	draft.Buyer = draft.Buyer.With(request.Buyer)
	checkout := s.checkout(ctx, &draft, account, request.Language)
	checkout.SavedCard = request.SavedCard
	if err := draft.CanAttempt(checkout.Now); err != nil {
		return err
	}
	attempt := draft.NextAttempt(request.Method, account.ReusableReference && request.Method == payment.MethodHosted, checkout.Now)
	attempt.Nonce = request.Nonce
	attempt.Language = request.Language
	var charge gateway.Send
	if request.Method == payment.MethodHosted {
		err = account.Page.Start(ctx, checkout, &attempt)
	} else {
		charge, err = s.prepareCharge(ctx, account, checkout, &attempt, request)
		attempt.Call = payment.Call{Stage: payment.StageSending, SentAt: s.env.Now()}
	}
	if err != nil {
		return s.failedStart(ctx, record.ID, account, err)
	}
	err = s.update(ctx, record, func(e *edit) error {
		if len(e.Attempts) != len(draft.Attempts) {
			return errOvertaken
		}
		s.setQueryPolicy(e.Payment, account)
		e.Buyer = draft.Buyer
		return e.AddAttempt(attempt, e.now)
	})
	if err != nil || charge == nil {
		return err
	}
	if err := s.send(ctx, record, account, charge, func(e *edit, reply payment.Reply) { e.EndAttempt(attempt.ID, reply, e.now) }); err != nil {
		return err
	}
	if why, failed := record.AttemptFailure(attempt.ID); failed {
		return account.Failure(why)
	}
	return nil
}

// failedStart logs a gateway's failure, of which no attempt is left to tell.
func (s *engine) failedStart(ctx context.Context, id payment.ID, account *gateway.Account, cause error) error {
	s.accounts.NoteFailure(account.ID, cause)
	failure := account.Explain(cause)
	if core.IsKind(failure, payment.KindGateway) {
		s.env.Log.WarnContext(ctx, "a gateway did not start an attempt", "payment", id, "account", account.ID, "error", cause)
	}
	return failure
}

func (s *engine) prepareCharge(ctx context.Context, account *gateway.Account, checkout gateway.Checkout, attempt *payment.Attempt, request NewAttempt) (gateway.Send, error) {
	charge, err := account.Charger.Prepare(ctx, checkout, attempt, request.Instrument)
	if err != nil {
		return nil, err
	}
	offer, _ := account.Charger.Offer(request.Method) // Prepare refused any other
	if request.fromPage {
		// The page asks for these, so only a form that went round it lacks them.
		if err := offer.Lacks(checkout.Payment.Buyer, request.Instrument, gateway.CountryNeeds...); err != nil {
			return nil, err
		}
	}
	return charge, s.env.RefuseIfStrict(ctx, offer.Lacks(checkout.Payment.Buyer, request.Instrument, offer.Needs...))
}

func (s *engine) checkout(ctx context.Context, p *payment.Payment, account *gateway.Account, language payment.Language) gateway.Checkout {
	return gateway.Checkout{
		Payment: p, Merchant: account.Name, Language: cmp.Or(language, p.Language, account.Language()), Now: s.env.Now(),
		ReturnURL: s.accounts.CheckoutURL(ctx, p) + "/return", NotifyURL: s.accounts.NotifyURL(ctx, account.ID),
	}
}
