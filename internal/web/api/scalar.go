package api

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// scalar is a string, or a number kept exactly as it was written.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte(`"`)) {
		return json.Unmarshal(data, (*string)(s))
	}
	*s = scalar(data)
	return nil
}

func (scalar) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{OneOf: []*huma.Schema{{Type: huma.TypeString, MaxLength: new(255)}, {Type: huma.TypeNumber}}}
}

// decimal is an amount in major units.
type decimal struct {
	scalar
	// number is set for a JSON number, and not for a string.
	number bool
	// exponent is set for a JSON number such as 6.5e4, which some encoders write.
	exponent bool
}

func (d *decimal) UnmarshalJSON(data []byte) error {
	d.number = !bytes.HasPrefix(data, []byte(`"`))
	d.exponent = d.number && bytes.ContainsAny(data, "eE")
	return d.scalar.UnmarshalJSON(data)
}

func (d decimal) orZero(field string, currency money.Currency) (money.Amount, error) {
	parse := money.Parse
	if d.exponent {
		parse = money.ParseNumber
	}
	amount, err := parse(gateway.Trim(string(d.scalar)), currency)
	if err != nil {
		return amount, payment.Invalid(field, "%s", strings.TrimPrefix(err.Error(), "invalid amount "))
	}
	return amount, nil
}

func (d decimal) positive(field string, currency money.Currency) (money.Amount, error) {
	amount, err := d.orZero(field, currency)
	if err == nil && amount.Minor() == 0 {
		err = payment.Invalid(field, "must be more than zero")
	}
	return amount, err
}
