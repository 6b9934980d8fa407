package api

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

func (a *api) registerPayments() {
	handle(a, route{"createPayment", http.MethodPost, "/v1/payments", "Create a payment", http.StatusCreated}, a.createPayment)
	handle(a, route{"listPayments", http.MethodGet, "/v1/payments", "List payments, newest first", 0}, a.listPayments)
	handle(a, route{"getPayment", http.MethodGet, "/v1/payments/{id}", "Read a payment", 0}, a.getPayment)
	handle(a, route{"createAttempt", http.MethodPost, "/v1/payments/{id}/attempts", "Start an attempt to pay", 0}, a.createAttempt)
	handle(a, route{"cancelPayment", http.MethodPost, "/v1/payments/{id}/cancel", "Cancel a payment, or void its authorization", 0}, a.cancelPayment)
}

// PaymentPath is embedded in the input of every operation on one payment.
type PaymentPath struct {
	ID payment.ID `path:"id"`
}

// show answers with a payment.
func (a *api) show(ctx context.Context) func(*payment.Payment, error) (view.Payment, error) {
	return func(p *payment.Payment, err error) (view.Payment, error) {
		if err != nil {
			return view.Payment{}, err
		}
		return a.Orders.View(ctx, p), nil
	}
}

func (a *api) createPayment(ctx context.Context, caller access.Caller, in *struct{ Body PaymentRequest }) (view.Payment, error) {
	request, err := in.Body.read()
	if err := cmp.Or(err, a.Env.RefuseIfStrict(ctx, in.Body.Tax.likelyMistake())); err != nil {
		return view.Payment{}, err
	}
	return a.show(ctx)(a.Orders.Create(ctx, caller, request))
}

func (a *api) getPayment(ctx context.Context, caller access.Caller, in *PaymentPath) (view.Payment, error) {
	record, err := a.Orders.Get(ctx, caller, in.ID)
	if err != nil {
		return view.Payment{}, err
	}
	return a.Orders.View(ctx, record.Payment), nil
}

func (a *api) cancelPayment(ctx context.Context, caller access.Caller, in *PaymentPath) (view.Payment, error) {
	return a.show(ctx)(a.Orders.Cancel(ctx, caller, in.ID))
}

type paymentsQuery struct {
	Paging
	Search        string                 `query:"search" doc:"An id, any reference, a gateway's transaction id or the buyer's e-mail address"`
	Reference     string                 `query:"reference"`
	Status        payment.Status         `query:"status"`
	Subscription  payment.SubscriptionID `query:"subscription"`
	NeedsReview   string                 `query:"needs_review" enum:"true,false,1,0"`
	CreatedFrom   string                 `query:"created_from" doc:"A time (RFC 3339) or a UTC date, inclusive"`
	CreatedBefore string                 `query:"created_before" doc:"A time (RFC 3339) or a UTC date, exclusive"`
}

func (a *api) listPayments(ctx context.Context, caller access.Caller, in *paymentsQuery) (_ List[view.Payment], err error) {
	query := payments.PaymentQuery{Listing: in.listing(), Search: in.Search, Reference: in.Reference, Status: in.Status, Subscription: in.Subscription}
	if in.Status != "" && !slices.Contains(payment.Statuses, in.Status) {
		return List[view.Payment]{}, payment.Invalid("status", "must be one of %v", payment.Statuses)
	}
	if in.NeedsReview != "" {
		query.NeedsReview = new(in.NeedsReview == "true" || in.NeedsReview == "1")
	}
	if query.From, err = readTime("created_from", in.CreatedFrom); err != nil {
		return List[view.Payment]{}, err
	}
	if query.Until, err = readTime("created_before", in.CreatedBefore); err != nil {
		return List[view.Payment]{}, err
	}
	page, err := a.Orders.List(ctx, caller, query)
	return list(page, func(r *store.Record) view.Payment { return a.Orders.View(ctx, r.Payment) }), err
}
