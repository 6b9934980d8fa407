package wompi

import (
	"cmp"
	"strconv"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// NextStep says how to finish a pending transaction. Which members are set depends on the method.
type NextStep struct {
	// URL is the page of the bank or wallet, as Wompi gave it.
	URL string
	// QRImage is an SVG image in Base64.
	QRImage string
	// AgreementCode and PaymentCode are both quoted to pay in cash.
	AgreementCode, PaymentCode string

	_ extensible
}

// Points is how much of an order Puntos Colombia paid, and how much it left.
type Points struct {
	Redeemed, Remaining money.Amount

	_ extensible
}

type extraJSON struct {
	Brand, URL    wire.Text
	LastFour      wire.Text `json:"last_four"`
	ProcessorCode wire.Text `json:"processor_response_code"`
	Traceability  wire.Text `json:"traceability_code"`
	AsyncURL      wire.Text `json:"async_payment_url"`
	QRImage       wire.Text `json:"qr_image"`
	Agreement     wire.Text `json:"business_agreement_code"`
	Intention     wire.Text `json:"payment_intention_identifier"`
	Redeemed      wire.Text `json:"redeemed_amount_in_cents_pcol"`
	Remaining     wire.Text `json:"remaining_amount_in_cents"`
	Child         wire.Text `json:"child_transaction_id"`
	Parent        wire.Text `json:"parent_transaction_id"`
}

// points works out from the total whichever of its two sums is missing.
func (e extraJSON) points(total money.Amount) (*Points, error) {
	if e.Redeemed == "" && e.Remaining == "" {
		return nil, nil
	}
	redeemed, redeemedOK := parseCents(cmp.Or(e.Redeemed, "0"))
	remaining, remainingOK := parseCents(cmp.Or(e.Remaining, "0"))
	if !redeemedOK || !remainingOK {
		return nil, unreadable("has a payment with points whose amounts are not whole cents")
	}
	if e.Redeemed == "" {
		redeemed = max(0, total.Minor()-remaining)
	}
	if e.Remaining == "" {
		remaining = max(0, total.Minor()-redeemed)
	}
	return &Points{Redeemed: money.New(redeemed, total.Currency()), Remaining: money.New(remaining, total.Currency())}, nil
}

func parseCents(text wire.Text) (int64, bool) {
	minor, err := strconv.ParseInt(string(text), 10, 64)
	return minor, err == nil && minor >= 0 && minor <= maxCents
}
