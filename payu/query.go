package payu

import (
	"cmp"
	"context"
	"strings"

	"github.com/recaudo/recaudo/money"
)

// Order is PayU's record of a sale. Check its account, test mark and amount against your own.
type Order struct {
	ID                               int64
	AccountID, MerchantID, Reference string
	// Status follows the last transaction: NEW, IN_PROGRESS, AUTHORIZED, CAPTURED, CANCELLED, DECLINED, REFUNDED
	// or CHARGEBACK.
	Status string
	Test   bool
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
	ID, ParentID string
	Type         TransactionType
	Method       string
	// Source is CANCELLATIONS_MODULE for PayU's own retries of a refund.
	Source     string
	MaskedCard string
	// Amount is zero if it is missing or odd.
	Amount money.Amount
	// Extra holds the extraParameters of both the transaction and its response. Outcome.Extra is the same map.
	Extra map[string]string
	// Outcome has an empty State if PayU's is missing or unknown.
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

// Order fetches an order. It returns nil, nil if PayU answers with nothing. How PayU reports an unknown id is
// unconfirmed, so never take an error to mean that nothing was paid.
func (c Client) Order(ctx context.Context, id int64) (*Order, error) {
	w := newRequest()
	w.orderID("details.orderId", id)
	orders, err := c.orders(ctx, "ORDER_DETAIL", w)
	switch {
	case err != nil || len(orders) == 0:
		return nil, err
	case len(orders) > 1 || orders[0].ID != id:
		return nil, unreadable("is about another order")
	}
	return &orders[0], nil
}

// OrdersByReference fetches every order with a reference. More than one of them may be paid.
func (c Client) OrdersByReference(ctx context.Context, reference string) ([]Order, error) {
	w := newRequest()
	w.required("details.referenceCode", reference, 255)
	return c.orders(ctx, "ORDER_DETAIL_BY_REFERENCE_CODE", w)
}

// Transaction fetches a transaction's outcome, which names no amount or order. It returns nil, nil if PayU
// answers with nothing.
func (c Client) Transaction(ctx context.Context, id string) (*Outcome, error) {
	w := newRequest()
	w.required("details.transactionId", id, 255)
	payload, err := c.query(ctx, "TRANSACTION_RESPONSE_DETAIL", w)
	if err != nil || payload.empty() {
		return nil, err
	}
	outcome, err := knownOutcome(payload)
	if err != nil {
		return nil, err
	}
	outcome.TransactionID = cmp.Or(outcome.TransactionID, id)
	return outcome, nil
}

func (c Client) query(ctx context.Context, name string, w *requestWriter) (node, error) {
	reply, err := c.call(ctx, command{name: name, query: true}, w)
	if err != nil {
		return node{}, err
	}
	result := reply.get("result")
	if !result.empty() && result.members() == nil {
		return node{}, unreadable("has a result that is not an object")
	}
	return result.get("payload"), nil
}

func (c Client) orders(ctx context.Context, name string, w *requestWriter) ([]Order, error) {
	payload, err := c.query(ctx, name, w)
	if err != nil {
		return nil, err
	}
	var orders []Order
	for _, item := range payload.items() {
		order := readOrder(item)
		if order.ID == 0 {
			return nil, unreadable("has an order without an id")
		}
		orders = append(orders, order)
	}
	return orders, nil
}

func readOrder(n node) Order {
	order := Order{
		ID:         n.get("id").int64(),
		AccountID:  n.get("accountId").text(),
		MerchantID: n.get("merchantId").text(),
		Reference:  n.get("referenceCode").text(),
		Status:     n.get("status").prose(),
		Test:       n.get("isTest").bool(),
		Amount:     n.total(),
	}
	for _, item := range n.get("transactions").items() {
		order.Transactions = append(order.Transactions, readTransaction(item, order.ID))
	}
	return order
}

func readTransaction(n node, orderID int64) Transaction {
	response := n.get("transactionResponse")
	outcome := readOutcome(response)
	outcome.OrderID = orderID
	outcome.TransactionID = cmp.Or(n.get("id").text(), outcome.TransactionID)
	outcome.Extra = readExtras(n, response)
	return Transaction{
		ID:         outcome.TransactionID,
		ParentID:   n.get("parentTransactionId").text(),
		Type:       TransactionType(n.get("type").prose()),
		Method:     strings.ToUpper(n.get("paymentMethod").prose()),
		Source:     n.get("source").prose(),
		MaskedCard: cmp.Or(n.get("creditCard").get("maskedNumber").prose(), n.get("debitCard").get("maskedNumber").prose()),
		Amount:     n.total(),
		Extra:      outcome.Extra,
		Outcome:    outcome,
	}
}

// total reads TX_VALUE. The PM_ values beside it are the processor's, and may be cut to whole pesos.
func (n node) total() money.Amount { return n.get("additionalValues").get("TX_VALUE").amount() }
