package payments

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// NewPayment is a request to collect an order.
type NewPayment struct {
	Account payment.AccountID
	// GatewayReference is set to adopt an order that the shop already sent to the gateway.
	GatewayReference string
	payment.Order
}

// Create makes a payment.
func (s Orders) Create(ctx context.Context, caller access.Caller, request NewPayment) (*payment.Payment, error) {
	account, err := s.accounts.ToCharge(ctx, caller, request.Account)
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
	err = once.Commit(ctx, s.env, &store.Change{Payment: record}, subject)
	if errors.Is(err, store.ErrDuplicateReference) {
		return nil, &payment.Error{Kind: payment.KindConflict, Code: "duplicate_gateway_reference", Field: "gateway_reference",
			Message: "belongs to another payment of this account"}
	}
	if err == nil && request.GatewayReference != "" {
		if err := s.adopt(context.WithoutCancel(ctx), account, request.GatewayReference); err != nil {
			s.env.Log.ErrorContext(ctx, "earlier notifications were not applied to an adopted order", "payment", record.ID, "error", err)
		}
	}
	return record.Payment, err
}

func (s *engine) draft(account *gateway.Account, request NewPayment) (*store.Record, error) {
	now := s.env.Now()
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
	s.setQueryPolicy(p, account)
	p.FollowUp.Adopted = request.GatewayReference != "" && account.Querier != nil
	return &store.Record{Payment: p}, account.Page.Check(p)
}

func newToken() payment.Token { return payment.Token(ids.Random(32)) }

// View shows a payment as shops see it.
func (s Orders) View(ctx context.Context, p *payment.Payment) view.Payment { return s.safeView(ctx, p) }

func (s *engine) view(ctx context.Context, p *payment.Payment) view.Payment {
	return view.NewPayment(p, s.accounts.CheckoutURL(ctx, p))
}

// Get reads a payment in the caller's scope.
func (s Orders) Get(ctx context.Context, caller access.Caller, id payment.ID) (*store.Record, error) {
	return s.paymentInScope(ctx, caller, id)
}

func (s *engine) paymentInScope(ctx context.Context, caller access.Caller, id payment.ID) (*store.Record, error) {
	record, err := s.env.Store.PaymentOrOutline(ctx, id)
	if err == nil && !caller.Sees(record.Account) {
		err = store.ErrNotFound
	}
	return record, core.NotFoundAs(err, "payment")
}

// paymentToChange reads a payment for a caller that may change it.
func (s *engine) paymentToChange(ctx context.Context, caller access.Caller, id payment.ID) (*store.Record, error) {
	if err := caller.CanWrite(); err != nil {
		return nil, err
	}
	record, err := s.paymentInScope(ctx, caller, id)
	if err == nil && record.Unreadable {
		return nil, payment.Conflict("payment_damaged", "the stored document of %s cannot be read; put it back from a backup first", id)
	}
	return record, err
}

// PaymentQuery chooses payments. A zero member matches all.
type PaymentQuery struct {
	core.Listing
	Search       string
	Reference    string
	Status       payment.Status
	Subscription payment.SubscriptionID
	NeedsReview  *bool
	From, Until  time.Time
}

// List lists payments, newest first.
func (s Orders) List(ctx context.Context, caller access.Caller, q PaymentQuery) (core.Page[*store.Record], error) {
	page, err := caller.Page(q.Listing)
	if err != nil {
		return core.Page[*store.Record]{}, err
	}
	records, err := s.env.Store.Payments(ctx, store.PaymentFilter{
		Page: page, Search: q.Search, Reference: q.Reference, Status: q.Status, Subscription: q.Subscription, NeedsReview: q.NeedsReview, From: q.From, Until: q.Until,
	})
	return core.PagedBySize(records, q.Listing, func(r *store.Record) payment.ID { return r.ID }), err
}

// paymentAndAccount reads a payment that a caller may change, and its account, which must have a capability.
func (s *engine) paymentAndAccount(ctx context.Context, caller access.Caller, id payment.ID, capability gateway.Capability) (*store.Record, *gateway.Account, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, nil, err
	}
	account, err := s.accounts.Of(ctx, record.Payment)
	if err != nil {
		return nil, nil, err
	}
	return record, account, account.Need(capability)
}
