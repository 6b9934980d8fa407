package service

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/recaudo/recaudo/internal/export"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// NewPayment is a request to collect an order.
type NewPayment struct {
	Account payment.AccountID
	// GatewayReference is set to adopt an order that the shop already sent to the gateway.
	GatewayReference string
	payment.Order
}

// Create makes a payment.
func (s *Service) Create(ctx context.Context, caller Caller, request NewPayment) (*payment.Payment, error) {
	account, err := s.accountToCharge(ctx, caller, request.Account)
	if err != nil {
		return nil, err
	}
	record, err := s.draft(account, request)
	if err != nil {
		return nil, err
	}
	subject := "payments/" + string(record.ID)
	if record.Terms != nil {
		subject = "subscriptions/" + string(record.Subscription)
	}
	err = s.commitOnce(ctx, &store.Change{Payment: record}, subject)
	if errors.Is(err, store.ErrDuplicateReference) {
		return nil, &payment.Error{Kind: payment.KindConflict, Code: "duplicate_gateway_reference", Field: "gateway_reference",
			Message: "belongs to another payment of this account"}
	}
	if err == nil && request.GatewayReference != "" {
		if err := s.adopt(context.WithoutCancel(ctx), account, request.GatewayReference); err != nil {
			s.log.ErrorContext(ctx, "earlier notifications were not applied to an adopted order", "payment", record.ID, "error", err)
		}
	}
	return record.Payment, err
}

func (s *Service) accountToCharge(ctx context.Context, caller Caller, id payment.AccountID) (*gateway.Account, error) {
	if err := cmp.Or(caller.CanWrite(), caller.canUse(id)); err != nil {
		return nil, err
	}
	account, err := s.Account(ctx, id)
	if isKind(err, payment.KindNotFound) {
		return nil, payment.Invalid("account", "there is no account %.64q", id)
	} else if err != nil {
		return nil, err
	}
	return account, checkEnabled(account)
}

func checkEnabled(account *gateway.Account) error {
	if account.Disabled {
		return payment.Conflict("account_disabled", "the account %s is disabled, and takes no new payments", account.ID)
	}
	return nil
}

func (s *Service) draft(account *gateway.Account, request NewPayment) (*store.Record, error) {
	now := s.Now()
	if err := checkOrder(&request.Order, account, now); err != nil {
		return nil, err
	}
	p := &payment.Payment{
		ID: ids.New[payment.ID]("pay", now), Token: newToken(), CreatedAt: now, Order: request.Order,
		Account: account.ID, Gateway: account.Gateway, Mode: account.Mode, GatewayReference: request.GatewayReference,
	}
	if p.GatewayReference == "" {
		p.GatewayReference = newGatewayReference(p.Reference)
	}
	if p.Terms != nil {
		p.Subscription = payment.SubscriptionOf(p.ID)
	}
	p.Open()
	s.watch(p, account)
	p.Watch.Adopted = request.GatewayReference != "" && account.Querier != nil
	return &store.Record{Payment: p}, account.Page.Check(p)
}

func newToken() payment.Token { return payment.Token(ids.Random(32)) }

// Payment reads a payment in the caller's scope.
func (s *Service) Payment(ctx context.Context, caller Caller, id payment.ID) (*store.Record, error) {
	record, err := s.store.Payment(ctx, id)
	if err == nil && !caller.Sees(record.Account) {
		err = store.ErrNotFound
	}
	return record, notFoundAs(err, "payment")
}

// paymentToChange reads a payment for a caller that may change it.
func (s *Service) paymentToChange(ctx context.Context, caller Caller, id payment.ID) (*store.Record, error) {
	if err := caller.CanWrite(); err != nil {
		return nil, err
	}
	return s.Payment(ctx, caller, id)
}

// PaymentQuery chooses payments. A zero member matches all.
type PaymentQuery struct {
	Listing
	Search       string
	Reference    string
	Status       payment.Status
	Subscription payment.SubscriptionID
	NeedsReview  *bool
	From, Until  time.Time
}

// Payments lists payments, newest first.
func (s *Service) Payments(ctx context.Context, caller Caller, q PaymentQuery) (Page[*store.Record], error) {
	page, err := caller.page(q.Listing)
	if err != nil {
		return Page[*store.Record]{}, err
	}
	records, err := s.store.Payments(ctx, store.PaymentFilter{
		Page: page, Search: q.Search, Reference: q.Reference, Status: q.Status, Subscription: q.Subscription, NeedsReview: q.NeedsReview, From: q.From, Until: q.Until,
	})
	return paged(records, q.Listing, func(r *store.Record) payment.ID { return r.ID }), err
}

// paymentAndAccount reads a payment that a caller may change, and its account, which must have a capability.
func (s *Service) paymentAndAccount(ctx context.Context, caller Caller, id payment.ID, capability gateway.Capability) (*store.Record, *gateway.Account, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, nil, err
	}
	account, err := s.accountOf(ctx, record.Payment)
	if err != nil {
		return nil, nil, err
	}
	return record, account, account.Need(capability)
}

// Export writes the CSV of a caller's payments and refunds.
func (s *Service) Export(ctx context.Context, caller Caller, w io.Writer, account payment.AccountID, options export.Options) error {
	page, err := caller.page(Listing{Account: account})
	if err != nil {
		return err
	}
	options.Accounts = page.Accounts
	return export.Write(ctx, w, s.store, options)
}
