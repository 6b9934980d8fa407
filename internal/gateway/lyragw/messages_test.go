package lyragw

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// answer is a reply of the REST API.
type answer struct {
	status int
	body   string
}

var outage = answer{http.StatusServiceUnavailable, "Service Unavailable"}

func success(value string) answer {
	return answer{http.StatusOK, `{"status":"SUCCESS","answer":` + value + `}`}
}

func refusal(code string) answer {
	return answer{http.StatusOK, fmt.Sprintf(`{"status":"ERROR","answer":{"errorCode":%q,"errorMessage":"no"}}`, code)}
}

// record is a REST transaction. By default it is the payment's charge: by Visa, for the whole amount, and authorised.
type record struct {
	uuid, status, operation, parent, transID, orderID, brand, issuerCode string
	amount, authorised                                                   int64
	// inDollars is the sum that was settled, after a conversion.
	inDollars int64
}

var credit = record{uuid: creditID, operation: "CREDIT", parent: saleID, transID: "912345", amount: 5000}

func (r record) in(status string) record {
	r.status = status
	return r
}

func (r record) json() string {
	ordered := cmp.Or(r.amount, total)
	settled, currency := ordered, "PEN"
	if r.inDollars != 0 {
		settled, currency = r.inDollars, "USD"
	}
	return fmt.Sprintf(`{"uuid":%q,"detailedStatus":%q,"operationType":%q,"amount":%d,"currency":%q,"detailedErrorCode":%q,`+
		`"creationDate":"2026-03-10T15:00:00+00:00","orderDetails":{"orderId":%q},"transactionDetails":{"parentTransactionUuid":%q,`+
		`"effectiveAmount":%d,"effectiveCurrency":"PEN","cardDetails":{"effectiveBrand":%q,"legacyTransId":%q,"authorizationResponse":{"amount":%d}}}}`,
		cmp.Or(r.uuid, saleID), cmp.Or(r.status, "AUTHORISED"), cmp.Or(r.operation, "DEBIT"), settled, currency, r.issuerCode,
		cmp.Or(r.orderID, "order"), r.parent, ordered, cmp.Or(r.brand, "VISA"), cmp.Or(r.transID, drawn), r.authorised)
}

func (r record) answer() answer { return success(r.json()) }

func transactions(listed []record) string {
	var items []string
	for _, r := range listed {
		items = append(items, r.json())
	}
	return `"transactions":[` + strings.Join(items, ",") + `]`
}

func order(listed ...record) answer { return success(`{` + transactions(listed) + `}`) }

// paymentResult is a kr-answer, which is also the answer to the charge of a saved card.
func paymentResult(listed ...record) string {
	return `{"shopId":"` + shopID + `","orderStatus":"PAID","orderDetails":{"orderId":"order","mode":"TEST"},` + transactions(listed) + `}`
}

func mac(key, text string) []byte {
	hash := hmac.New(sha256.New, []byte(key))
	hash.Write([]byte(text))
	return hash.Sum(nil)
}

// signature signs as Lyra does: the values in the order of their names, and then the key, joined by plus signs.
func signature(message fields) string {
	var values []string
	for _, name := range slices.Sorted(maps.Keys(message)) {
		if name != "signature" {
			values = append(values, message[name])
		}
	}
	return base64.StdEncoding.EncodeToString(mac(formKey, strings.Join(append(values, formKey), "+")))
}

// notification is that of the payment's charge, with changes. Their names lack the "vads_".
func notification(changes fields) gateway.Message {
	m := with(fields{
		"site_id": shopID, "ctx_mode": "TEST", "url_check_src": "PAY", "order_id": "order", "trans_id": drawn, "trans_uuid": saleID, "sequence_number": "1",
		"trans_status": "AUTHORISED", "operation_type": "DEBIT", "amount": "20000", "currency": "604", "card_brand": "VISA",
	}, changes)
	values := url.Values{"signature": {cmp.Or(m["signature"], signature(m))}}
	delete(m, "signature")
	for name, value := range m {
		values.Set("vads_"+name, value)
	}
	return gateway.Message{Body: []byte(values.Encode())}
}

func restNotification(key string, listed ...record) gateway.Message {
	text := paymentResult(listed...)
	return gateway.Message{Body: []byte(url.Values{"kr-answer": {text}, "kr-hash": {hex.EncodeToString(mac(key, text))}}.Encode())}
}

func (f *fixture) translate(notice gateway.Notice, err error) []payment.Observation {
	f.Helper()
	if err != nil || notice.Reference != "order" {
		f.Fatalf("the notice is for %q; error %v", notice.Reference, err)
	}
	return notice.Translate(f.p)
}

func (f *fixture) notify(changes fields) []payment.Observation {
	f.Helper()
	return f.translate(f.port.Page.ReadNotification(notification(changes)))
}
