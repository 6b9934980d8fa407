package api

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/money"
)

// PaymentRequest creates a payment.
type PaymentRequest struct {
	OrderRequest
	Capture          string                  `json:"capture,omitempty" enum:"automatic,manual"`
	CaptureDelayDays *int                    `json:"capture_delay_days,omitempty" minimum:"0" maximum:"365"`
	InstallmentPlan  *InstallmentPlanRequest `json:"installment_plan,omitempty"`
	SaveCard         bool                    `json:"save_card,omitempty" doc:"Has the gateway's page keep the card; it then appears in /v1/cards"`
	GatewayReference scalar                  `json:"gateway_reference,omitempty" doc:"To adopt an order that the gateway already knows"`
}

// InstallmentPlanRequest has the gateway collect the amount in parts, the first now.
type InstallmentPlanRequest struct {
	Count       int      `json:"count" minimum:"2" maximum:"24"`
	PeriodDays  int      `json:"period_days" minimum:"1" maximum:"365"`
	FirstAmount *decimal `json:"first_amount,omitempty" doc:"By default an even share"`
}

// OrderRequest is what payments and subscriptions have in common.
type OrderRequest struct {
	Account        payment.AccountID `json:"account" maxLength:"64"`
	Reference      scalar            `json:"reference" doc:"The shop's own; need not be unique"`
	Amount         decimal           `json:"amount" doc:"In major units, tax included"`
	Currency       string            `json:"currency" example:"COP"`
	Description    string            `json:"description,omitempty" maxLength:"1000"`
	Tax            *TaxRequest       `json:"tax,omitempty"`
	Buyer          BuyerRequest      `json:"buyer,omitempty"`
	Shipping       ShippingRequest   `json:"shipping,omitempty"`
	Items          []ItemRequest     `json:"items,omitempty" maxItems:"100" doc:"They never decide what is charged, so a discount, half a kilo or extra decimals are fitted and not refused"`
	Language       string            `json:"language,omitempty" doc:"es, en or pt; a tag such as es-CO will do"`
	ReturnURL      string            `json:"return_url,omitempty" maxLength:"2000"`
	ExpiresAt      time.Time         `json:"expires_at,omitempty" doc:"By default in 24 hours"`
	PaymentMethods []string          `json:"payment_methods,omitempty" maxItems:"30" doc:"Limits the gateway's page, in its own codes, such as VISA"`
	Customer       scalar            `json:"customer,omitempty" doc:"Your own id for the buyer, under which a saved card is listed"`
	Metadata       map[string]string `json:"metadata,omitempty" maxProperties:"50"`
}

// TaxRequest is a rate, or an amount and its base.
type TaxRequest struct {
	Rate   scalar   `json:"rate,omitempty" doc:"A percentage; 0 is exempt"`
	Amount *decimal `json:"amount,omitempty"`
	Base   *decimal `json:"base,omitempty"`
}

// BuyerRequest is who pays.
type BuyerRequest struct {
	Email        string         `json:"email,omitempty" maxLength:"254"`
	Name         string         `json:"name,omitempty" maxLength:"255"`
	FirstName    string         `json:"first_name,omitempty" maxLength:"255"`
	LastName     string         `json:"last_name,omitempty" maxLength:"255"`
	Phone        scalar         `json:"phone,omitempty"`
	DocumentType string         `json:"document_type,omitempty" maxLength:"20" example:"CC"`
	Document     scalar         `json:"document,omitempty"`
	Birthdate    string         `json:"birthdate,omitempty" maxLength:"40" example:"1990-12-31"`
	Address      AddressRequest `json:"address,omitempty"`
}

// AddressRequest is a postal address.
type AddressRequest struct {
	Line1      string `json:"line1,omitempty" maxLength:"255"`
	Line2      string `json:"line2,omitempty" maxLength:"255"`
	City       string `json:"city,omitempty" maxLength:"255"`
	State      string `json:"state,omitempty" maxLength:"255"`
	PostalCode string `json:"postal_code,omitempty" maxLength:"20"`
	Country    string `json:"country,omitempty" maxLength:"255" example:"CO"`
}

// ShippingRequest is where the goods go.
type ShippingRequest struct {
	Name    string         `json:"name,omitempty" maxLength:"255"`
	Phone   scalar         `json:"phone,omitempty"`
	Address AddressRequest `json:"address,omitempty"`
}

func (r PaymentRequest) read() (payments.NewPayment, error) {
	request, err := r.OrderRequest.read()
	request.GatewayReference, request.SaveCard = string(r.GatewayReference), r.SaveCard
	request.ManualCapture, request.CaptureDelay = r.Capture == "manual", r.CaptureDelayDays
	if plan := r.InstallmentPlan; err == nil && plan != nil {
		request.Plan = &payment.Plan{Count: plan.Count, PeriodDays: plan.PeriodDays}
		if plan.FirstAmount != nil {
			request.Plan.First, err = plan.FirstAmount.positive("installment_plan.first_amount", request.Amount.Currency())
		}
	}
	return request, err
}

func (r OrderRequest) read() (request payments.NewPayment, err error) {
	request = payments.NewPayment{Account: r.Account, Order: payment.Order{
		Reference: string(r.Reference), Description: r.Description, Buyer: r.Buyer.read(), ReturnURL: r.ReturnURL, Metadata: r.Metadata,
		Shipping:  payment.Shipping{Name: r.Shipping.Name, Phone: string(r.Shipping.Phone), Address: payment.Address(r.Shipping.Address)},
		ExpiresAt: r.ExpiresAt, Methods: r.PaymentMethods, Customer: string(r.Customer),
	}}
	currency, err := money.ParseCurrency(gateway.Trim(r.Currency))
	if err != nil {
		return request, payment.Invalid("currency", "must be an ISO 4217 code such as COP, PEN or USD")
	}
	if request.Amount, err = r.Amount.positive("amount", currency); err != nil {
		return request, err
	}
	if request.Tax, err = r.Tax.read(request.Amount); err != nil {
		return request, err
	}
	request.Language = readLanguage(r.Language)
	for i, line := range r.Items {
		item, err := line.read(fmt.Sprintf("items[%d]", i), currency)
		if err != nil {
			return request, err
		}
		request.Items = append(request.Items, item)
	}
	return request, checkMetadata(r.Metadata)
}

func (r BuyerRequest) read() payment.Buyer {
	return payment.Buyer{
		Email: r.Email, Name: r.Name, FirstName: r.FirstName, LastName: r.LastName, Phone: string(r.Phone),
		DocumentType: r.DocumentType, Document: string(r.Document), Birthdate: r.Birthdate, Address: payment.Address(r.Address),
	}
}

func (r *TaxRequest) read(total money.Amount) (tax *payment.Tax, err error) {
	tax = new(payment.Tax)
	switch {
	case r == nil:
		return nil, nil
	case r.Rate != "" && r.Amount == nil && r.Base == nil:
		rate, err := money.ParseRate(gateway.Trim(string(r.Rate)))
		if err != nil {
			return nil, payment.Invalid("tax.rate", "must be a percentage from 0 to 100, such as 19 or 10.5")
		}
		tax.Amount, tax.Base = money.IncludedTax(total, rate)
		return tax, nil
	case r.Rate == "" && r.Amount != nil && r.Base != nil:
		if tax.Amount, err = r.Amount.orZero("tax.amount", total.Currency()); err == nil {
			tax.Base, err = r.Base.orZero("tax.base", total.Currency())
		}
		return tax, err
	}
	return nil, payment.Invalid("tax", "must have either rate, or both amount and base")
}

// readLanguage takes a language that has no pages for none, since shops pass on their visitor's locale.
func readLanguage(tag string) payment.Language {
	primary, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(gateway.Trim(tag)), "_", "-"), "-")
	if language := payment.Language(primary); slices.Contains(payment.Languages, language) {
		return language
	}
	return ""
}

func checkMetadata(metadata map[string]string) error {
	const maxName, maxValue = 64, 1000
	for name, value := range metadata {
		if len(name) > maxName || len(value) > maxValue {
			return payment.Invalid("metadata", "takes names of up to %d bytes and values of up to %d", maxName, maxValue)
		}
	}
	return nil
}

func (r *TaxRequest) likelyMistake() error {
	if r == nil || !gateway.LooksLikeFraction(gateway.Trim(string(r.Rate))) {
		return nil
	}
	return payment.Invalid("tax.rate", "is a percentage, and one between 0 and 1 looks like a fraction: write 19 for 19%%. Give a real rate under 1%% as amount and base")
}
