package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

const maxDepth = 8

// canonicalJSON gives one spelling to every way of writing a request: encoding, spacing, order, nulls, and the []
// that PHP writes for an empty object. It refuses a repeated member, whose meaning readers disagree on.
func canonicalJSON(body []byte) ([]byte, error) {
	body = bytes.TrimSpace(charset.ToUTF8(body))
	if len(body) == 0 {
		return []byte("{}"), nil
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	value, err := readValue(decoder, 0)
	if _, invalid := errors.AsType[*payment.Error](err); invalid {
		return nil, err
	}
	offset := decoder.InputOffset()
	if _, end := decoder.Token(); err != nil || !errors.Is(end, io.EOF) {
		return nil, payment.Invalid("", "the body is not valid JSON, near byte %d", offset+1)
	}
	if value == nil {
		return []byte("{}"), nil
	}
	return json.Marshal(value)
}

func readValue(decoder *json.Decoder, depth int) (any, error) {
	token, err := decoder.Token()
	if _, nested := token.(json.Delim); err != nil || !nested {
		return token, err
	}
	if depth == maxDepth {
		return nil, payment.Invalid("", "the body is nested more than %d deep", maxDepth)
	}
	var value any
	if token == json.Delim('{') {
		value, err = readMembers(decoder, depth+1)
	} else {
		value, err = readItems(decoder, depth+1)
	}
	if err == nil {
		_, err = decoder.Token()
	}
	return value, err
}

func readMembers(decoder *json.Decoder, depth int) (any, error) {
	members, seen := map[string]any{}, map[string]bool{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		name, _ := token.(string)
		if seen[name] {
			return nil, payment.Invalid(name[:min(len(name), 64)], "is given twice")
		}
		seen[name] = true
		value, err := readValue(decoder, depth)
		if err != nil {
			return nil, err
		}
		if value != nil {
			members[name] = value
		}
	}
	return members, nil
}

func readItems(decoder *json.Decoder, depth int) (any, error) {
	var items []any
	for decoder.More() {
		item, err := readValue(decoder, depth)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	if items == nil {
		return nil, nil
	}
	return items, nil
}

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
	// exponent is set for a JSON number such as 6.5e4, which some encoders write.
	exponent bool
}

func (d *decimal) UnmarshalJSON(data []byte) error {
	d.exponent = !bytes.HasPrefix(data, []byte(`"`)) && bytes.ContainsAny(data, "eE")
	return d.scalar.UnmarshalJSON(data)
}

func (d decimal) orZero(field string, currency money.Currency) (money.Amount, error) {
	parse := money.Parse
	if d.exponent {
		parse = money.ParseNumber
	}
	amount, err := parse(string(d.scalar), currency)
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
