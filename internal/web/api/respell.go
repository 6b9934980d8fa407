package api

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/gateway"
)

// respeller rewrites what a shop plainly meant in the type that the schema names: a number for text, text for a
// number, "" for an absent option, a time in another spelling. What it cannot read it leaves for validation to refuse.
// The OpenAPI document thus keeps one type per member, which generated clients need.
type respeller struct{ schemas huma.Registry }

// respellBody takes canonical JSON.
func (a *api) respellBody(operation *huma.Operation, body []byte) ([]byte, error) {
	if operation.RequestBody == nil {
		return body, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, err
	}
	r := respeller{a.huma.OpenAPI().Components.Schemas}
	return json.Marshal(r.value(value, operation.RequestBody.Content["application/json"].Schema))
}

func (r respeller) value(value any, schema *huma.Schema) any {
	schema = r.resolved(schema)
	switch value := value.(type) {
	case map[string]any:
		r.members(value, schema)
		if schema == r.schemas.Map()["ItemRequest"] {
			fitItem(value)
		}
	case []any:
		for i := 0; i < len(value) && schema.Items != nil; i++ {
			value[i] = r.value(value[i], schema.Items)
		}
	case json.Number:
		return respellNumber(value, schema)
	case string:
		return respellText(value, schema)
	}
	return value
}

func (r respeller) resolved(schema *huma.Schema) *huma.Schema {
	if schema.Ref == "" {
		return schema
	}
	return r.schemas.SchemaFromRef(schema.Ref)
}

func (r respeller) members(object map[string]any, schema *huma.Schema) {
	// freeForm is the schema of the values of a map, such as metadata.
	freeForm, isMap := schema.AdditionalProperties.(*huma.Schema)
	for name, value := range object {
		member, declared := schema.Properties[name]
		flag, isFlag := value.(bool)
		switch {
		case isMap && isFlag && freeForm.Type == huma.TypeString:
			object[name] = strconv.FormatBool(flag)
		case isMap:
			object[name] = r.value(value, freeForm)
		case !declared:
		case isBlankOption(value, r.resolved(member)) && !slices.Contains(schema.Required, name):
			delete(object, name)
		default:
			object[name] = r.value(value, member)
		}
	}
}

// isBlankOption reports a form's field that was left empty. An amount is never one, since it has no single type.
func isBlankOption(value any, schema *huma.Schema) bool {
	text, isText := value.(string)
	isFreeText := schema.Type == huma.TypeString && !isChoiceOrTime(schema)
	return isText && gateway.Trim(text) == "" && schema.Type != "" && !isFreeText
}

func isChoiceOrTime(schema *huma.Schema) bool {
	return len(schema.Enum) > 0 || schema.Format == "date-time"
}

func respellNumber(number json.Number, schema *huma.Schema) any {
	switch schema.Type {
	case huma.TypeString:
		return string(number)
	case huma.TypeInteger:
		if exact, ok := parseExact(string(number)); ok && exact.IsInt() {
			return json.Number(exact.Num().String())
		}
	case huma.TypeBoolean:
		if number == "0" || number == "1" {
			return number == "1"
		}
	}
	return number
}

func respellText(text string, schema *huma.Schema) any {
	trimmed := gateway.Trim(text)
	switch {
	case schema.Type == huma.TypeInteger || schema.Type == huma.TypeNumber:
		if exact, ok := parseExact(trimmed); ok {
			return json.Number(shortest(exact))
		}
	case schema.Type == huma.TypeBoolean:
		if flag, err := strconv.ParseBool(trimmed); err == nil {
			return flag
		}
	case schema.Format == "date-time":
		if at, ok := parseMoment(trimmed); ok {
			return at.Format(time.RFC3339Nano)
		}
	case len(schema.Enum) > 0:
		return strings.ToLower(trimmed)
	}
	return text
}
