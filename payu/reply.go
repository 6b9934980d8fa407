package payu

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// node is a value in PayU's JSON, where any member may be null, missing, a number or a string. Its readers give
// the zero value for a member that is odd.
type node struct {
	value   any
	secrets []string
}

// decode gives a null node for anything but JSON.
func decode(body []byte, secrets []string) node {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	var value any
	if !json.Valid(body) || decoder.Decode(&value) != nil {
		return node{}
	}
	return node{value, secrets}
}

func (n node) members() map[string]any {
	members, _ := n.value.(map[string]any)
	return members
}

func (n node) get(name string) node { return node{n.members()[name], n.secrets} }

func (n node) empty() bool {
	switch value := n.value.(type) {
	case map[string]any:
		return len(value) == 0
	case []any:
		return len(value) == 0
	}
	return n.value == nil || n.value == ""
}

// items reads a lone value as a list of one.
func (n node) items() []node {
	if n.empty() {
		return nil
	}
	values, ok := n.value.([]any)
	if !ok {
		return []node{n}
	}
	items := make([]node, len(values))
	for i, value := range values {
		items[i] = node{value, n.secrets}
	}
	return items
}

// text reads an identifier, unchanged.
func (n node) text() string {
	switch n.value.(type) {
	case string, json.Number, bool:
		return fmt.Sprint(n.value)
	}
	return ""
}

// code reads a value in which a long number is no card.
func (n node) code() string { return wire.RedactSecrets(n.text(), n.secrets...) }

// prose reads free text.
func (n node) prose() string { return wire.Redact(n.text(), n.secrets...) }

func (n node) int64() int64 { return unsigned(n.text(), 64) }

func (n node) bool() bool {
	on, _ := strconv.ParseBool(n.text())
	return on
}

// amount reads an object's value and currency.
func (n node) amount() money.Amount {
	return optionalAmount(n.get("value").text(), n.get("currency").text())
}

// parseInstant reads epoch milliseconds, or a date and time without a zone as Bogotá time.
func parseInstant(text string) time.Time {
	if epoch := unsigned(text, 48); epoch > 0 {
		return time.UnixMilli(epoch).UTC()
	}
	parsed, _ := time.ParseInLocation(time.DateTime, strings.Replace(text, "T", " ", 1), bogota)
	return parsed
}
