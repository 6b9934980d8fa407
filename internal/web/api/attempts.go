package api

import (
	"cmp"
	"context"
	"regexp"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/view"
)

// AttemptRequest starts an attempt. /v1/accounts/{id}/methods says what each method needs.
type AttemptRequest struct {
	Method       payment.Method    `json:"method" maxLength:"40" example:"hosted"`
	Bank         scalar            `json:"bank,omitempty" doc:"A code from /v1/accounts/{id}/banks"`
	Person       string            `json:"person,omitempty" enum:"natural,legal,company" doc:"legal and company are the same"`
	Phone        scalar            `json:"phone,omitempty"`
	OTP          scalar            `json:"otp,omitempty"`
	Card         *CardRequest      `json:"card,omitempty" doc:"Needs the account's allow_card_data"`
	SavedCard    payment.CardID    `json:"saved_card,omitempty" maxLength:"64"`
	CVV          scalar            `json:"cvv,omitempty" doc:"For a saved card"`
	GooglePay    *GooglePayRequest `json:"google_pay,omitempty"`
	Installments int               `json:"installments,omitempty" minimum:"1" maximum:"48"`
	ThreeDS      *bool             `json:"three_ds,omitempty" doc:"By default the gateway decides"`
	Buyer        BuyerRequest      `json:"buyer,omitempty" doc:"Completes the payment's"`
	Device       DeviceRequest     `json:"device,omitempty"`
}

// CardRequest passes through memory only.
type CardRequest struct {
	Number scalar `json:"number"`
	Expiry string `json:"expiry" example:"2030-05" doc:"Or as printed: 05/30"`
	CVV    scalar `json:"cvv,omitempty"`
	Holder string `json:"holder" maxLength:"255"`
	Brand  string `json:"brand,omitempty" maxLength:"32" doc:"By default told from the number"`
	Type   string `json:"type,omitempty" enum:"credit,debit"`
}

// GooglePayRequest is what Google Pay gave the browser.
type GooglePayRequest struct {
	Token  string `json:"token" maxLength:"20000"`
	Brand  string `json:"brand" maxLength:"32" doc:"The cardNetwork: VISA or MASTERCARD"`
	Holder string `json:"holder,omitempty" maxLength:"255"`
}

// DeviceRequest is the buyer's browser, for fraud checks.
type DeviceRequest struct {
	IP        string `json:"ip,omitempty" maxLength:"45"`
	UserAgent string `json:"user_agent,omitempty" maxLength:"1024"`
	Cookie    string `json:"cookie,omitempty" maxLength:"255"`
	SessionID string `json:"session_id,omitempty" maxLength:"255"`
}

var (
	yearFirst  = regexp.MustCompile(`^(?P<year>20\d\d)[-/](?P<month>\d\d?)$`)
	monthFirst = regexp.MustCompile(`^(?P<month>\d\d?)/(?:20)?(?P<year>\d\d)$`)
)

func (r *CardRequest) read() (*gateway.CardDetails, error) {
	card := &gateway.CardDetails{
		Number: strings.NewReplacer(" ", "", "-", "").Replace(gateway.Plain(string(r.Number))), Holder: r.Holder, Brand: strings.ToUpper(r.Brand), Debit: r.Type == "debit",
	}
	for _, format := range []*regexp.Regexp{yearFirst, monthFirst} {
		if match := format.FindStringSubmatch(strings.ReplaceAll(gateway.Plain(r.Expiry), " ", "")); match != nil {
			year, _ := strconv.Atoi(match[format.SubexpIndex("year")])
			card.ExpiryMonth, _ = strconv.Atoi(match[format.SubexpIndex("month")])
			card.ExpiryYear = 2000 + year%100
		}
	}
	if card.ExpiryMonth < 1 || card.ExpiryMonth > 12 {
		return nil, payment.Invalid("card.expiry", "must be a year and month, such as 2030-05")
	}
	return card, nil
}

type attemptInput struct {
	PaymentPath
	Body AttemptRequest
}

func (a *api) createAttempt(ctx context.Context, caller access.Caller, in *attemptInput) (_ view.Payment, err error) {
	r := in.Body
	request := payments.NewAttempt{Buyer: r.Buyer.read(), SavedCardID: r.SavedCard, Instrument: gateway.Instrument{
		Method: payment.Method(strings.ToLower(gateway.Trim(string(r.Method)))), Bank: string(r.Bank), Company: r.Person != "" && r.Person != "natural",
		Phone: string(r.Phone), OTP: string(r.OTP), SecurityCode: string(r.CVV), GooglePay: (*gateway.GooglePay)(r.GooglePay),
		Installments: r.Installments, ThreeDS: r.ThreeDS, Device: gateway.Device(r.Device),
	}}
	if r.Card != nil {
		request.SecurityCode = cmp.Or(string(r.Card.CVV), request.SecurityCode)
		if request.Card, err = r.Card.read(); err != nil {
			return view.Payment{}, err
		}
	}
	return a.show(ctx)(a.Orders.Attempt(ctx, caller, in.ID, request))
}
