package payugw

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

// detailCapture is the transaction that a two-step charge's refunds must name.
const detailCapture = "capture_transaction"

func (a *adapter) Ping(ctx context.Context) error {
	if err := a.client.Ping(ctx); err != nil {
		return err
	}
	err := a.client.PingQueries(ctx)
	if err == nil {
		_, err = a.client.OrdersByReference(ctx, "recaudo-check")
	}
	if err != nil {
		return fmt.Errorf("the Queries API: %w", explainBarred(err))
	}
	return nil
}

func (a *adapter) Query(ctx context.Context, p *payment.Payment) (answer []payment.Observation, failure error) {
	// Newest first, in case time runs out.
	for _, reference := range slices.Backward(p.References()) {
		orders, err := a.client.OrdersByReference(ctx, reference)
		failure = cmp.Or(failure, err)
		if err != nil && ctx.Err() != nil {
			break
		}
		for _, order := range orders {
			if order.Reference == reference {
				answer = append(answer, a.observeOrder(p, order)...)
			}
		}
	}
	return answer, explainBarred(failure)
}

// observeOrder marks as foreign what a buyer gets by editing the form's unsigned accountId or test.
func (a *adapter) observeOrder(p *payment.Payment, order payu.Order) (observations []payment.Observation) {
	for _, charge := range a.charges(p, order) {
		observations = append(observations, followUps(p, order, charge)...)
	}
	foreign := order.AccountID != a.account.AccountID || order.MerchantID != "" && order.MerchantID != a.account.MerchantID || a.account.Live && order.Test
	for i := range observations {
		observations[i].Foreign = foreign
	}
	return observations
}

func isCharge(t payu.Transaction) bool {
	return t.Type == payu.TypeSale || t.Type == payu.TypeAuthorization
}

// charges allows for an order that lists only its newest transaction, as one of PayU's pages says that it does.
func (a *adapter) charges(p *payment.Payment, order payu.Order) (charges []payment.Observation) {
	for _, t := range order.Transactions {
		if isCharge(t) {
			charges = append(charges, a.observeCharge(p, order, t))
		}
	}
	if len(charges) > 0 {
		return charges
	}
	number := strconv.FormatInt(int64(order.ID), 10)
	for _, known := range p.Transactions {
		if known.Kind == payment.KindCharge && known.State.HoldsMoney() && cmp.Or(known.Order, number) == number && known.Reference == order.Reference {
			known.Details = payment.Details{}
			return []payment.Observation{{Transaction: known}}
		}
	}
	// A sale that was refunded before we first saw it is known only as its refund's parent.
	for _, t := range order.Transactions {
		if isRefund(t) && t.ParentID != "" && !p.ManualCapture {
			sale := payu.Transaction{ID: t.ParentID, Type: payu.TypeSale, Method: t.Method, Outcome: payu.Outcome{State: payu.StateApproved}}
			return []payment.Observation{a.observeCharge(p, order, sale)}
		}
	}
	return nil
}

// amountIn gives a transaction's amount in its order's currency. PayU may have converted it, and the fallback then stands in.
func amountIn(order payu.Order, t payu.Transaction, fallback money.Amount) money.Amount {
	converted := order.Amount.Minor() > 0 && t.Amount.Currency() != order.Amount.Currency()
	if converted || t.Amount.Minor() == 0 {
		return fallback
	}
	return t.Amount
}

func (a *adapter) observeCharge(p *payment.Payment, order payu.Order, t payu.Transaction) payment.Observation {
	seen := payment.Observation{Transaction: payment.Transaction{
		ID: payment.TransactionID(t.ID), Kind: payment.KindCharge, Amount: amountIn(order, t, order.Amount), Reference: order.Reference,
		Order: strconv.FormatInt(int64(order.ID), 10), Method: a.methodOf(payu.Method{Name: t.Method}),
	}}
	seen.State, seen.Reason = stateOf(t.State, t.ResponseCode)
	switch {
	case t.Type == payu.TypeAuthorization && t.State == payu.StateApproved:
		seen.State = payment.StateAuthorized
	case t.Type == payu.TypeAuthorization && t.State == payu.StateExpired:
		seen.State = payment.StateLapsed
	}
	seen.Details = gateway.Details(payment.DetailBrand, t.Method, payment.DetailCard, gateway.Masked(t.MaskedCard),
		payment.DetailCode, string(t.ResponseCode), payment.DetailAuthorization, t.AuthorizationCode,
		payment.DetailCUS, pseOnly(seen.Method, t.TrazabilityCode), "network_message", t.NetworkMessage)
	if seen.State == payment.StatePending {
		a.describeWait(&seen, p, t)
	}
	if t.HardDecline {
		seen.Details["retry"] = "never"
	}
	return seen
}
