package api

import (
	"context"
	"net/http"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
)

func (a *api) registerAfterSale() {
	handle(a, route{"syncPayment", http.MethodPost, "/v1/payments/{id}/sync", "Ask the gateway about a payment now", 0}, a.syncPayment)
	handle(a, route{"capturePayment", http.MethodPost, "/v1/payments/{id}/capture", "Capture an authorized payment", 0}, a.capturePayment)
	handle(a, route{"createRefund", http.MethodPost, "/v1/payments/{id}/refunds", "Refund a payment", http.StatusCreated}, a.createRefund)
	handle(a, route{"resolveReview", http.MethodPost, "/v1/payments/{id}/resolve", "Clear a review flag, or settle an unknown outcome", 0}, a.resolveReview)
	handle(a, route{"listActivity", http.MethodGet, "/v1/payments/{id}/activity", "List a payment's queries and who acted on it", 0}, a.listActivity)
	handle(a, route{"getRefund", http.MethodGet, "/v1/payments/{id}/refunds/{refund}", "Read a refund", 0}, a.getRefund)
}

func (a *api) syncPayment(ctx context.Context, caller access.Caller, in *PaymentPath) (view.Payment, error) {
	return a.show(ctx)(a.Orders.Sync(ctx, caller, in.ID))
}

// CaptureRequest captures all or part of an authorization.
type CaptureRequest struct {
	Amount *decimal `json:"amount,omitempty" doc:"By default all. The rest shows as refunded"`
}

type captureInput struct {
	PaymentPath
	Body CaptureRequest `required:"false"`
}

func (a *api) capturePayment(ctx context.Context, caller access.Caller, in *captureInput) (view.Payment, error) {
	amount, err := a.amountOf(ctx, caller, in.ID, "", in.Body.Amount)
	if err != nil {
		return view.Payment{}, err
	}
	return a.show(ctx)(a.Orders.Capture(ctx, caller, in.ID, amount))
}

// amountOf reads an optional amount in the currency of a charge, or else of its payment.
func (a *api) amountOf(ctx context.Context, caller access.Caller, id payment.ID, charge payment.TransactionID, text *decimal) (money.Amount, error) {
	record, err := a.Orders.Get(ctx, caller, id)
	if err != nil || text == nil {
		return money.Amount{}, err
	}
	return text.positive("amount", record.CurrencyOf(charge))
}

// RefundRequest gives money back.
type RefundRequest struct {
	Amount      *decimal              `json:"amount,omitempty" doc:"By default all that is left of the charge"`
	Reason      string                `json:"reason,omitempty" maxLength:"255"`
	Transaction payment.TransactionID `json:"transaction,omitempty" maxLength:"255" doc:"An attempt's transaction; by default the latest charge"`
}

type refundInput struct {
	PaymentPath
	Body RefundRequest `required:"false"`
}

func (a *api) createRefund(ctx context.Context, caller access.Caller, in *refundInput) (view.Refund, error) {
	amount, err := a.amountOf(ctx, caller, in.ID, in.Body.Transaction, in.Body.Amount)
	if err != nil {
		return view.Refund{}, err
	}
	p, id, err := a.Orders.Refund(ctx, caller, in.ID, payment.RefundRequest{Amount: amount, Reason: in.Body.Reason, Charge: in.Body.Transaction})
	if err != nil {
		return view.Refund{}, err
	}
	return view.NewRefund(p, *p.Refund(id)), nil
}

type refundPath struct {
	PaymentPath
	Refund payment.RefundID `path:"refund"`
}

func (a *api) getRefund(ctx context.Context, caller access.Caller, in *refundPath) (view.Refund, error) {
	record, err := a.Orders.Get(ctx, caller, in.ID)
	if err != nil {
		return view.Refund{}, err
	}
	if refund := record.Refund(in.Refund); refund != nil {
		return view.NewRefund(record.Payment, *refund), nil
	}
	return view.Refund{}, payment.NotFound("refund")
}

// ResolveRequest is a person's word on a flag.
type ResolveRequest struct {
	Review  payment.Flag  `json:"review" example:"paid_late"`
	Target  string        `json:"target,omitempty" doc:"The attempt, refund or claimed transaction that outcome is about. Required when there are several"`
	Note    string        `json:"note" maxLength:"500"`
	Outcome payment.Stage `json:"outcome,omitempty" enum:"succeeded,failed" doc:"What the gateway's panel shows. Required for unknown_outcome; for unproven, succeeded makes the money count; for statement_mismatch, it records the unseen refund"`
}

type resolveInput struct {
	PaymentPath
	Body ResolveRequest
}

func (a *api) resolveReview(ctx context.Context, caller access.Caller, in *resolveInput) (view.Payment, error) {
	return a.show(ctx)(a.Orders.Resolve(ctx, caller, in.ID, payments.Verdict{Flag: in.Body.Review, Target: in.Body.Target, Outcome: in.Body.Outcome, Note: in.Body.Note}))
}

func (a *api) listActivity(ctx context.Context, caller access.Caller, in *PaymentPath) (List[store.Activity], error) {
	activity, err := a.Orders.Activity(ctx, caller, in.ID)
	return List[store.Activity]{Data: append([]store.Activity{}, activity...)}, err
}
