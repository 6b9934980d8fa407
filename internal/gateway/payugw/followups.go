package payugw

import (
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

// followUps applies an order's captures and voids to a charge, and adds its refunds and chargeback.
func followUps(p *payment.Payment, order payu.Order, charge payment.Observation) []payment.Observation {
	if !charge.State.HoldsMoney() {
		return []payment.Observation{charge}
	}
	var returns []payment.Observation
	var refunds []payu.Transaction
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
				captured += amountIn(order, t, charge.Amount).Minor()
				charge.Details[detailCapture] = string(t.ID)
			}
		case payu.TypeVoid, payu.TypeCancellation:
			if approved {
				charge.State = payment.StateVoided
			}
		case payu.TypeRefund, payu.TypePartialRefund:
			refunds = append(refunds, t)
		case payu.TypeChargeback:
			state := payment.StatePending
			if approved {
				state, chargedBack = payment.StateApproved, false
			} else if refused {
				state = payment.StateVoided
			}
			returns = append(returns, undoing(payment.KindChargeback, payment.TransactionID(t.ID), state, amountIn(order, t, charge.Amount), charge.Transaction))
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
	return slices.Concat([]payment.Observation{charge}, observeRefunds(p, order, charge.Transaction, refunds), returns)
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
			return other.ID == root && root != charge && isCharge(other)
		})
		if t.ID != charge && !isOtherCharge {
			found = append(found, t)
		}
	}
	return found
}

func undoing(kind payment.Kind, id payment.TransactionID, state payment.State, amount money.Amount, charge payment.Transaction) payment.Observation {
	return payment.Observation{Transaction: payment.Transaction{ID: id, Kind: kind, State: state, Amount: amount, Parent: charge.ID}}
}
