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

// Transaction reads one transaction by its UUID.
func (c Client) Transaction(ctx context.Context, uuid string) (*Record, error) {
	return c.callForRecord(ctx, "Transaction/Get", about(uuid, ""))
}

// Refund gives back part or all of a captured payment, and returns the new credit. A repeated call refunds again.
// It never voids: before capture Lyra refuses it, so use [Client.Cancel] or [Client.Update] then.
func (c Client) Refund(ctx context.Context, uuid string, amount money.Amount, comment string) (*Record, error) {
	r := about(uuid, comment)
	r.price(r.members, amount, c.Shop.Brand)
	return c.cancelOrRefund(ctx, r, "REFUND_ONLY")
}

// Cancel voids the whole of a transaction that is not yet captured, and returns it. It never refunds.
func (c Client) Cancel(ctx context.Context, uuid, comment string) (*Record, error) {
	return c.cancelOrRefund(ctx, about(uuid, comment), "CANCELLATION_ONLY")
}

// cancelOrRefund always names a mode. In the default one, a partial refund before capture voids the whole payment.
func (c Client) cancelOrRefund(ctx context.Context, r *request, mode string) (*Record, error) {
	r.members["resolutionMode"] = mode
	return c.callForRecord(ctx, "Transaction/CancelOrRefund", r)
}

// Update changes the amount of a payment that is not yet captured, and returns it.
func (c Client) Update(ctx context.Context, uuid string, newTotal money.Amount, comment string) (*Record, error) {
	r, update := about(uuid, comment), object{}
	r.price(update, newTotal, c.Shop.Brand)
	r.members["cardUpdate"] = update
	return c.callForRecord(ctx, "Transaction/Update", r)
}

// Validate lets a payment made with manual validation be captured, and returns it.
func (c Client) Validate(ctx context.Context, uuid, comment string) (*Record, error) {
	return c.callForRecord(ctx, "Transaction/Validate", about(uuid, comment))
}

func about(uuid, comment string) *request {
	return newRequest().required("uuid", uuid, reference).optional("comment", comment, freeText(255))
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
