package lyra

import (
	"context"
	"net/http"

	"github.com/recaudo/recaudo/money"
)

// PaymentRequest is a payment over REST. Amount is required. Text is treated as in a [Payment].
type PaymentRequest struct {
	Amount money.Amount
	// OrderID is the only way to find the payment after an unknown outcome.
	OrderID string
	// Buyer is sent without its Name, for which REST has no member.
	Buyer Buyer
	// Token names a saved card to pay with.
	Token string
	// NotificationURL overrides the URL of the end-of-payment rule.
	NotificationURL string
	// ManualValidation holds the payment until [Client.Validate]. False leaves it to the shop's settings.
	ManualValidation bool
	// CaptureDelayDays is from 0 to 365.
	CaptureDelayDays *int
	// Installments counts the cuotas that the issuer finances.
	Installments int
	// FormAction is empty, ActionRegisterPay or ActionAskRegisterPay. The last two need Buyer.Email.
	FormAction Action
	// Metadata comes back on the transactions. Names are letters, digits and "_".
	Metadata map[string]string
}

var formAction = oneOf(actionPayment, ActionRegisterPay, ActionAskRegisterPay)

// CreatePayment prepares a payment for Lyra's embedded form. The form token lasts 15 minutes and can be several KB.
func (c Client) CreatePayment(ctx context.Context, p PaymentRequest) (formToken string, err error) {
	r := c.paymentRequest(p).optional("paymentMethodToken", p.Token, reference).optional("formAction", string(p.FormAction), formAction)
	answer, err := c.callFor(ctx, "Charge/CreatePayment", r, "formToken")
	return answer["formToken"], err
}

// ChargeToken charges a saved card without the buyer, which is an option of the shop's contract. It needs Token and
// takes no FormAction. A decline is an Answer or, where Lyra sends it as an error, a refusal with ACQ_001 or PSP_003.
func (c Client) ChargeToken(ctx context.Context, p PaymentRequest) (*Answer, error) {
	r := c.paymentRequest(p).required("paymentMethodToken", p.Token, reference)
	if p.FormAction != "" {
		r.fail("formAction", string(p.FormAction), "must be empty to charge a saved card")
	}
	r.members["formAction"] = "SILENT"
	reply, err := c.call(ctx, "Charge/CreatePayment", r)
	if err != nil {
		return nil, err
	}
	if answer, ok := reply.answer(); ok {
		return answer, nil
	}
	if reply["formToken"] != "" {
		return nil, refusal(http.StatusOK, "", "Lyra offered a form: the shop's contract lacks the option to charge a saved card without the buyer")
	}
	return nil, unreadable("is not a payment")
}

func (c Client) paymentRequest(p PaymentRequest) *request {
	r := newRequest().optional("orderId", p.OrderID, orderID).optional("ipnTargetUrl", p.NotificationURL, webURL)
	r.price(r.members, p.Amount, c.Account.Brand)
	r.customer(p.Buyer, actions[p.FormAction].saves)
	r.metadata(p.Metadata)
	card := object{}
	if p.ManualValidation {
		card["manualValidation"] = "YES"
	}
	if p.CaptureDelayDays != nil {
		r.inRange("captureDelay", int64(*p.CaptureDelayDays), 0, 365)
		card["captureDelay"] = *p.CaptureDelayDays
	}
	if p.Installments != 0 {
		r.inRange("installmentNumber", int64(p.Installments), 1, maxCount)
		card["installmentNumber"] = p.Installments
	}
	if len(card) > 0 {
		r.members["transactionOptions"] = object{"cardOptions": card}
	}
	return r
}
