package lyra

import (
	"context"
	"errors"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

var operation = oneOf(OperationDebit, OperationCredit, OperationVerification)

// Order lists an order's transactions, refusals and refunds too, in no known order. An empty operation means all.
// It returns none, and no error, if Lyra knows of none. Izipay advises one call at a time and one a minute.
func (c Client) Order(ctx context.Context, id string, only Operation) ([]Record, error) {
	answer, err := c.call(ctx, "Order/Get", newRequest().required("orderId", id, orderID).optional("operationType", string(only), operation))
	if refused, ok := errors.AsType[*wire.Refusal](err); ok && refused.Code == codeNoTransaction {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	records, ok := answer.records(id)
	if _, listed := answer["transactions"]; !ok || !listed {
		return nil, unreadable("has no list of transactions")
	}
	return records, nil
}

// Transaction reads one transaction. An unknown one is [wire.ErrNotFound].
func (c Client) Transaction(ctx context.Context, uuid UUID) (*Record, error) {
	return c.callForRecord(ctx, "Transaction/Get", about(uuid))
}

// FollowUp names the transaction to refund, cancel, update or validate.
type FollowUp struct {
	UUID UUID
	// Amount is required to refund or update, and refused otherwise.
	Amount money.Amount
	// Comment is optional.
	Comment string

	_ extensible
}

// Refund gives back Amount of a captured payment, and returns the new credit. A repeated call refunds again.
// It never voids: before capture Lyra refuses it, so use [Client.Cancel] or [Client.Update] then.
func (c Client) Refund(ctx context.Context, f FollowUp) (*Record, error) {
	r := f.request()
	r.price(r.members, f.Amount, c.Account.Brand)
	return c.cancelOrRefund(ctx, r, "REFUND_ONLY")
}

// Cancel voids the whole of a transaction that is not yet captured, and returns it. It never refunds.
func (c Client) Cancel(ctx context.Context, f FollowUp) (*Record, error) {
	return c.cancelOrRefund(ctx, f.wholeRequest(), "CANCELLATION_ONLY")
}

// cancelOrRefund always names a mode. In the default one, a partial refund before capture voids the whole payment.
func (c Client) cancelOrRefund(ctx context.Context, r *request, mode string) (*Record, error) {
	r.members["resolutionMode"] = mode
	return c.callForRecord(ctx, "Transaction/CancelOrRefund", r)
}

// Update makes Amount the new total of a payment that is not yet captured, and returns the payment.
func (c Client) Update(ctx context.Context, f FollowUp) (*Record, error) {
	r, update := f.request(), object{}
	r.price(update, f.Amount, c.Account.Brand)
	r.members["cardUpdate"] = update
	return c.callForRecord(ctx, "Transaction/Update", r)
}

// Validate lets the whole of a payment made with manual validation be captured, and returns it.
func (c Client) Validate(ctx context.Context, f FollowUp) (*Record, error) {
	return c.callForRecord(ctx, "Transaction/Validate", f.wholeRequest())
}

func about(uuid UUID) *request { return newRequest().required("uuid", string(uuid), reference) }

func (f FollowUp) request() *request {
	return about(f.UUID).optional("comment", f.Comment, freeText(255))
}

// wholeRequest refuses an amount, since whoever gives one expects the call to act on a part.
func (f FollowUp) wholeRequest() *request {
	r := f.request()
	if f.Amount != (money.Amount{}) {
		r.fail("amount", f.Amount.String(), "must be left out, since this call acts on the whole transaction")
	}
	return r
}

func (c Client) callForRecord(ctx context.Context, service string, r *request) (*Record, error) {
	answer, err := c.callFor(ctx, service, r, "uuid")
	if err != nil {
		return nil, err
	}
	return new(answer.record()), nil
}

// callFor demands the member without which an answer is not the one expected.
func (c Client) callFor(ctx context.Context, service string, r *request, member string) (reader, error) {
	answer, err := c.call(ctx, service, r)
	if err == nil && answer[member] == "" {
		return nil, unreadable("has no " + member)
	}
	return answer, err
}
