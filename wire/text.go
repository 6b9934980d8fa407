package wire

import (
	"bytes"
	"encoding/json"
)

// Text is a JSON value that a gateway may send as a string, a number or null. Anything but a string keeps its
// JSON spelling, so numbers stay exact; null is empty.
type Text string

// UnmarshalJSON accepts any JSON value.
func (t *Text) UnmarshalJSON(data []byte) error {
	switch {
	case bytes.HasPrefix(data, []byte(`"`)):
		return json.Unmarshal(data, (*string)(t))
	case string(data) == "null":
		*t = ""
	default:
		*t = Text(data)
	}
	return nil
}
