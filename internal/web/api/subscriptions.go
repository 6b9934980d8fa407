package api

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
)

func (a *api) registerSubscriptions() {
	handle(a, route{"createSubscription", http.MethodPost, "/v1/subscriptions", "Create a subscription", http.StatusCreated}, a.createSubscription)
	handle(a, route{"listSubscriptions", http.MethodGet, "/v1/subscriptions", "List subscriptions, newest first", 0}, a.listSubscriptions)
	handle(a, route{"getSubscription", http.MethodGet, "/v1/subscriptions/{id}", "Read a subscription", 0}, a.getSubscription)
	handle(a, route{"cancelSubscription", http.MethodPost, "/v1/subscriptions/{id}/cancel", "Stop a subscription's charges", 0}, a.cancelSubscription)
}

// SubscriptionRequest is the first payment, and how it repeats.
type SubscriptionRequest struct {
	OrderRequest
	Interval      payment.Interval `json:"interval" enum:"day,week,month,year"`
	IntervalCount int              `json:"interval_count,omitempty" minimum:"1" maximum:"365" doc:"Intervals between charges; by default 1"`
	Count         int              `json:"count,omitempty" minimum:"2" maximum:"999" doc:"Charges in all, the first included; by default until canceled"`
}

// Subscription charges a buyer's card again and again. Each charge is a payment.
type Subscription struct {
	ID            payment.SubscriptionID     `json:"id"`
	Account       payment.AccountID          `json:"account"`
	Reference     string                     `json:"reference"`
	Status        payment.SubscriptionStatus `json:"status" doc:"incomplete, active, canceling, canceled or ended"`
	Amount        string                     `json:"amount"`
	Currency      string                     `json:"currency"`
	Interval      payment.Interval           `json:"interval"`
	IntervalCount int                        `json:"interval_count"`
	Count         int                        `json:"count,omitempty"`
	FirstPayment  payment.ID                 `json:"first_payment"`
	CheckoutURL   string                     `json:"checkout_url" doc:"Where the buyer pays the first charge, which starts it"`
	CreatedAt     time.Time                  `json:"created_at"`
	CanceledAt    time.Time                  `json:"canceled_at,omitzero" required:"false"`
}

func (a *api) subscription(ctx context.Context, p *payment.Payment) Subscription {
	return Subscription{
		ID: p.Subscription, Account: p.Account, Reference: p.Reference, Status: p.SubscriptionStatus(a.Env.Now()),
		Amount: p.Amount.Decimal(), Currency: string(p.Amount.Currency()), Interval: p.Terms.Interval, IntervalCount: p.Terms.Every, Count: p.Terms.Count,
		FirstPayment: p.ID, CheckoutURL: a.Accounts.CheckoutURL(ctx, p), CreatedAt: p.CreatedAt, CanceledAt: p.Terms.CanceledAt,
	}
}

func (a *api) createSubscription(ctx context.Context, caller access.Caller, in *struct{ Body SubscriptionRequest }) (Subscription, error) {
	request, err := in.Body.read()
	if err := cmp.Or(err, a.Env.RefuseIfStrict(ctx, in.Body.Tax.likelyMistake())); err != nil {
		return Subscription{}, err
	}
	request.Terms = &payment.Terms{Interval: in.Body.Interval, Every: cmp.Or(in.Body.IntervalCount, 1), Count: in.Body.Count}
	first, err := a.Orders.Create(ctx, caller, request)
	if err != nil {
		return Subscription{}, err
	}
	return a.subscription(ctx, first), nil
}

type subscriptionsQuery struct {
	Paging
	Reference string `query:"reference"`
}

func (a *api) listSubscriptions(ctx context.Context, caller access.Caller, in *subscriptionsQuery) (List[Subscription], error) {
	page, err := a.Orders.Subscriptions(ctx, caller, in.listing(), in.Reference)
	return list(page, func(first *store.Record) Subscription { return a.subscription(ctx, first.Payment) }), err
}

type subscriptionPath struct {
	ID payment.SubscriptionID `path:"id"`
}

func (a *api) getSubscription(ctx context.Context, caller access.Caller, in *subscriptionPath) (Subscription, error) {
	first, err := a.Orders.Subscription(ctx, caller, in.ID)
	if err != nil {
		return Subscription{}, err
	}
	return a.subscription(ctx, first.Payment), nil
}

func (a *api) cancelSubscription(ctx context.Context, caller access.Caller, in *subscriptionPath) (Subscription, error) {
	first, err := a.Orders.CancelSubscription(ctx, caller, in.ID)
	if err != nil {
		return Subscription{}, err
	}
	return a.subscription(ctx, first.Payment), nil
}
