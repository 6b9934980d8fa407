package mercadopagogw

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/wire"
)

// AllowRefund leaves the deadline to Mercado Pago, as it is not published for every country.
func (a *adapter) AllowRefund(_ *payment.Payment, refund payment.Refund) (time.Time, error) {
	return time.Time{}, gateway.Rename(mercadopago.CheckAmount(refund.Amount), memberNames)
}

// Refund reports a refund only under Mercado Pago's id for it, so the reply and later queries name one transaction.
// After a lost answer, a query finds it in the payment's list.
func (a *adapter) Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	result, err := a.client.Refund(ctx, mercadopago.RefundRequest{
		Payment: mercadopago.PaymentID(refund.Charge), Amount: refund.Amount, IdempotencyKey: string(refund.ID),
	})
	switch {
	case gateway.RefusedWith(err, http.StatusTooManyRequests):
		return payment.Reply{}, gateway.NotSent(err)
	case gateway.RefusedWith(err, http.StatusUnauthorized):
		// No query could confirm this one, and it comes before any work.
		return gateway.Failed(err.Error()), nil
	case err != nil:
		return payment.Reply{}, err
	case result.Replayed:
		return a.findReplayed(ctx, p, refund)
	}
	return payment.Reply{Stage: payment.StageAccepted, Observations: observeRefunds(refund.Charge, result.Refund)}, nil
}

// findReplayed drops the kind of the list's error: the refund was made, whatever befalls the list.
func (a *adapter) findReplayed(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	refunds, err := a.client.Refunds(ctx, mercadopago.PaymentID(refund.Charge), refund.Amount.Currency())
	if err != nil {
		return payment.Reply{}, fmt.Errorf("%w: listing a replayed refund: %s", wire.ErrUnknownOutcome, err.Error())
	}
	if !slices.ContainsFunc(refunds, func(r mercadopago.Refund) bool {
		return r.Amount == refund.Amount && p.Transaction(payment.KindRefund, payment.TransactionID(r.ID)) == nil
	}) {
		return payment.Reply{}, fmt.Errorf("%w: a replayed refund is not in the payment's list", wire.ErrUnknownOutcome)
	}
	return payment.Reply{Stage: payment.StageAccepted, Observations: observeRefunds(refund.Charge, refunds...)}, nil
}

func observeRefunds(charge payment.TransactionID, refunds ...mercadopago.Refund) (seen []payment.Observation) {
	for _, refund := range refunds {
		seen = append(seen, payment.Observation{MadeAt: refund.Created.Add(time.Second), Transaction: payment.Transaction{
			ID: payment.TransactionID(refund.ID), Kind: payment.KindRefund, State: refundState(refund.Status), Amount: refund.Amount, Parent: charge,
		}})
	}
	return seen
}

func refundState(status mercadopago.Status) payment.State {
	switch status {
	case mercadopago.StatusApproved:
		return payment.StateApproved
	case mercadopago.StatusRejected:
		return payment.StateDeclined
	case mercadopago.StatusCancelled:
		return payment.StateVoided
	default:
		return payment.StatePending
	}
}
