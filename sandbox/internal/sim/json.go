package sim

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
)

// BodyProblem says in JSON's terms why a body could not be read or decoded.
// The error's own text names Go's types, which mean nothing to a client.
func BodyProblem(err error) string {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return fmt.Sprintf("the body must have at most %d bytes", tooLarge.Limit)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return fmt.Sprintf("%s: got %.40s, want %s", wrong.Field, wrong.Value, jsonType(wrong.Type))
	}
	// The decoder has no error type for an unknown member.
	if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return fmt.Sprintf("the member %.80s is unknown", name)
	}
	return "the body must be a JSON object whose members have the documented types"
}

func jsonType(t reflect.Type) string {
	if t == reflect.TypeFor[json.Number]() {
		return "a number"
	}
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "an array"
	case reflect.Map, reflect.Struct:
		return "an object"
	default:
		return "an integer within range"
	}
}
