package payu

import (
	"fmt"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// DisputeState is how far a dispute has got. PayU may add states.
type DisputeState string

// The states of a dispute. A lost one turns its order's status to [OrderChargeback].
const (
	DisputeNotified               DisputeState = "NOTIFIED"
	DisputeOnReview               DisputeState = "ON_REVIEW"
	DisputeOnPaymentNetworkReview DisputeState = "ON_PAYMENT_NETWORK_REVIEW"
	DisputeDocumentsNotPresented  DisputeState = "DOCUMENTS_NOT_PRESENTED"
	DisputeWon                    DisputeState = "WON"
	DisputeLost                   DisputeState = "LOST"
	DisputeExpired                DisputeState = "EXPIRED"
	DisputeRefunded               DisputeState = "REFUNDED"
)

// Dispute is what PayU's disputes webhook says of a contested payment.
type Dispute struct {
	ID, Reference string
	TransactionID TransactionID
	OrderID       OrderID
	State         DisputeState
	// Reason is a code such as FRAUD or PRODUCT_NOT_DELIVERED.
	Reason string
	Amount money.Amount
	// Deadline is when evidence is due.
	Deadline time.Time

	_ extensible
}

// ParseDispute reads the body of a disputes webhook. The body is unsigned and anyone can forge it: use it only as a
// prompt to ask [Client.Order]. The error wraps wire.ErrMalformed if the body is not a dispute.
func ParseDispute(body []byte) (*Dispute, error) {
	top := decode(body, nil)
	// PayU gives some members at the top, some under "properties" and most in both.
	member := func(name string) node {
		if value := top.get(name); !value.empty() {
			return value
		}
		return top.get("properties").get(name)
	}
	dispute := &Dispute{
		ID:            member("id").text(),
		TransactionID: TransactionID(member("transactionId").text()),
		Reference:     member("reference").text(),
		OrderID:       OrderID(member("orderId").int64()),
		State:         DisputeState(member("state").prose()),
		Reason:        member("reason").prose(),
		Amount:        optionalAmount(member("value").text(), member("currency").text()),
		Deadline:      parseInstant(member("maxDeliveryDate").text()),
	}
	if dispute.ID == "" || dispute.OrderID == 0 || dispute.State == "" {
		return nil, fmt.Errorf("%w: a dispute is a JSON object with id, orderId and state", wire.ErrMalformed)
	}
	return dispute, nil
}
