package wompigw

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
)

// Ping searches, since a read by id may be answered whatever the key.
func (a *adapter) Ping(ctx context.Context) error {
	_, err := a.client.TransactionsByReference(ctx, "recaudo-ping")
	return err
}

// inquiry is one query of a payment: a search of each reference, and then a read of each id that the search left open.
type inquiry struct {
	*adapter
	p       *payment.Payment
	answer  []payment.Observation
	failure error
	// unread are the ids still to be read, and settled those that need no reading.
	unread  []wompi.TransactionID
	settled map[wompi.TransactionID]bool
	// vouchedFor gives the payment's reference for each id that the search listed, or that such a transaction named.
	vouchedFor map[wompi.TransactionID]string
}

func (a *adapter) Query(ctx context.Context, p *payment.Payment) ([]payment.Observation, error) {
	q := inquiry{adapter: a, p: p, settled: map[wompi.TransactionID]bool{}, vouchedFor: map[wompi.TransactionID]string{}}
	// Newest first, in case time runs out.
	for _, reference := range slices.Backward(p.References()) {
		q.search(ctx, reference)
	}
	for _, t := range p.Transactions {
		if t.Kind == payment.KindCharge {
			q.vouchFor(wompi.TransactionID(t.ID), t.Reference)
		}
	}
	for _, lead := range p.FollowUp.Leads {
		q.unread = append(q.unread, wompi.TransactionID(lead))
	}
	// Reading one can add another.
	for i := 0; i < len(q.unread); i++ {
		q.read(ctx, q.unread[i])
	}
	return q.answer, q.failure
}

func (q *inquiry) vouchFor(id wompi.TransactionID, reference string) {
	q.vouchedFor[id] = reference
	q.unread = append(q.unread, id)
}

func (q *inquiry) search(ctx context.Context, reference string) {
	rows, err := q.client.TransactionsByReference(ctx, reference)
	q.failure = cmp.Or(q.failure, err)
	for _, row := range rows {
		q.vouchFor(row.ID, reference)
		// A row may be abridged. Without its method or its points, an approval may be for a part only.
		if row.Status == wompi.StatusApproved && (row.Method == "" || row.Method == methodPoints && row.Points == nil) {
			continue
		}
		// A pending row may be stale, and one with points may not yet name the transaction that pays the rest.
		q.settled[row.ID] = states[row.Status] != "" && row.Method != methodPoints
		q.add(row, reference)
	}
}

func (q *inquiry) read(ctx context.Context, id wompi.TransactionID) {
	if q.settled[id] {
		return
	}
	t, err := q.client.Transaction(ctx, id)
	reference, vouched := q.vouchedFor[id]
	switch {
	case namesNothingOfOurs(err):
	case err != nil:
		q.failure = cmp.Or(q.failure, err)
	case vouched && cmp.Or(t.MerchantKey, q.account.PublicKey) == q.account.PublicKey:
		q.add(*t, reference)
	case q.p.HasReference(t.Reference) && t.MerchantKey == q.account.PublicKey:
		q.add(*t, t.Reference)
	default:
		return // a transaction that is read later may yet vouch for it
	}
	q.settled[id] = true
}

func (q *inquiry) add(t wompi.Transaction, reference string) {
	if t.ChildID != "" {
		q.vouchFor(t.ChildID, reference)
	}
	seen := observe(q.p, t)
	if t.Reference != reference {
		// The transaction that completes one with points may have a reference of its own.
		seen.Reference, seen.OwnReference = reference, t.Reference
	}
	if seen.Amount.Minor() > 0 {
		q.answer = append(q.answer, seen)
	}
}

// namesNothingOfOurs keeps an invented id from failing every query of a payment. A bad key still fails the search.
func namesNothingOfOurs(err error) bool {
	_, invalid := errors.AsType[*wire.FieldError](err)
	return invalid || gateway.RefusedWith(err, http.StatusForbidden, http.StatusNotFound, http.StatusUnprocessableEntity)
}
