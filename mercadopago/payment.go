package mercadopago

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// PaymentID names a payment. It is digits.
type PaymentID string

// Valid reports whether the id could be a payment's.
func (id PaymentID) Valid() bool { return isID(string(id)) }

func (id PaymentID) path() (string, error) {
	if !id.Valid() {
		return "", &wire.FieldError{Field: "payment_id", Value: string(id), Rule: "must be 1 to 20 digits"}
	}
	return "/v1/payments/" + string(id), nil
}

// Status is where a payment or refund stands. Mercado Pago may add others.
type Status string

// The statuses. Approved is not final, and stays after a partial refund.
const (
	StatusPending     Status = "pending"
	StatusInProcess   Status = "in_process"
	StatusAuthorized  Status = "authorized"
	StatusApproved    Status = "approved"
	StatusRejected    Status = "rejected"
	StatusCancelled   Status = "cancelled"
	StatusRefunded    Status = "refunded"
	StatusInMediation Status = "in_mediation"
	StatusChargedBack Status = "charged_back"
)

// Payment is one try to pay a preference.
type Payment struct {
	ID     PaymentID
	Status Status
	// StatusDetail is the cause, such as "cc_rejected_high_risk".
	StatusDetail string
	Reference    string
	Collector    UserID
	// Amount leaves out the buyer's financing cost. It is a part of the order's if the buyer used two methods.
	Amount   money.Amount
	Refunded money.Amount
	Refunds  []Refund
	// Method is such as "visa" or "pse", and MethodType such as "credit_card" or "ticket".
	Method, MethodType string
	CardLastFour       string
	AuthorizationCode  string
	MerchantOrder      string
	// Surcharge is what the buyer paid beyond Amount, shipping and their own financing cost, such as a tax put on top.
	Surcharge money.Amount
	// BankCode is set for a transfer.
	BankCode string
	// NextStep is what the buyer needs while the payment is pending.
	NextStep NextStep
	// Proceeds is nil until the payment is approved.
	Proceeds *Proceeds
}

type paymentJSON struct {
	ID                scalar
	Status            Status
	StatusDetail      string         `json:"status_detail"`
	Reference         scalar         `json:"external_reference"`
	CollectorID       scalar         `json:"collector_id"`
	Currency          money.Currency `json:"currency_id"`
	Amount            scalar         `json:"transaction_amount"`
	Refunded          scalar         `json:"transaction_amount_refunded"`
	Method            string         `json:"payment_method_id"`
	MethodType        string         `json:"payment_type_id"`
	AuthorizationCode scalar         `json:"authorization_code"`
	Order             struct{ ID scalar }
	Refunds           []refundJSON
	detailsJSON
	Card struct {
		LastFour scalar `json:"last_four_digits"`
	}
}

func (j paymentJSON) read() (*Payment, error) {
	amount, amountErr := money.ParseNumber(string(j.Amount), j.Currency)
	refunded, refundedErr := money.ParseNumber(string(cmp.Or(j.Refunded, "0")), j.Currency)
	if amountErr != nil || refundedErr != nil || !isID(string(j.ID)) || j.Status == "" {
		return nil, unreadable("has a payment without an id, a status or an exact amount")
	}
	refunds, err := readRefunds(j.Refunds, j.Currency)
	if err != nil {
		return nil, err
	}
	return &Payment{
		ID: PaymentID(j.ID), Status: j.Status, StatusDetail: j.StatusDetail, Reference: string(j.Reference), Collector: UserID(j.CollectorID),
		Amount: amount, Refunded: refunded, Refunds: refunds, Method: j.Method, MethodType: j.MethodType,
		CardLastFour: string(j.Card.LastFour), AuthorizationCode: string(j.AuthorizationCode), MerchantOrder: string(j.Order.ID),
		Surcharge: j.surcharge(amount), BankCode: string(j.Details.value.Bank), NextStep: j.nextStep(),
		Proceeds: j.proceeds(amount, refunded),
	}, nil
}

// Payment fetches a payment's present state. One that is unknown, perhaps only for now, is [wire.ErrNotFound], and
// another seller's may be a [*wire.Refusal] with the status 403.
func (c Client) Payment(ctx context.Context, id PaymentID) (*Payment, error) {
	return c.onPayment(ctx, id, request{method: http.MethodGet})
}

// Cancel ends a payment that is pending, in process or authorized. Any other is refused with the code 2018.
func (c Client) Cancel(ctx context.Context, id PaymentID) (*Payment, error) {
	return c.onPayment(ctx, id, request{method: http.MethodPut, body: object{"status": StatusCancelled}})
}

func (c Client) onPayment(ctx context.Context, id PaymentID, r request) (_ *Payment, err error) {
	if r.path, err = id.path(); err != nil {
		return nil, err
	}
	var reply paymentJSON
	if err := c.call(ctx, r, &reply); err != nil {
		return nil, err
	}
	return reply.read()
}

const (
	pageSize = 30
	maxPages = 20
)

// PaymentsByReference lists the last year's payments under a reference, oldest first, and returns what it found even
// with an error. The index can lag by a day: a row may be stale, and no rows never proves that an order is unpaid.
func (c Client) PaymentsByReference(ctx context.Context, reference string) (found []Payment, err error) {
	if err := checkReference(reference); err != nil {
		return nil, err
	}
	// In rising order, a new payment does not shift the pages already read.
	query := url.Values{
		"external_reference": {reference}, "sort": {"date_created"}, "criteria": {"asc"}, "limit": {strconv.Itoa(pageSize)},
		"range": {"date_created"}, "begin_date": {"NOW-364DAYS"}, "end_date": {"NOW"},
	}
	offset := 0
	for range maxPages {
		query.Set("offset", strconv.Itoa(offset))
		var page struct {
			Paging  *struct{ Total int }
			Results []paymentJSON
		}
		if err := c.get(ctx, "/v1/payments/search?"+query.Encode(), &page); err != nil {
			return found, err
		}
		if page.Paging == nil {
			return found, unreadable("is not a page of payments")
		}
		for _, row := range page.Results {
			// A search that loses its filter lists every payment.
			if string(row.Reference) != reference || slices.ContainsFunc(found, func(p Payment) bool { return p.ID == PaymentID(row.ID) }) {
				continue
			}
			payment, err := row.read()
			if err != nil {
				return found, err
			}
			found = append(found, *payment)
		}
		if offset += len(page.Results); offset >= page.Paging.Total || len(page.Results) == 0 {
			return found, nil
		}
	}
	return found, unreadable(fmt.Sprintf("goes on for over %d pages", maxPages))
}
