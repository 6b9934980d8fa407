package payu

import (
	"context"

	"github.com/recaudo/recaudo/money"
)

// FollowUp names the transaction to capture, void or refund. PayU enforces the country's [Rules].
type FollowUp struct {
	OrderID       OrderID
	TransactionID TransactionID
	// Amount is the part to capture or refund; the zero value means all. An amount of nothing in a currency is an
	// error, so that a subtraction cannot end in a full refund.
	Amount money.Amount
	Reason string

	_ extensible
}

// Capture takes the money that an authorization reserved.
func (c Client) Capture(ctx context.Context, f FollowUp) (*Outcome, error) {
	return c.followUp(ctx, TypeCapture, f)
}

// Void releases the whole of an authorization that has not been captured. It takes no Amount.
func (c Client) Void(ctx context.Context, f FollowUp) (*Outcome, error) {
	return c.followUp(ctx, TypeVoid, f)
}

// Refund returns captured money. Any Amount makes it a partial refund. The outcome is often pending for days:
// follow it with [Client.Order] and [Transaction.Final].
func (c Client) Refund(ctx context.Context, f FollowUp) (*Outcome, error) {
	if f.partial() {
		return c.followUp(ctx, TypePartialRefund, f)
	}
	return c.followUp(ctx, TypeRefund, f)
}

func (f FollowUp) partial() bool { return f.Amount != money.Amount{} }

func (c Client) followUp(ctx context.Context, kind TransactionType, f FollowUp) (*Outcome, error) {
	w := newRequest()
	w.set("transaction.type", string(kind))
	w.orderID(orderPath+"id", f.OrderID)
	w.required("transaction.parentTransactionId", string(f.TransactionID), 255)
	w.text("transaction.reason", f.Reason, 255)
	if f.partial() {
		w.currency = f.Amount.Currency()
		w.check(kind != TypeVoid, "TX_VALUE", f.Amount.String(), "must be left out, since a void is always whole")
		w.check(f.Amount.Minor() > 0, "TX_VALUE", f.Amount.String(), "must be more than zero")
		w.checkCurrency("TX_VALUE")
		w.value("transaction.additionalValues.TX_VALUE", f.Amount)
	}
	return c.submit(ctx, command{}, w)
}
