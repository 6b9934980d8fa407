package wompigw

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
)

var (
	states = map[wompi.Status]payment.State{
		wompi.StatusApproved: payment.StateApproved, wompi.StatusVoided: payment.StateVoided,
		wompi.StatusDeclined: payment.StateDeclined, wompi.StatusError: payment.StateDeclined,
	}
	reasons = map[wompi.Status]payment.Reason{wompi.StatusDeclined: payment.ReasonDeclined, wompi.StatusError: payment.ReasonTechnical}
	methods = map[string]payment.Method{"CARD": payment.MethodCard, "BANCOLOMBIA_COLLECT": payment.MethodCash}
)

// Ping searches, since a read by id may be answered whatever the key.
func (a *adapter) Ping(ctx context.Context) error {
	_, err := a.client.TransactionsByReference(ctx, "recaudo-ping")
	return err
}

func (a *adapter) Query(ctx context.Context, p *payment.Payment) (answer []payment.Observation, failure error) {
	var wanted []payment.TransactionID
	read := map[payment.TransactionID]bool{}
	// Newest first, in case time runs out.
	for _, reference := range slices.Backward(p.References()) {
		rows, err := a.client.TransactionsByReference(ctx, reference)
		failure = cmp.Or(failure, err)
		for _, row := range rows {
			seen := observe(p, row)
			answer, wanted = append(answer, seen), append(wanted, seen.ID)
			// A pending row may be stale, and any may omit the method, which decides whether the charge can be voided.
			read[seen.ID] = seen.State != payment.StatePending && (row.Method != "" || row.Status != wompi.StatusApproved)
		}
	}
	for _, t := range p.Transactions {
		if t.Kind == payment.KindCharge {
			wanted = append(wanted, t.ID)
		}
	}
	for _, id := range append(wanted, p.Watch.Leads...) {
		if read[id] {
			continue
		}
		read[id] = true
		switch t, err := a.client.Transaction(ctx, wompi.TransactionID(id)); {
		case namesNothingOfOurs(err):
		case err != nil:
			failure = cmp.Or(failure, err)
		case p.HasReference(t.Reference) && t.MerchantKey == a.account.PublicKey:
			answer = append(answer, observe(p, *t))
		}
	}
	return answer, failure
}

// namesNothingOfOurs keeps an invented id from failing every query of a payment. A bad key still fails the search.
func namesNothingOfOurs(err error) bool {
	_, invalid := errors.AsType[*wire.FieldError](err)
	return invalid || gateway.RefusedWith(err, http.StatusForbidden, http.StatusNotFound, http.StatusUnprocessableEntity)
}

// observe takes an unknown status for pending, which never counts and is asked about again.
func observe(p *payment.Payment, t wompi.Transaction) payment.Observation {
	charge := payment.Transaction{
		ID: payment.TransactionID(t.ID), Kind: payment.KindCharge, State: cmp.Or(states[t.Status], payment.StatePending),
		Amount: t.Amount, Reference: t.Reference, Reason: reasons[t.Status],
		Method:  cmp.Or(methods[t.Method], payment.Method(strings.ToLower(t.Method))),
		Details: gateway.Details(payment.DetailBrand, t.Brand, payment.DetailCard, gateway.Masked(t.LastFour), "network_message", t.StatusMessage),
	}
	if charge.State == payment.StateVoided && refunded(p, charge.ID) >= charge.Amount.Minor() {
		// Should Wompi show a refunded sale as voided, that is the same money, and the sale did happen.
		charge.State = payment.StateApproved
	}
	return payment.Observation{Transaction: charge}
}

// refunded is what has gone back from a charge other than by a void.
func refunded(p *payment.Payment, charge payment.TransactionID) (minor int64) {
	for _, refund := range p.Refunds {
		if refund.Charge == charge && refund.Status == payment.RefundSucceeded && !refund.Voided {
			minor += refund.Amount.Minor()
		}
	}
	return minor
}
