package payu

import (
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// OrderID is PayU's number for an order.
type OrderID int64

// TransactionID names one attempt, capture, void, refund or chargeback.
type TransactionID string

// OrderStatus follows an order's last transaction. PayU may add others.
type OrderStatus string

// The statuses of an order.
const (
	OrderNew        OrderStatus = "NEW"
	OrderInProgress OrderStatus = "IN_PROGRESS"
	OrderAuthorized OrderStatus = "AUTHORIZED"
	OrderCaptured   OrderStatus = "CAPTURED"
	OrderCancelled  OrderStatus = "CANCELLED"
	OrderDeclined   OrderStatus = "DECLINED"
	OrderRefunded   OrderStatus = "REFUNDED"
	OrderChargeback OrderStatus = "CHARGEBACK"
)

// Order is PayU's record of a sale. Check its account, test mark and amount against your own.
type Order struct {
	ID                               OrderID
	AccountID, MerchantID, Reference string
	Status                           OrderStatus
	Test                             bool
	// Amount is zero if it is missing or odd.
	Amount money.Amount
	// Transactions come in no documented order. A refund under review may be missing from them.
	Transactions []Transaction
}

// TransactionType is what a transaction does.
type TransactionType string

// The types of transaction.
const (
	TypeAuthorization TransactionType = "AUTHORIZATION"
	TypeSale          TransactionType = "AUTHORIZATION_AND_CAPTURE"
	TypeCapture       TransactionType = "CAPTURE"
	TypeVoid          TransactionType = "VOID"
	TypeRefund        TransactionType = "REFUND"
	TypePartialRefund TransactionType = "PARTIAL_REFUND"
	TypeChargeback    TransactionType = "CHARGEBACK"
	TypeCancellation  TransactionType = "CANCELLATION"
)

// Transaction is one attempt, capture, void, refund or chargeback of an order.
type Transaction struct {
	ID, ParentID TransactionID
	Type         TransactionType
	Method       string
	// Source is CANCELLATIONS_MODULE for PayU's own retries of a refund.
	Source     string
	MaskedCard string
	// Amount is zero if it is missing or odd.
	Amount money.Amount
	// OperationDate is zero if it is missing or odd. One of PayU's examples has it five hours behind.
	OperationDate time.Time
	// Outcome has an empty State if PayU's is missing or unknown. Its Extra holds the extraParameters of both the
	// transaction and its response.
	Outcome
}

// Final reports whether the state is PayU's last word. A refund or void that failed is final only once PayU has
// marked it MANUAL_REFUND, because until then it keeps trying, in new transactions. On an account with those
// retries turned off, such a failure never counts as final.
func (t Transaction) Final() bool {
	switch t.State {
	case StateApproved:
		return true
	case StateDeclined, StateExpired, StateError:
		retried := t.Type == TypeRefund || t.Type == TypePartialRefund || t.Type == TypeVoid || t.Type == TypeCancellation
		return !retried || strings.EqualFold(t.Extra["MANUAL_REFUND"], "TRUE")
	}
	return false
}
