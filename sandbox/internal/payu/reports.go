package payu

import (
	"encoding/json"
	"strconv"
	"time"
)

// moment is a time in a reply: milliseconds in JSON, and UTC with no zone in XML, as in requests.
type moment time.Time

func (m moment) MarshalJSON() ([]byte, error) { return json.Marshal(time.Time(m).UnixMilli()) }

func (m moment) String() string { return time.Time(m).UTC().Format(zonelessTime) }

func found(payload any) object { return object{"result": object{"payload": payload}} }

// orderByID takes an id from before the sandbox's first for that of another merchant's order.
func (s *simulator) orderByID(r *request) (object, error) {
	if o := s.orders[string(r.Details.OrderID)]; o != nil {
		return found(o.detail()), nil
	}
	if id, err := strconv.ParseInt(string(r.Details.OrderID), 10, 64); err == nil && id < s.firstOrderID {
		return nil, refusef("The order [%d] does not belong to this merchant", id)
	}
	return found(nil), need("details.orderId", r.Details.OrderID)
}

func (s *simulator) ordersByReference(r *request) (object, error) {
	var details []object
	for _, o := range s.byReference[string(r.Details.ReferenceCode)] {
		details = append(details, o.detail())
	}
	if details == nil {
		return found(nil), need("details.referenceCode", r.Details.ReferenceCode)
	}
	return found(details), nil
}

func (s *simulator) transactionByID(r *request) (object, error) {
	if t := s.transactions[string(r.Details.TransactionID)]; t != nil {
		return found(t.outcome()), nil
	}
	return found(nil), need("details.transactionId", r.Details.TransactionID)
}

func (c cents) number() json.Number { return json.Number(c.String()) }

func orNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}

// additionalValues has tax and base only for the whole of the order's amount.
func (o *order) additionalValues(amount cents, currency string, rate cents) object {
	values := object{}
	amounts := map[string]cents{"TX_VALUE": amount}
	if amount == o.form.amount {
		amounts["TX_TAX"], amounts["TX_TAX_RETURN_BASE"] = o.form.tax, o.form.base
	}
	for name, c := range amounts {
		values[name] = object{"value": (c * rate).number(), "currency": currency}
	}
	return values
}

func (f *form) person(role, phoneField string) object {
	return object{
		"fullName": orNull(f.Get(role + "FullName")), "emailAddress": orNull(f.Get(role + "Email")),
		"contactPhone": orNull(f.Get(phoneField)), "dniNumber": orNull(f.Get(role + "Document")),
	}
}

func (o *order) detail() object {
	var transactions []object
	var processed any
	for _, t := range o.listed() {
		transactions, processed = append(transactions, t.detail()), t.id
	}
	f := &o.form
	return object{
		"id": o.id, "accountId": json.Number(f.Get("accountId")), "merchantId": json.Number(MerchantID),
		"status": o.status(), "referenceCode": o.view.Reference, "description": o.view.Description,
		"language": o.view.Language, "notifyUrl": orNull(f.Get("confirmationUrl")), "isTest": f.isTest(),
		"creationDate": moment(o.created), "processedTransactionId": processed, "orderSignature": f.Get("signature"),
		"buyer": f.person("buyer", "telephone"), "shippingAddress": nil,
		"additionalValues": o.additionalValues(f.amount, o.view.Currency, 1), "transactions": transactions,
	}
}

func (t *transaction) detail() object {
	var card, expiry any
	if t.card.masked != "" {
		card = object{"maskedNumber": t.card.masked, "name": t.card.holder, "issuerBank": nil, "cardType": t.cardType()}
	}
	if !t.deadline.IsZero() {
		expiry = moment(t.deadline)
	}
	currency, rate := t.order.transactionCurrency()
	return object{
		"id": t.id, "type": t.kind, "parentTransactionId": orNull(t.parent), "source": nil,
		"paymentMethod": t.method.name, "paymentCountry": t.order.form.country.code,
		"creditCard": card, "payer": t.order.form.person("payer", "payerPhone"), "expirationDate": expiry,
		"additionalValues": t.order.additionalValues(t.amount, currency, rate), "extraParameters": t.extras,
		"transactionResponse": t.outcome(),
	}
}

var pendingReasons = map[verdict]string{
	inReview: "PENDING_REVIEW", awaitingPayment: "AWAITING_NOTIFICATION",
	awaitingPSE: "AWAITING_NOTIFICATION", awaitingEntity: "AWAITING_PAYMENT_IN_ENTITY", awaitingThreeDS: "AWAITING_THREEDS_CALLBACK",
}

// outcome is a transactionResponse as queries give it, with no ids.
func (t *transaction) outcome() object {
	state := states[t.verdict.state].name
	if t.verdict == failed {
		state = "ERROR"
	}
	return object{
		"state": state, "responseCode": t.verdict.name, "pendingReason": orNull(pendingReasons[t.verdict]),
		"trazabilityCode": t.traceCode(), "authorizationCode": orNull(t.authorization), "operationDate": moment(t.decided),
		"paymentNetworkResponseErrorMessage": orNull(t.networkError), "paymentNetworkResponseCode": nil,
		"responseMessage": nil, "errorCode": nil, "transactionDate": nil, "transactionTime": nil, "extraParameters": nil,
	}
}

// reply is the transactionResponse that answers SUBMIT_TRANSACTION.
func (t *transaction) reply() object {
	reply := t.outcome()
	reply["orderId"] = t.order.id
	if t.isRefund() && t.pending() {
		reply["responseMessage"] = t.order.number()
		for _, unknownYet := range []string{"transactionId", "responseCode", "trazabilityCode", "operationDate"} {
			reply[unknownYet] = nil
		}
		return reply
	}
	if t.kind == void && t.pending() {
		reply["responseCode"] = nil
	}
	reply["transactionId"], reply["extraParameters"] = t.id, t.extras
	reply["additionalInfo"] = object{"paymentNetwork": t.method.name, "rejectionType": "NONE", "cardType": t.cardType(), "transactionType": t.kind}
	return reply
}
