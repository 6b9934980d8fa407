package lyragw

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

const (
	shopID, formKey, password = "70010020", "exampleFormKey", "testpassword_example"
	// total is the payment's amount. Like every amount here, it is in cents of a sol.
	total = 20000
	// drawn is the vads_trans_id of the payment's form.
	drawn = "k3x9ab"
)

// The uuids of the payment's charge, another charge and a refund.
const (
	saleID   = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa1"
	otherID  = "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb2"
	creditID = "ccccccccccccccccccccccccccccccc3"
)

// The calls that the adapter makes: a service, and the members that say what is asked of it.
const (
	getOrder    = "Order/Get order"
	getSale     = "Transaction/Get " + saleID
	refundSale  = "Transaction/CancelOrRefund " + saleID + " REFUND_ONLY"
	voidSale    = "Transaction/CancelOrRefund " + saleID + " CANCELLATION_ONLY"
	lowerSale   = "Transaction/Update " + saleID
	captureSale = "Transaction/Validate " + saleID
	chargeToken = "Charge/CreatePayment order"
)

var now = time.Date(2026, 3, 10, 15, 0, 0, 0, time.UTC)

func soles(cents int64) money.Amount { return money.New(cents, money.PEN) }

// fields are the members of a message, a form or a request. An empty one is absent.
type fields = map[string]string

func with(base, changes fields) fields {
	merged := maps.Clone(base)
	maps.Copy(merged, changes)
	maps.DeleteFunc(merged, func(_, value string) bool { return value == "" })
	return merged
}

// accountSetup is an Izipay test account's, with changes.
func accountSetup(changes fields) gateway.Setup {
	settings := with(fields{"gateway": "izipay", "site_id": shopID, "key": formKey, "rest_password": password}, changes)
	return gateway.Setup{Settings: settings, Live: settings["mode"] == "live", Now: func() time.Time { return now }}
}

// fixture is a payment, and an account whose gateway gives set answers.
type fixture struct {
	*testing.T
	port gateway.Port
	p    *payment.Payment

	mu      sync.Mutex
	answers map[string]answer
	calls   []string
	// sent has each call's last request, by the paths of its members.
	sent map[string]fields
}

// newFixture's payment has sent its buyer to the form, and has then been through the given steps.
func newFixture(t *testing.T, settings fields, given ...step) *fixture {
	f := &fixture{T: t, answers: map[string]answer{}, sent: map[string]fields{}}
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	setup := accountSetup(settings)
	setup.BaseURL, setup.HTTP = server.URL, server.Client()
	var err error
	if f.port, err = Driver.Open(setup); err != nil {
		t.Fatal(err)
	}
	f.p = newPayment()
	all(given...)(f.p)
	return f
}

func (f *fixture) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var body any
	decoder := json.NewDecoder(r.Body)
	decoder.UseNumber()
	if err := decoder.Decode(&body); err != nil {
		f.Errorf("the request is not JSON: %v", err)
	}
	request := fields{}
	flatten(request, "", body)
	call := words(strings.TrimPrefix(r.URL.Path, "/api-payment/V4/"), request["orderId"], request["operationType"], request["uuid"], request["resolutionMode"])
	f.calls, f.sent[call] = append(f.calls, call), request
	reply := cmp.Or(f.answers[call], outage)
	w.WriteHeader(reply.status)
	_, _ = io.WriteString(w, reply.body)
}

func flatten(into fields, path string, value any) {
	members, isObject := value.(map[string]any)
	if !isObject {
		into[path[1:]] = fmt.Sprint(value)
	}
	for name, member := range members {
		flatten(into, path+"."+name, member)
	}
}

func (f *fixture) called(want ...string) {
	f.Helper()
	equal(f, strings.Join(f.calls, ", "), strings.Join(want, ", "))
}

func (f *fixture) checkout() gateway.Checkout {
	return gateway.Checkout{
		Payment: f.p, Merchant: "Tienda Sol", Language: payment.Spanish, ReturnURL: "https://shop.example/return", NotifyURL: "https://shop.example/notify", Now: now,
	}
}

// query has Lyra list the transactions of the payment's order.
func (f *fixture) query(listed ...record) []payment.Observation {
	f.Helper()
	f.answers[getOrder] = order(listed...)
	seen, err := f.port.Querier.Query(f.Context(), f.p)
	if err != nil {
		f.Fatal(err)
	}
	return seen
}
