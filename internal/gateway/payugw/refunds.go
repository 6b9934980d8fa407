package payugw

import (
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
)

func isRefund(t payu.Transaction) bool {
	return t.Type == payu.TypeRefund || t.Type == payu.TypePartialRefund
}

// observeRefunds gives an id only to PayU's last word, since each of its own retries is a new transaction.
func observeRefunds(p *payment.Payment, order payu.Order, charge payment.Transaction, listed []payu.Transaction) (seen []payment.Observation) {
	restID := charge.ID + "/refunded"
	if p.Transaction(payment.KindRefund, restID) != nil {
		// The order's status has stood in for whatever PayU now lists.
		return nil
	}
	var unreadable bool
	for _, t := range listed {
		var whole money.Amount
		if t.Type == payu.TypeRefund {
			whole = charge.Current()
		}
		state, _ := stateOf(t.State, t.ResponseCode)
		refund := undoing(payment.KindRefund, payment.TransactionID(t.ID), state, amountIn(order, t, whole), charge)
		refund.MadeAt = t.OperationDate.Add(time.Millisecond)
		switch {
		case refund.Amount.Minor() == 0:
			// A part in another currency cannot be counted, since the rate is not known.
			unreadable = unreadable || state == payment.StateApproved && !p.HasReached(refund.Transaction)
		case state == payment.StatePending:
			refund.ID = ""
			seen = append(seen, refund)
		case state == payment.StateApproved:
			seen = append(seen, refund)
		default:
			lastWord := t.Final() || confirmedAsDeclined(p, t, listed)
			refund.DeclinedTry = !lastWord || p.IsEarlierTry(refund.Transaction)
			seen = append(seen, refund)
		}
	}
	// The status tells of a full refund even where no transaction does.
	rest := notRefunded(p, charge, seen)
	if order.Status == payu.OrderRefunded && charge.State == payment.StateApproved && rest.Minor() > 0 {
		seen = append(seen, undoing(payment.KindRefund, restID, payment.StateApproved, rest, charge))
	} else if unreadable {
		seen = append(seen, payment.Observation{Transaction: payment.Transaction{ID: charge.ID, Kind: payment.KindCharge}, UnlistedRefund: true})
	}
	return seen
}

// confirmedAsDeclined reports a declined refund that a confirmation has named. PayU posts only final results, whereas
// a query shows the same decline while PayU goes on trying. A further try that the order lists outweighs both.
func confirmedAsDeclined(p *payment.Payment, t payu.Transaction, listed []payu.Transaction) bool {
	triedAgain := slices.ContainsFunc(listed, func(other payu.Transaction) bool {
		state, _ := stateOf(other.State, other.ResponseCode)
		isNew := p.Transaction(payment.KindRefund, payment.TransactionID(other.ID)) == nil
		return isNew && other.Amount == t.Amount && (state == payment.StatePending || state == payment.StateApproved)
	})
	isRetry := strings.EqualFold(t.Extra["MANUAL_REFUND"], "FALSE")
	named := slices.ContainsFunc(p.Claims, func(c payment.Claim) bool {
		return c.ID == payment.TransactionID(t.ID) && c.State == payment.StateDeclined
	})
	return named && !isRetry && !triedAgain
}

// notRefunded is what is left of a charge after the refunds that are known or have just been seen.
func notRefunded(p *payment.Payment, charge payment.Transaction, seen []payment.Observation) money.Amount {
	approved := map[payment.TransactionID]money.Amount{}
	note := func(t payment.Transaction) {
		if t.Kind == payment.KindRefund && t.Parent == charge.ID && t.State == payment.StateApproved {
			approved[t.ID] = t.Amount
		}
	}
	for _, known := range p.Transactions {
		note(known)
	}
	for _, refund := range seen {
		note(refund.Transaction)
	}
	rest := charge.Current().Minor()
	for _, amount := range approved {
		rest -= amount.Minor()
	}
	return money.New(rest, charge.Amount.Currency())
}
