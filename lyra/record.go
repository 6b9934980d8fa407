package lyra

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Record is a transaction as the REST API gives it. Any member may be missing or odd, and is then zero.
type Record struct {
	// ParentUUID is the payment that a refund belongs to.
	UUID, ParentUUID UUID
	OrderID, ShopID  string
	TransID          TransID
	// SequenceNumber counts tries on one form, or instalments, from 1.
	SequenceNumber int
	Status         Status
	Operation      Operation

	// Amount is in the order's currency: compare it with the order.
	Amount money.Amount
	// Settled is what the shop receives. It differs from Amount only if Converted.
	Settled   money.Amount
	Converted bool
	// Authorised is what the acquirer approved. After a card check it is a nominal sum.
	Authorised money.Amount
	// Refunded is the sum of this payment's refunds so far, where Lyra reports it.
	Refunded money.Amount

	// Token names the saved card.
	Token string
	Card  Card
	// AuthorisationResult is the acquirer's own code: 0 approved, 51 no funds, and so on.
	AuthorisationNumber, AuthorisationResult string
	// ErrorCode is Lyra's reason for a failure. With ACQ_001, DetailedErrorCode is the issuer's.
	ErrorCode, DetailedErrorCode string
	// LiabilityShift is YES or NO.
	LiabilityShift string
	Created        time.Time
	// Metadata is Order.Extra of a form, or Metadata of a request.
	Metadata map[string]string
}

// Answer is the state of an order after a REST payment. A decline is an Answer, not an error.
type Answer struct {
	OrderID string
	// OrderStatus is [OrderPaid] for a card check and a hold too, so decide on the Transactions.
	OrderStatus OrderStatus
	OrderCycle  OrderCycle
	Amount      money.Amount
	// Transactions may be empty after an abandonment.
	Transactions []Record
}

// OrderStatus sums up an order's transactions. Lyra may add others.
type OrderStatus string

// The statuses of an order.
const (
	OrderPaid          OrderStatus = "PAID"
	OrderUnpaid        OrderStatus = "UNPAID"
	OrderRunning       OrderStatus = "RUNNING"
	OrderAbandoned     OrderStatus = "ABANDONED"
	OrderPartiallyPaid OrderStatus = "PARTIALLY_PAID"
)

// OrderCycle says whether the buyer may try again.
type OrderCycle string

// The cycles of an order.
const (
	CycleOpen   OrderCycle = "OPEN"
	CycleClosed OrderCycle = "CLOSED"
)

func (r reader) record() Record {
	details := r.object("transactionDetails")
	card := details.object("cardDetails")
	if len(card) == 0 {
		// Replies repeat the card's members here, and a cash payment may have only these.
		card = details.object("paymentMethodDetails")
	}
	authorisation, capture := card.object("authorizationResponse"), card.object("captureResponse")
	currency := r["currency"]
	record := Record{
		UUID:                UUID(r["uuid"]),
		ParentUUID:          UUID(details["parentTransactionUuid"]),
		OrderID:             r.object("orderDetails")["orderId"],
		ShopID:              r["shopId"],
		TransID:             TransID(card["legacyTransId"]),
		SequenceNumber:      details.int("sequenceNumber"),
		Status:              r.status("detailedStatus"),
		Operation:           Operation(r["operationType"]),
		Amount:              r.amount("amount", currency),
		Settled:             r.amount("amount", currency),
		Authorised:          authorisation.amount("amount", cmp.Or(authorisation["currency"], currency)),
		Refunded:            capture.amount("refundAmount", cmp.Or(capture["refundCurrency"], currency)),
		Token:               r["paymentMethodToken"],
		Card:                card.restCard(),
		AuthorisationNumber: authorisation["authorizationNumber"],
		AuthorisationResult: authorisation["authorizationResult"],
		ErrorCode:           r["errorCode"],
		DetailedErrorCode:   r["detailedErrorCode"],
		LiabilityShift:      details["liabilityShift"],
		Created:             r.instant("creationDate"),
		Metadata:            r.object("metadata"),
	}
	if method := r["paymentMethodType"]; record.Card.Brand == "" && method != "CARD" {
		record.Card.Brand = method
	}
	// The names are the reverse of the form's: here the effective amount is the one ordered.
	if ordered := details["effectiveCurrency"]; ordered != "" && currency != "" && ordered != currency {
		record.Amount, record.Converted = details.amount("effectiveAmount", ordered), true
	}
	return record
}

func (r reader) restCard() Card {
	return Card{
		Brand:        r["effectiveBrand"],
		MaskedNumber: r["pan"],
		ExpiryMonth:  r.int("expiryMonth"),
		ExpiryYear:   r.int("expiryYear"),
		Country:      r["country"],
		BankCode:     r["issuerCode"],
		BankName:     r["issuerName"],
	}
}

// records reads an order's transactions, which do not repeat its id.
func (r reader) records(orderID string) (records []Record, ok bool) {
	transactions, ok := r.list("transactions")
	for _, transaction := range transactions {
		record := transaction.record()
		record.OrderID, record.ShopID = cmp.Or(record.OrderID, orderID), cmp.Or(record.ShopID, r["shopId"])
		records = append(records, record)
	}
	return records, ok
}

func (r reader) answer() (answer *Answer, ok bool) {
	order := r.object("orderDetails")
	records, ok := r.records(order["orderId"])
	return &Answer{
		OrderID:      order["orderId"],
		OrderStatus:  OrderStatus(r["orderStatus"]),
		OrderCycle:   OrderCycle(r["orderCycle"]),
		Amount:       order.amount("orderTotalAmount", order["orderCurrency"]),
		Transactions: records,
	}, ok && r["orderStatus"] != ""
}

// list reads an array of objects. A missing one is empty.
func (r reader) list(name string) (objects []reader, ok bool) {
	var items []json.RawMessage
	if json.Unmarshal([]byte(cmp.Or(r[name], "[]")), &items) != nil {
		return nil, false
	}
	for _, item := range items {
		members := objectReader(item)
		if len(members) == 0 {
			return nil, false
		}
		objects = append(objects, members)
	}
	return objects, true
}

func (r reader) instant(name string) time.Time {
	parsed, _ := time.Parse(time.RFC3339, r[name])
	return parsed.UTC()
}
