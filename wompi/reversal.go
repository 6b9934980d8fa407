package wompi

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Reversal is Wompi's answer to a void or a refund. One that was declined is an answer and not an error: read Status.
type Reversal struct {
	// ID is a refund's. A void has none.
	ID string
	// Status is that of the void or refund, not of the payment: [StatusApproved] means that the money goes back.
	Status        Status
	StatusMessage string

	_ extensible
}

// RefundRequest asks for all or part of a transaction back. Reason and Reference are optional.
type RefundRequest struct {
	TransactionID     TransactionID
	Amount            money.Amount
	Reason, Reference string

	_ extensible
}

// Void annuls all of an approved card transaction, which in practice works only on the day of the sale. An answer
// that gives no status is [StatusPending]. Confirm with [Client.Transaction], which then shows [StatusVoided].
func (c Client) Void(ctx context.Context, id TransactionID) (*Reversal, error) {
	if err := checkID(id); err != nil {
		return nil, err
	}
	return c.reverse(ctx, "/transactions/"+string(id)+"/void", nil)
}

// Refund returns money from a settled transaction. Wompi documents this call only for its sandbox, and no way to
// look a refund up: after an unknown outcome or [StatusPending], check the dashboard.
func (c Client) Refund(ctx context.Context, refund RefundRequest) (*Reversal, error) {
	if err := checkID(refund.TransactionID); err != nil {
		return nil, err
	}
	if refund.Amount.Currency() != money.COP || refund.Amount.Minor() <= 0 {
		return nil, &wire.FieldError{Field: "amount_in_cents", Value: refund.Amount.String(), Rule: "must be more than zero, in COP"}
	}
	body, err := json.Marshal(struct {
		TransactionID TransactionID `json:"transaction_id"`
		Cents         int64         `json:"amount_in_cents"`
		Reason        string        `json:"reason,omitempty"`
		Reference     string        `json:"reference,omitempty"`
	}{refund.TransactionID, refund.Amount.Minor(), refund.Reason, refund.Reference})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrNotSent, err)
	}
	return c.reverse(ctx, "/refunds", body)
}

func (c Client) reverse(ctx context.Context, path string, body []byte) (*Reversal, error) {
	var result struct {
		ID, Status wire.Text
		Message    wire.Text `json:"status_message"`
	}
	if err := c.call(ctx, http.MethodPost, path, body, &result); err != nil {
		return nil, err
	}
	return &Reversal{ID: string(result.ID), Status: cmp.Or(Status(result.Status), StatusPending), StatusMessage: c.Account.redact(string(result.Message))}, nil
}
