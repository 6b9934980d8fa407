package mercadopagogw

import (
	"cmp"
	"context"
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/wire"
)

// Close ends the links first, so that no voucher is issued after the query that finds them. It leaves alone a card
// under review and a transfer at the bank, which the buyer has already paid.
func (a *adapter) Close(ctx context.Context, p *payment.Payment) (answer []payment.Observation, failure error) {
	for _, link := range p.OpenLinks() {
		if err := a.client.ClosePreference(ctx, link, a.now()); !errors.Is(err, wire.ErrNotFound) {
			failure = cmp.Or(failure, err)
		}
	}
	found, err := a.Query(ctx, p)
	failure = cmp.Or(failure, err)
	for _, seen := range found {
		answer = append(answer, seen)
		if seen.State != payment.StatePending || !seen.Payable || seen.Foreign {
			continue
		}
		// One that was paid meanwhile is refused, and the next try finds it approved.
		closed, err := a.client.Cancel(ctx, mercadopago.PaymentID(seen.ID))
		failure = cmp.Or(failure, err)
		if err == nil && closed.Status == mercadopago.StatusCancelled {
			answer = append(answer, observe(p, *closed)...)
		}
	}
	return answer, failure
}
