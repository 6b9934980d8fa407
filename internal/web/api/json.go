package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/recaudo/recaudo/internal/charset"
	"github.com/recaudo/recaudo/internal/payment"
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
			return nil, payment.Invalid(shortName(name), "is given twice")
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
