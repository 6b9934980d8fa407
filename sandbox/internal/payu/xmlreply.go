package payu

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

var xmlRoots = map[text]string{
	"GET_PAYMENT_METHODS":             "paymentMethodsResponse",
	"GET_PAYMENT_METHOD_AVAILABILITY": "paymentMethodAvailable",
	"GET_BANKS_LIST":                  "bankListResponse",
	"CREATE_TOKEN":                    "creditCardTokenResponse",
	"REMOVE_TOKEN":                    "creditCardTokenResponse",
	"GET_TOKENS":                      "creditCardTokenListResponse",
}

// xmlItems names the elements of each list.
var xmlItems = map[string]string{
	"paymentMethods": "paymentMethodComplete", "banks": "bank", "creditCardTokenList": "creditCardToken",
	"transactions": "transaction", "payload": "order",
}

// xmlPayloads gives the class by which PayU's Java SDK decides how to read a query's payload.
var xmlPayloads = map[text]string{
	"ORDER_DETAIL": "order", "ORDER_DETAIL_BY_REFERENCE_CODE": "list", "TRANSACTION_RESPONSE_DETAIL": "transactionResponse", "PING": "string",
}

// replyShape is what XML says of a reply and JSON does not.
type replyShape struct{ root, payloadClass string }

func (r *request) xmlRoot(failure error) replyShape {
	switch root := xmlRoots[r.Command]; {
	case r.path == reportsPath:
		return replyShape{"reportingResponse", xmlPayloads[r.Command]}
	case root == "":
		return replyShape{root: "paymentResponse"}
	case failure != nil:
		// Under the command's own root, the Java SDK would not look for an error, and would return null.
		return replyShape{root: "response"}
	default:
		return replyShape{root: root}
	}
}

type xmlWriter struct {
	bytes.Buffer
	replyShape
}

func writeXML(shape replyShape, reply object) sim.Document {
	w := xmlWriter{replyShape: shape}
	w.WriteString(xml.Header)
	w.element(shape.root, reply)
	return sim.Document{ContentType: "application/xml; charset=utf-8", Body: w.Bytes()}
}

// element leaves out nulls.
func (w *xmlWriter) element(name string, value any) {
	if members, isObject := value.(object); value == nil || isObject && members == nil {
		return
	}
	if name == "payload" {
		fmt.Fprintf(w, "<payload class=%q>", w.payloadClass)
	} else {
		fmt.Fprintf(w, "<%s>", name)
	}
	w.content(name, value)
	fmt.Fprintf(w, "</%s>", name)
}

func (w *xmlWriter) content(name string, value any) {
	switch value := value.(type) {
	case object:
		isMap := name == "additionalValues" || name == "extraParameters"
		for _, key := range slices.Sorted(maps.Keys(value)) {
			if isMap {
				w.entry(key, value[key])
			} else {
				w.element(key, value[key])
			}
		}
	case []object:
		for _, item := range value {
			w.element(xmlItems[name], item)
		}
	default:
		_ = xml.EscapeText(w, fmt.Append(nil, value)) // a buffer takes any write
	}
}

// entry writes a map's key, and then its value under the name of its Java type.
func (w *xmlWriter) entry(key string, value any) {
	javaType := "string"
	switch value.(type) {
	case nil:
		return
	case object:
		javaType = "additionalValue"
	case moment:
		javaType = "date"
	case int64:
		javaType = "long"
	}
	w.WriteString("<entry>")
	w.element("string", key)
	w.element(javaType, value)
	w.WriteString("</entry>")
}
