package mercadopagogw

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
)

func (a *adapter) Reference(ctx context.Context, id payment.TransactionID) (string, error) {
	seller, err := a.seller(ctx)
	if err != nil {
		return "", err
	}
	found, err := a.client.Payment(ctx, mercadopago.PaymentID(id))
	switch {
	case gateway.RefusedWith(err, http.StatusForbidden):
		return "", nil
	case err != nil || found.Collector != seller.ID:
		return "", err
	}
	return found.Reference, nil
}

// Query takes only ids from the search, whose rows may be stale, and believes each payment as fetched by its id.
func (a *adapter) Query(ctx context.Context, p *payment.Payment) (answer []payment.Observation, failure error) {
	seller, err := a.seller(ctx)
	if err != nil {
		return nil, err
	}
	existing, failure := a.existing(ctx, p, seller.ID)
	ids := slices.Clone(existing)
	for _, lead := range p.FollowUp.Leads {
		if id := mercadopago.PaymentID(lead); id.Valid() && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	for _, id := range ids {
		found, err := a.client.Payment(ctx, id)
		if !slices.Contains(existing, id) && gateway.RefusedWith(err, http.StatusNotFound, http.StatusForbidden) {
			continue // anyone can name a lead
		}
		if err == nil && p.HasReference(found.Reference) && found.Collector == seller.ID {
			err = a.completeRefunds(ctx, p, found)
			// Without its refunds, a payment that was given back would pass for paid.
			if refundsAddUp(p, *found) {
				answer = append(answer, observe(p, *found)...)
			} else if err == nil {
				answer = append(answer, observeUnlisted(p, *found)...)
			}
		}
		failure = cmp.Or(failure, err)
	}
	for i := range answer {
		answer[i].Foreign = a.live && seller.Test
	}
	return answer, failure
}

// existing are the payments that we know, or that the search lists.
func (a *adapter) existing(ctx context.Context, p *payment.Payment, seller mercadopago.UserID) (ids []mercadopago.PaymentID, failure error) {
	for _, t := range p.Transactions {
		if t.Kind == payment.KindCharge {
			ids = append(ids, mercadopago.PaymentID(t.ID))
		}
	}
	for _, reference := range p.References() {
		rows, err := a.client.PaymentsByReference(ctx, reference)
		failure = cmp.Or(failure, explainBarred(err))
		for _, row := range rows {
			if cmp.Or(row.Collector, seller) == seller && !slices.Contains(ids, row.ID) {
				ids = append(ids, row.ID)
			}
		}
	}
	return ids, failure
}

// completeRefunds reads the refund list if the payment's own copy falls short, or may lack one that we wait for.
func (a *adapter) completeRefunds(ctx context.Context, p *payment.Payment, found *mercadopago.Payment) error {
	waiting := slices.ContainsFunc(p.Refunds, func(r payment.Refund) bool {
		return r.Charge == payment.TransactionID(found.ID) && r.Status != payment.RefundSucceeded && r.Status != payment.RefundFailed
	})
	if !waiting && refundsAddUp(p, *found) {
		return nil
	}
	refunds, err := a.client.Refunds(ctx, found.ID, found.Amount.Currency())
	if err == nil {
		found.Refunds = refunds
	}
	return err
}

// observeUnlisted tells that money went back unexplained, beside the refunds that are listed for a charge that we know.
func observeUnlisted(p *payment.Payment, found mercadopago.Payment) []payment.Observation {
	id := payment.TransactionID(found.ID)
	seen := []payment.Observation{{Transaction: payment.Transaction{ID: id, Kind: payment.KindCharge}, UnlistedRefund: true}}
	if p.Transaction(payment.KindCharge, id) == nil {
		return seen
	}
	return append(seen, observeRefunds(id, found.Refunds...)...)
}

// refundsAddUp reports whether the refunds explain what the payment says went back. Those that a refund's own answer
// told us count too, listed or not.
func refundsAddUp(p *payment.Payment, found mercadopago.Payment) bool {
	var unlisted int64
	for _, t := range p.Transactions {
		isListed := slices.ContainsFunc(found.Refunds, func(r mercadopago.Refund) bool { return payment.TransactionID(r.ID) == t.ID })
		if t.Kind == payment.KindRefund && t.Parent == payment.TransactionID(found.ID) && t.State == payment.StateApproved && !isListed {
			unlisted += t.Amount.Minor()
		}
	}
	explained := unlisted + sumRefunds(found, payment.StateApproved, payment.StatePending)
	switch found.Status {
	case mercadopago.StatusRefunded:
		return explained >= found.Amount.Minor()
	case mercadopago.StatusApproved:
		return explained >= found.Refunded.Minor()
	default:
		return true
	}
}

func sumRefunds(found mercadopago.Payment, states ...payment.State) (minor int64) {
	for _, refund := range found.Refunds {
		if slices.Contains(states, refundState(refund.Status)) {
			minor += refund.Amount.Minor()
		}
	}
	return minor
}
