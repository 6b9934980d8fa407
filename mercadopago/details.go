package mercadopago

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/recaudo/recaudo/money"
)

// NextStep says how to finish a pending payment. Which members are set depends on the method.
type NextStep struct {
	// URL is the voucher's page or the bank's, as Mercado Pago gave it.
	URL string
	// Code is a voucher's number or a Pix code to copy. Some vouchers have a VerificationCode too.
	Code, VerificationCode string
	// QRImage is a PNG image in Base64.
	QRImage   string
	ExpiresAt time.Time

	_ extensible
}

// optional is a member whose odd shape must not make a whole payment unreadable.
type optional[T any] struct{ value T }

func (o *optional[T]) UnmarshalJSON(data []byte) error {
	_ = json.Unmarshal(data, &o.value) // what does not fit stays empty
	return nil
}

// detailsJSON are the members of a payment on which its status and amount do not depend.
type detailsJSON struct {
	Installments scalar
	Deadline     scalar `json:"date_of_expiration"`
	Shipping     scalar `json:"shipping_amount"`
	ShippingCost scalar `json:"shipping_cost"`
	Taxes        scalar `json:"taxes_amount"`
	Fees         optional[[]struct {
		Amount scalar
		Payer  scalar `json:"fee_payer"`
	}] `json:"fee_details"`
	Charges optional[[]chargeJSON] `json:"charges_details"`
	Release scalar                 `json:"money_release_date"`
	Details optional[struct {
		Net          scalar `json:"net_received_amount"`
		TotalPaid    scalar `json:"total_paid_amount"`
		URL          scalar `json:"external_resource_url"`
		Voucher      scalar `json:"payment_method_reference_id"`
		Verification scalar `json:"verification_code"`
		Line         scalar `json:"digitable_line"`
		Bank         scalar `json:"financial_institution"`
	}] `json:"transaction_details"`
	Interaction optional[struct {
		Data struct {
			Code  scalar `json:"qr_code"`
			Image scalar `json:"qr_code_base64"`
			URL   scalar `json:"ticket_url"`
		} `json:"transaction_data"`
	}] `json:"point_of_interaction"`
}

func (j detailsJSON) nextStep() NextStep {
	details, qr := j.Details.value, j.Interaction.value.Data
	return NextStep{
		URL: string(cmp.Or(details.URL, qr.URL)), Code: string(cmp.Or(qr.Code, details.Line, details.Voucher)),
		VerificationCode: string(details.Verification), QRImage: string(qr.Image), ExpiresAt: parseTime(j.Deadline),
	}
}

func (j detailsJSON) surcharge(amount money.Amount) money.Amount {
	minor := func(text scalar) int64 {
		read, _ := money.ParseNumber(string(text), amount.Currency()) // a missing sum is none
		return read.Minor()
	}
	var financing int64
	for _, fee := range j.Fees.value {
		if fee.Payer == "payer" {
			financing += minor(fee.Amount)
		}
	}
	extra := minor(j.Details.value.TotalPaid) - amount.Minor() - financing - max(minor(j.Shipping), minor(j.ShippingCost))
	inInstallments := j.Installments != "" && j.Installments != "0" && j.Installments != "1"
	if inInstallments && financing == 0 {
		// The rest may be interest that the card's issuer charges, which is no fee of Mercado Pago's.
		extra = min(extra, minor(j.Taxes))
	}
	if extra <= 0 {
		return money.Amount{}
	}
	return money.New(extra, amount.Currency())
}

// parseTime gives the zero time for one that is missing or odd.
func parseTime(text scalar) time.Time {
	parsed, _ := time.Parse(time.RFC3339, string(text))
	return parsed.UTC()
}
