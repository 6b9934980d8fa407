package payu

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Order fetches an order. An empty answer is [wire.ErrNotFound]. How PayU reports an unknown id is unconfirmed,
// so never take an error to mean that nothing was paid.
func (c Client) Order(ctx context.Context, id OrderID) (*Order, error) {
	w := newRequest()
	w.orderID("details.orderId", id)
	orders, err := c.orders(ctx, "ORDER_DETAIL", w)
	switch {
	case err != nil:
		return nil, err
	case len(orders) == 0:
		return nil, notFound("order")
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

// Transaction fetches a transaction's outcome, which names no amount or order. An empty answer is
// [wire.ErrNotFound].
func (c Client) Transaction(ctx context.Context, id TransactionID) (*Outcome, error) {
	w := newRequest()
	w.required("details.transactionId", string(id), 255)
	payload, err := c.query(ctx, "TRANSACTION_RESPONSE_DETAIL", w)
	if err != nil {
		return nil, err
	}
	if payload.empty() {
		return nil, notFound("transaction")
	}
	outcome, err := knownOutcome(payload)
	if err != nil {
		return nil, err
	}
	outcome.TransactionID = cmp.Or(outcome.TransactionID, id)
	return outcome, nil
}

func notFound(what string) error {
	return &wire.Refusal{Message: "no such " + what, Status: http.StatusOK, NotFound: true}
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
		ID:         OrderID(n.get("id").int64()),
		AccountID:  n.get("accountId").text(),
		MerchantID: n.get("merchantId").text(),
		Reference:  n.get("referenceCode").text(),
		Status:     OrderStatus(n.get("status").prose()),
		Test:       n.get("isTest").bool(),
		Amount:     n.total(),
	}
	for _, item := range n.get("transactions").items() {
		order.Transactions = append(order.Transactions, readTransaction(item, order.ID))
	}
	return order
}

func readTransaction(n node, orderID OrderID) Transaction {
	response := n.get("transactionResponse")
	outcome := readOutcome(response)
	outcome.OrderID = orderID
	outcome.TransactionID = cmp.Or(TransactionID(n.get("id").text()), outcome.TransactionID)
	outcome.Extra = readExtras(n, response)
	return Transaction{
		ID:            outcome.TransactionID,
		ParentID:      TransactionID(n.get("parentTransactionId").text()),
		Type:          TransactionType(n.get("type").prose()),
		Method:        strings.ToUpper(n.get("paymentMethod").prose()),
		Source:        n.get("source").prose(),
		MaskedCard:    cmp.Or(n.get("creditCard").get("maskedNumber").prose(), n.get("debitCard").get("maskedNumber").prose()),
		Amount:        n.total(),
		OperationDate: parseInstant(response.get("operationDate").text()),
		Outcome:       outcome,
	}
}

// total reads TX_VALUE. The PM_ values beside it are the processor's, and may be cut to whole pesos.
func (n node) total() money.Amount { return n.get("additionalValues").get("TX_VALUE").amount() }
