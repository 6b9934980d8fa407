package payugw

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

// detailCapture is the transaction that a two-step charge's refunds must name.
const detailCapture = "capture_transaction"

func (a *adapter) Ping(ctx context.Context) error { return a.client.Ping(ctx) }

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
				answer = append(answer, a.observeOrder(order)...)
			}
		}
	}
	return answer, failure
}

// observeOrder marks as foreign what a buyer gets by editing the form's unsigned accountId or test.
func (a *adapter) observeOrder(order payu.Order) (observations []payment.Observation) {
	for _, t := range order.Transactions {
		if t.Type == payu.TypeSale || t.Type == payu.TypeAuthorization {
			charge := a.observeCharge(order, t)
			observations = append(observations, followUps(order, charge)...)
		}
	}
	foreign := order.AccountID != a.account.AccountID || order.MerchantID != "" && order.MerchantID != a.account.MerchantID || a.account.Live && order.Test
	for i := range observations {
		observations[i].Foreign = foreign
	}
	return observations
}

func (a *adapter) observeCharge(order payu.Order, t payu.Transaction) payment.Observation {
	seen := payment.Observation{Transaction: payment.Transaction{
		ID: payment.TransactionID(t.ID), Kind: payment.KindCharge, Amount: cmp.Or(t.Amount, order.Amount), Reference: order.Reference,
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
	if info, known := a.methodCoded(t.Method); known && seen.State == payment.StatePending {
		seen.Action = nextAction(info, t.NextStep())
	}
	if t.HardDecline {
		seen.Details["retry"] = "never"
	}
	return seen
}

// followUps applies an order's captures and voids to a charge, and adds its refunds and chargeback.
func followUps(order payu.Order, charge payment.Observation) []payment.Observation {
	if !charge.State.HoldsMoney() {
		return []payment.Observation{charge}
	}
	var returns []payment.Observation
	var captured int64
	// The order's status tells of a lost dispute even where no transaction does.
	chargedBack := order.Status == payu.OrderChargeback
	for _, t := range descendants(order, payu.TransactionID(charge.ID)) {
		approved := t.State == payu.StateApproved
		refused := !approved && t.Final()
		if refused && (t.Type == payu.TypeCapture || t.Type == payu.TypeVoid) {
			charge.Refusals = append(charge.Refusals, payment.TransactionID(t.ID))
		}
		switch t.Type {
		case payu.TypeCapture:
			if approved {
				captured += cmp.Or(t.Amount, charge.Amount).Minor()
				charge.Details[detailCapture] = string(t.ID)
			}
		case payu.TypeVoid, payu.TypeCancellation:
			if approved {
				charge.State = payment.StateVoided
			}
		case payu.TypeRefund, payu.TypePartialRefund:
			returns = append(returns, observeRefund(t, charge.Transaction)...)
		case payu.TypeChargeback:
			state := payment.StatePending
			if approved {
				state, chargedBack = payment.StateApproved, false
			} else if refused {
				state = payment.StateVoided
			}
			returns = append(returns, undoing(payment.KindChargeback, payment.TransactionID(t.ID), state, cmp.Or(t.Amount, charge.Amount), charge.Transaction))
		}
	}
	switch {
	case charge.State == payment.StateAuthorized && captured > 0:
		charge.State, charge.Total = payment.StateApproved, money.New(captured, charge.Amount.Currency())
	case charge.State == payment.StateAuthorized && order.Status == payu.OrderCancelled:
		charge.State = payment.StateVoided
	}
	if chargedBack {
		returns = append(returns, undoing(payment.KindChargeback, charge.ID+"/chargeback", payment.StateApproved, charge.Amount, charge.Transaction))
	}
	return append([]payment.Observation{charge}, returns...)
}

// descendants takes a transaction that names no parent for the approved charge's, since an order has only one.
func descendants(order payu.Order, charge payu.TransactionID) (found []payu.Transaction) {
	parents := map[payu.TransactionID]payu.TransactionID{}
	for _, t := range order.Transactions {
		parents[t.ID] = t.ParentID
	}
	for _, t := range order.Transactions {
		root := t.ID
		for hops := 0; parents[root] != "" && hops < len(parents); hops++ {
			root = parents[root]
		}
		isOtherCharge := slices.ContainsFunc(order.Transactions, func(other payu.Transaction) bool {
			return other.ID == root && root != charge && (other.Type == payu.TypeSale || other.Type == payu.TypeAuthorization)
		})
		if t.ID != charge && !isOtherCharge {
			found = append(found, t)
		}
	}
	return found
}

// observeRefund gives an id only to PayU's last word, since each of its own retries is a new transaction.
func observeRefund(t payu.Transaction, charge payment.Transaction) []payment.Observation {
	amount := t.Amount
	if amount.Minor() == 0 && t.Type == payu.TypeRefund {
		amount = charge.Amount
	}
	state, _ := stateOf(t.State, t.ResponseCode)
	switch {
	case amount.Minor() == 0:
	case state == payment.StatePending:
		return []payment.Observation{undoing(payment.KindRefund, "", state, amount, charge)}
	case t.Final():
		return []payment.Observation{undoing(payment.KindRefund, payment.TransactionID(t.ID), state, amount, charge)}
	}
	return nil
}

func undoing(kind payment.Kind, id payment.TransactionID, state payment.State, amount money.Amount, charge payment.Transaction) payment.Observation {
	return payment.Observation{Transaction: payment.Transaction{ID: id, Kind: kind, State: state, Amount: amount, Parent: charge.ID}}
}
