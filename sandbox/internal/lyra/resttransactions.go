package lyra

import (
	"cmp"
	"encoding/json"
)

const maxResults = 30

var errNoTransaction = refuse("PSP_010", "transaction not found")

func (s *simulator) getOrder(r *request) (object, error) {
	if r.OrderID == "" {
		return nil, refuse("INT_902", "orderId is missing")
	}
	var found []object
	for _, t := range s.byOrderID[inMode{r.mode, r.OrderID}] {
		if r.OperationType == "" || r.OperationType == t.operation {
			found = append(found, t.object())
		}
	}
	switch {
	case len(found) == 0:
		return nil, errNoTransaction
	case len(found) > maxResults:
		return nil, refuse("PSP_015", "too many results: the order has over %d transactions", maxResults)
	}
	return object{"shopId": r.siteID, "orderId": r.OrderID, "transactions": found, "_type": "V4/OrderTransactions"}, nil
}

// onTransaction makes a service that takes a uuid and answers with a transaction. None of them notifies.
func onTransaction(do func(*transaction, *request) (*transaction, error)) func(*simulator, *request) (object, error) {
	return func(s *simulator, r *request) (object, error) {
		t := s.byUUID[inMode{r.mode, r.UUID}]
		if t == nil {
			return nil, errNoTransaction
		}
		t, err := do(t, r)
		if err != nil {
			return nil, err
		}
		alone := t.object()
		alone["orderDetails"], alone["customer"], alone["_type"] = t.order.details(), t.order.customer(), "V4/Transaction"
		return alone, nil
	}
}

// readPart reads an amount in the transaction's currency.
func (t *transaction) readPart(figure json.Number, currency string) (int64, error) {
	if currency != t.Currency {
		return 0, refuse("INT_010", "currency %.40q must be the transaction's, %s", currency, t.Currency)
	}
	return readAmount(figure, currency)
}

func refund(t *transaction, r *request) (_ *transaction, err error) {
	var amount int64
	if r.Amount != "" {
		if amount, err = t.readPart(r.Amount, cmp.Or(r.Currency, t.Currency)); err != nil {
			return nil, err
		}
	}
	return t.refund(amount)
}

// cancelOrRefund ignores the amount when it cancels, as Izipay does: asking for a part voids the whole.
func cancelOrRefund(t *transaction, r *request) (*transaction, error) {
	switch resolution := cmp.Or(r.ResolutionMode, "AUTO"); {
	case resolution == "REFUND_ONLY", resolution == "AUTO" && t.status == captured:
		return refund(t, r)
	case resolution == "CANCELLATION_ONLY", resolution == "AUTO":
		return t, t.cancel()
	}
	return nil, refuse("INT_902", "resolutionMode %.40q must be AUTO, CANCELLATION_ONLY or REFUND_ONLY", r.ResolutionMode)
}

func update(t *transaction, r *request) (*transaction, error) {
	total, err := t.readPart(r.CardUpdate.Amount, r.CardUpdate.Currency)
	if err != nil {
		return nil, err
	}
	return t, t.lowerTo(total)
}
