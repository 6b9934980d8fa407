package payu

import (
	"encoding/json"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/money"
)

// object is a JSON object in a request.
type object map[string]any

// put sets the member at a path such as "order.buyer.fullName".
func (o object) put(path string, value any) {
	name, rest, nested := strings.Cut(path, ".")
	if !nested {
		o[name] = value
		return
	}
	child, ok := o[name].(object)
	if !ok {
		child = object{}
		o[name] = child
	}
	child.put(rest, value)
}

// requestWriter collects an API request under a form's rules. Its field names are paths, so an object whose
// members are all empty is left out.
type requestWriter struct {
	formWriter
	// typed holds the members that are not strings.
	typed object
}

func newRequest() *requestWriter {
	return &requestWriter{formWriter{fields: url.Values{}}, object{}}
}

func (w *requestWriter) object() object {
	for path := range w.fields {
		w.typed.put(path, w.fields.Get(path))
	}
	return w.typed
}

func (w *requestWriter) value(path string, amount money.Amount) {
	w.typed.put(path, object{"value": json.Number(amountText(amount)), "currency": w.currency})
}

func (w *requestWriter) orderID(path string, id OrderID) {
	w.check(id > 0, path, "", "must be more than zero")
	w.typed.put(path, id)
}
