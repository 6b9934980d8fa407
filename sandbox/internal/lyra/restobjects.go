package lyra

import (
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func restDate(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.UTC().Format("2006-01-02T15:04:05-07:00")
}

func orNull[T comparable](value T) any {
	var zero T
	if value == zero {
		return nil
	}
	return value
}

func yesNo(yes bool) string {
	if yes {
		return "YES"
	}
	return "NO"
}

func (t *transaction) restStatus() string {
	switch {
	case t.State == sim.StateApproved, t.status == preAuthorised:
		return "PAID"
	case t.Waiting():
		return "RUNNING"
	}
	return "UNPAID"
}

var creationContexts = map[operation]string{debit: "CHARGE", credit: "REFUND", verification: "VERIFICATION"}

func (t *transaction) object() object {
	o := object{
		"shopId": t.order.echo["site_id"], "uuid": t.ID, "amount": t.Amount, "currency": t.Currency,
		"paymentMethodType": "CARD", "paymentMethodToken": nil,
		"status": t.restStatus(), "detailedStatus": t.status, "operationType": t.operation, "creationDate": restDate(t.created),
		"errorCode": nil, "errorMessage": nil, "detailedErrorCode": nil, "detailedErrorMessage": nil,
		"metadata": t.order.metadata(), "_type": "V4/PaymentTransaction",
		"transactionDetails": object{
			"sequenceNumber": t.sequence, "parentTransactionUuid": orNull(t.Parent), "creationContext": creationContexts[t.operation],
			"liabilityShift": yesNo(t.verdict.threeDS == "Y"), "effectiveAmount": t.Amount, "effectiveCurrency": t.Currency,
			"mid": contract, t.means.detailsMember(): t.cardDetails(),
			"subscriptionDetails": object{"subscriptionId": orNull(t.extra["subscription"])},
		},
	}
	if t.showsToken() {
		o["paymentMethodToken"] = t.token.id
	}
	if t.means.isCash() {
		o["paymentMethodType"] = t.means.brand
	}
	if t.status == refused {
		o["errorCode"], o["errorMessage"], o["detailedErrorCode"] = "ACQ_001", "payment refused", orNull(t.verdict.authResult)
		if t.verdict.authResult == "" {
			o["errorCode"] = "PSP_003"
		}
	}
	return o
}

func (m means) object() object {
	return object{"effectiveBrand": m.brand, "pan": orNull(m.maskedNumber), "expiryMonth": orNull(m.month), "expiryYear": orNull(m.year), "country": "PE"}
}

// detailsMember names the member of transactionDetails that describes the means.
func (m means) detailsMember() string {
	if m == otherCash {
		return "paymentMethodDetails"
	}
	return "cardDetails"
}

func (t *transaction) cardDetails() object {
	date, _ := time.Parse(dateLayout, t.order.echo["trans_date"])
	authorisation := object{
		"amount": t.firstAmount, "currency": t.Currency, "authorizationMode": t.authMode(),
		"authorizationNumber": nil, "authorizationResult": orNull(t.verdict.authResult),
	}
	if t.verdict.approves() {
		authorisation["authorizationNumber"], authorisation["authorizationResult"] = t.certificate[:6], "0"
	}
	card := t.means.object()
	card["legacyTransId"], card["legacyTransDate"] = t.order.echo["trans_id"], restDate(date)
	card["manualValidation"], card["expectedCaptureDate"], card["installmentNumber"] = yesNo(t.manual()), restDate(t.due), nil
	card["authorizationResponse"] = authorisation
	card["captureResponse"] = object{"captureDate": restDate(t.capturedAt), "refundAmount": orNull(t.refunded())}
	return card
}

// payment is the answer to a SILENT charge, and the kr-answer of its notifications.
func (t *transaction) payment() object {
	return object{
		"shopId": t.order.echo["site_id"], "orderCycle": "CLOSED", "orderStatus": t.restStatus(), "serverDate": restDate(t.order.shop.core.Now()),
		"orderDetails": t.order.details(), "customer": t.order.customer(), "transactions": []object{t.object()}, "_type": "V4/Payment",
	}
}

func (o *order) details() object {
	return object{
		"orderTotalAmount": o.checkout.Amount, "orderEffectiveAmount": o.checkout.Amount, "orderCurrency": o.checkout.Currency,
		"mode": o.mode(), "orderId": orNull(o.checkout.Reference), "_type": "V4/OrderDetails",
	}
}

func (o *order) customer() object {
	return object{
		"email": orNull(o.echo["cust_email"]), "reference": orNull(o.echo["cust_id"]), "_type": "V4/Customer/Customer",
		"billingDetails": object{"firstName": orNull(o.echo["cust_first_name"]), "lastName": orNull(o.echo["cust_last_name"])},
	}
}

func (o *order) metadata() any {
	own := object{}
	for name, value := range o.echo {
		if key, found := strings.CutPrefix(name, "ext_info_"); found {
			own[key] = value
		}
	}
	if len(own) == 0 {
		return nil
	}
	return own
}

func (card *token) object() object {
	return object{
		"paymentMethodToken": card.id, "paymentMethodType": "CARD", "customer": card.order.customer(), "tokenDetails": card.means.object(),
		"creationDate": restDate(card.created), "cancellationDate": restDate(card.cancelled), "_type": "V4/Token",
	}
}

func (sub *subscription) object() object {
	return object{
		"subscriptionId": sub.id, "shopId": sub.order.echo["site_id"], "orderId": orNull(sub.order.checkout.Reference), "paymentMethodToken": sub.token.id,
		"amount": sub.amount, "currency": sub.currency, "rrule": sub.dates.text,
		"effectDate": restDate(sub.dates.start), "cancelDate": restDate(sub.endsAt),
		"pastPaymentsNumber": sub.made, "totalPaymentsNumber": sub.dates.number("COUNT"), "_type": "V4/Subscription",
	}
}
