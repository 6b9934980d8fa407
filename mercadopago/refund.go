package mercadopago

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// RefundID names a refund.
type RefundID string

// Refund is money going back from a payment. It carries no reference of the shop's.
type Refund struct {
	ID     RefundID
	Status Status
	Amount money.Amount
	// Created is zero if it is missing or odd.
	Created time.Time

	_ extensible
}

// RefundRequest asks for some or all of a payment to be returned.
type RefundRequest struct {
	Payment PaymentID
	// Amount is required, since Mercado Pago takes a missing one for the whole payment.
	Amount money.Amount
	// IdempotencyKey is the same for every try at one refund, and for no other.
	IdempotencyKey string

	_ extensible
}

// RefundResult is the answer to a [RefundRequest].
type RefundResult struct {
	Refund Refund
	// Replayed is set, and Refund empty, when the key had already made a refund. [Client.Refunds] lists it.
	Replayed bool

	_ extensible
}

type refundJSON struct {
	ID, Amount scalar
	Status     Status
	Created    scalar `json:"date_created"`
}

func (j refundJSON) read(currency money.Currency) (Refund, error) {
	amount, err := money.ParseNumber(string(j.Amount), currency)
	if err != nil || !isID(string(j.ID)) {
		return Refund{}, unreadable("has a refund without an id or an exact amount")
	}
	return Refund{ID: RefundID(j.ID), Status: j.Status, Amount: amount, Created: parseTime(j.Created)}, nil
}

func readRefunds(rows []refundJSON, currency money.Currency) (refunds []Refund, err error) {
	for _, row := range rows {
		refund, err := row.read(currency)
		if err != nil {
			return nil, err
		}
		refunds = append(refunds, refund)
	}
	return refunds, nil
}

// Refund returns money to the buyer. A Pix refund may be [StatusInProcess] for a while. A test seller is refused with the code 7.
func (c Client) Refund(ctx context.Context, r RefundRequest) (*RefundResult, error) {
	path, err := r.Payment.path()
	if err := cmp.Or(err, CheckAmount(r.Amount)); err != nil {
		return nil, err
	}
	if !isHeaderWord(r.IdempotencyKey) {
		return nil, &wire.FieldError{Field: "X-Idempotency-Key", Value: r.IdempotencyKey, Rule: "must be ASCII text with no spaces"}
	}
	var reply refundJSON
	err = c.call(ctx, request{http.MethodPost, path + "/refunds", object{"amount": number(r.Amount)}, r.IdempotencyKey}, &reply)
	if errors.Is(err, errEmptyOK) {
		return &RefundResult{Replayed: true}, nil
	} else if err != nil {
		return nil, err
	}
	refund, err := reply.read(r.Amount.Currency())
	if err != nil {
		return nil, err
	}
	return &RefundResult{Refund: refund}, nil
}

// Refunds lists a payment's refunds, the panel's too. The currency is the payment's, since the list has none.
func (c Client) Refunds(ctx context.Context, id PaymentID, currency money.Currency) ([]Refund, error) {
	path, err := id.path()
	if err != nil {
		return nil, err
	}
	var rows []refundJSON
	if err := c.get(ctx, path+"/refunds", &rows); err != nil {
		return nil, err
	}
	return readRefunds(rows, currency)
}
