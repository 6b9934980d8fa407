// Package view is the JSON that shops read, in answers and in events. A member, once released, stays.
package view

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Payment is a payment as the API shows it.
type Payment struct {
	ID               payment.ID             `json:"id"`
	Account          payment.AccountID      `json:"account"`
	Gateway          string                 `json:"gateway"`
	Mode             payment.Mode           `json:"mode" doc:"test or live"`
	Reference        string                 `json:"reference" doc:"The shop's own reference"`
	GatewayReference string                 `json:"gateway_reference" doc:"What the gateway sees"`
	Amount           string                 `json:"amount" example:"65000.00"`
	Currency         string                 `json:"currency" example:"COP"`
	Tax              *Tax                   `json:"tax,omitempty"`
	AmountPaid       string                 `json:"amount_paid" doc:"All that was charged, before refunds"`
	AmountRefunded   string                 `json:"amount_refunded"`
	Status           payment.Status         `json:"status" doc:"open, pending, declined, authorized, partially_paid, paid, partially_refunded, refunded, charged_back, canceled or expired; more may appear"`
	Review           []payment.Flag         `json:"review" doc:"What a person must look at; more words may appear"`
	CheckoutURL      string                 `json:"checkout_url"`
	NextAction       *NextAction            `json:"next_action"`
	Attempts         []Attempt              `json:"attempts"`
	Refunds          []Refund               `json:"refunds"`
	Settlement       *Settlement            `json:"settlement" required:"false"`
	Description      string                 `json:"description,omitempty"`
	Buyer            payment.Buyer          `json:"buyer,omitzero" required:"false"`
	Shipping         payment.Shipping       `json:"shipping,omitzero" required:"false"`
	Items            []Item                 `json:"items,omitempty"`
	Language         payment.Language       `json:"language,omitempty"`
	ReturnURL        string                 `json:"return_url,omitempty"`
	Capture          string                 `json:"capture" doc:"automatic or manual"`
	CaptureDelayDays *int                   `json:"capture_delay_days,omitempty"`
	PaymentMethods   []string               `json:"payment_methods,omitempty"`
	InstallmentPlan  *InstallmentPlan       `json:"installment_plan,omitempty"`
	SaveCard         bool                   `json:"save_card,omitempty"`
	Customer         string                 `json:"customer,omitempty"`
	Subscription     payment.SubscriptionID `json:"subscription,omitempty"`
	Metadata         map[string]string      `json:"metadata"`
	Version          int64                  `json:"version" doc:"Rises with each change"`
	CreatedAt        time.Time              `json:"created_at"`
	ExpiresAt        time.Time              `json:"expires_at"`
	PaidAt           time.Time              `json:"paid_at,omitzero" required:"false"`
}

// Tax is included in the amount.
type Tax struct {
	Amount string `json:"amount"`
	Base   string `json:"base"`
}

// InstallmentPlan collects the amount in parts.
type InstallmentPlan struct {
	Count       int    `json:"count"`
	PeriodDays  int    `json:"period_days"`
	FirstAmount string `json:"first_amount,omitempty"`
}

// Item is a cart line.
type Item struct {
	Name     string `json:"name"`
	Quantity int    `json:"quantity"`
	Amount   string `json:"amount" doc:"The price of one unit"`
	Measure  string `json:"measure,omitempty" doc:"A quantity that is no count, such as 0.5. Then quantity is 1, and amount the line's total"`
}

// NextAction is the buyer's next step.
type NextAction struct {
	Type      payment.ActionType `json:"type" doc:"form, redirect, voucher, wait or qr; more may appear"`
	URL       string             `json:"url,omitempty"`
	Fields    map[string]string  `json:"fields,omitempty" doc:"To post from the buyer's browser, unchanged"`
	Code      string             `json:"code,omitempty"`
	Image     string             `json:"image,omitempty" doc:"A data: URL"`
	ExpiresAt time.Time          `json:"expires_at,omitzero" required:"false"`
	Details   map[string]string  `json:"details,omitempty" doc:"What else the buyer must quote: reference, bank, agreement or verification_code; more may appear"`
}

// NewPayment shows a payment.
func NewPayment(p *payment.Payment, checkoutURL string) Payment {
	v := Payment{
		ID: p.ID, Account: p.Account, Gateway: p.Gateway, Mode: p.Mode, Reference: p.Reference, GatewayReference: p.GatewayReference,
		Amount: p.Amount.Decimal(), Currency: string(p.Amount.Currency()), AmountPaid: p.Paid.Decimal(), AmountRefunded: p.Refunded.Decimal(),
		Status: p.Status, Review: append([]payment.Flag{}, p.Review...), CheckoutURL: checkoutURL, NextAction: (*NextAction)(p.NextAction()),
		Attempts: Each(p.Attempts, func(a payment.Attempt) Attempt { return newAttempt(p, a) }),
		Refunds:  Each(p.Refunds, func(r payment.Refund) Refund { return NewRefund(p, r) }),
		Items:    Each(p.Items, func(i payment.Item) Item { return Item{i.Name, i.Quantity, i.Amount.Decimal(), i.Measure} }),

		Description: p.Description, Buyer: p.Buyer, Shipping: p.Shipping, Language: p.Language, ReturnURL: p.ReturnURL,
		CaptureDelayDays: p.CaptureDelay, PaymentMethods: p.Methods, SaveCard: p.SaveCard, Customer: p.Customer, Subscription: p.Subscription,
		Capture: "automatic", Metadata: p.Metadata, Version: p.Version, CreatedAt: p.CreatedAt, ExpiresAt: p.ExpiresAt, PaidAt: p.PaidAt,
		Settlement: newSettlement(p),
	}
	if p.Tax != nil {
		v.Tax = &Tax{p.Tax.Amount.Decimal(), p.Tax.Base.Decimal()}
	}
	if p.Plan != nil {
		v.InstallmentPlan = &InstallmentPlan{Count: p.Plan.Count, PeriodDays: p.Plan.PeriodDays}
		if p.Plan.First.Minor() > 0 {
			v.InstallmentPlan.FirstAmount = p.Plan.First.Decimal()
		}
	}
	if p.ManualCapture {
		v.Capture = "manual"
	}
	if v.Metadata == nil {
		v.Metadata = map[string]string{}
	}
	return v
}

// EraseBuyer does to a published payment what payment.EraseBuyer does to a stored one.
func (v *Payment) EraseBuyer() {
	v.Buyer, v.Shipping, v.NextAction = payment.Buyer{}, payment.Shipping{}, nil
	for i := range v.Attempts {
		v.Attempts[i].Failure = ""
		payment.Details(v.Attempts[i].Details).EraseCard()
	}
}

// Each shows a list, as [] and never null when it is empty.
func Each[T, V any](items []T, show func(T) V) []V {
	views := make([]V, len(items))
	for i, item := range items {
		views[i] = show(item)
	}
	return views
}
