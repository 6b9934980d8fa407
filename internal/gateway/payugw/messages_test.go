package payugw

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// answer is a reply of PayU's API.
type answer struct {
	status int
	body   string
}

var outage = answer{http.StatusServiceUnavailable, "Service Unavailable"}

func success(members string) answer {
	return answer{http.StatusOK, `{"code":"SUCCESS",` + members + `}`}
}

func refusal(text string) answer {
	return answer{http.StatusOK, fmt.Sprintf(`{"code":"ERROR","error":%q}`, text)}
}

// result answers a submitted transaction. Any further members are JSON.
func result(id, state, code string, more ...string) answer {
	head := fmt.Sprintf(`"orderId":9001,"transactionId":%q,"state":%q,"responseCode":%q`, id, state, code)
	return success(`"transactionResponse":{` + strings.Join(append(more, head), ",") + `}`)
}

func extras(members string) string { return `"extraParameters":{` + members + `}` }

func orders(listed ...string) answer {
	return success(`"result":{"payload":[` + strings.Join(listed, ",") + `]}`)
}

// order is the payment's order in a query's answer.
func order(status string, transactions ...row) string {
	var listed []string
	for _, t := range transactions {
		listed = append(listed, t.json())
	}
	return fmt.Sprintf(`{"id":9001,"accountId":700200,"merchantId":700100,"referenceCode":"order","isTest":false,"status":%q,`+
		`"additionalValues":{"TX_VALUE":{"value":50000.00,"currency":"COP"}},"transactions":[%s]}`, status, strings.Join(listed, ","))
}

// row is a transaction of an order. By default it is approved, by Visa, for the whole amount.
type row struct{ id, kind, parent, state, code, method, value, currency, manualRefund string }

var (
	sale          = row{id: "sale", kind: "AUTHORIZATION_AND_CAPTURE"}
	authorization = row{id: "sale", kind: "AUTHORIZATION"}
)

func (r row) in(state string) row {
	r.state = state
	return r
}

func (r row) manual(mark string) row {
	r.manualRefund = mark
	return r
}

func (r row) json() string {
	return fmt.Sprintf(`{"id":%q,"type":%q,"parentTransactionId":%q,"paymentMethod":%q,"additionalValues":{"TX_VALUE":{"value":%s,"currency":%q}},`+
		`"extraParameters":{"MANUAL_REFUND":%q},"transactionResponse":{"state":%q,"responseCode":%q}}`,
		r.id, r.kind, r.parent, cmp.Or(r.method, "VISA"), cmp.Or(r.value, "50000.00"), cmp.Or(r.currency, "COP"), r.manualRefund, cmp.Or(r.state, "APPROVED"), r.code)
}

// digest signs as PayU does: the MD5 of the key and some values, joined by tildes.
func digest(values ...string) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(apiKey+"~"+strings.Join(values, "~"))))
}

func encode(message fields) []byte {
	values := url.Values{}
	for name, value := range message {
		values.Set(name, value)
	}
	return []byte(values.Encode())
}

// confirmation is that of an approved card sale, with changes.
func confirmation(changes fields) gateway.Message {
	m := with(fields{
		"merchant_id": "700100", "account_id": "700200", "reference_sale": "order", "reference_pol": "9001", "transaction_id": "sale",
		"value": "50000.00", "currency": "COP", "state_pol": "4", "test": "0", "payment_method_name": "VISA", "payment_method_type": "2",
	}, changes)
	m["sign"] = cmp.Or(m["sign"], digest(m["merchant_id"], m["reference_sale"], "50000.0", m["currency"], m["state_pol"]))
	return gateway.Message{Body: encode(m)}
}

// response is the browser's return from a sale by PSE, with changes.
func response(changes fields) gateway.Message {
	m := with(fields{
		"merchantId": "700100", "referenceCode": "order", "reference_pol": "9001", "transactionId": "sale", "TX_VALUE": "50000.00", "currency": "COP",
		"transactionState": "4", "lapPaymentMethod": "PSE", "cus": "771234", "pseBank": "Banco Uno",
	}, changes)
	m["signature"] = cmp.Or(m["signature"], digest(m["merchantId"], m["referenceCode"], "50000.0", m["currency"], m["transactionState"]))
	return gateway.Message{Query: encode(m)}
}

func (f *fixture) translate(notice gateway.Notice, err error) []payment.Observation {
	f.Helper()
	if err != nil || notice.Reference != "order" {
		f.Fatalf("the notice is for %q; error %v", notice.Reference, err)
	}
	return notice.Translate(f.p)
}

func (f *fixture) confirm(changes fields) []payment.Observation {
	f.Helper()
	return f.translate(f.port.Page.ReadNotification(confirmation(changes)))
}
