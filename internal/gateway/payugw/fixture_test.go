package payugw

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
	apiKey = "exampleApiKey"
	// total is the payment's amount, in whole units of the account's currency.
	total = 50000
	day   = 24 * time.Hour
)

// The calls that the adapter makes. A search is followed by its reference.
const (
	submit      = "payments SUBMIT_TRANSACTION"
	listMethods = "payments GET_PAYMENT_METHODS"
	listBanks   = "payments GET_BANKS_LIST"
	search      = "reports ORDER_DETAIL_BY_REFERENCE_CODE "
	searchOrder = search + "order"
)

var (
	now        = time.Date(2026, 3, 10, 15, 0, 0, 0, time.UTC)
	currencies = map[string]money.Currency{"AR": money.ARS, "BR": money.BRL, "CL": money.CLP, "CO": money.COP, "MX": money.MXN, "PA": money.USD, "PE": money.PEN}
)

// fields are the members of a message, a form or a request. An empty one is absent.
type fields = map[string]string

func with(base, changes fields) fields {
	merged := maps.Clone(base)
	maps.Copy(merged, changes)
	maps.DeleteFunc(merged, func(_, value string) bool { return value == "" })
	return merged
}

// accountSetup is a Colombian test account's, with changes.
func accountSetup(changes fields) gateway.Setup {
	settings := with(fields{"country": "CO", "merchant_id": "700100", "account_id": "700200", "api_key": apiKey, "api_login": "exampleApiLogin"}, changes)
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

func newFixture(t *testing.T, settings fields) *fixture {
	f := &fixture{T: t, answers: map[string]answer{}, sent: map[string]fields{}}
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	setup := accountSetup(settings)
	setup.BaseURL, setup.HTTP = server.URL, server.Client()
	var err error
	if f.port, err = Driver.Open(setup); err != nil {
		t.Fatal(err)
	}
	f.openPayment(currencies[setup.Settings["country"]])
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
	api, _, _ := strings.Cut(r.URL.Path[1:], "-")
	call := strings.TrimSpace(api + " " + request["command"] + " " + request["details.referenceCode"])
	f.calls, f.sent[call] = append(f.calls, call), request
	reply := cmp.Or(f.answers[call], outage)
	w.WriteHeader(reply.status)
	_, _ = io.WriteString(w, reply.body)
}

// flatten leaves out the "transaction." with which most paths would begin.
func flatten(into fields, path string, value any) {
	members, isObject := value.(map[string]any)
	if !isObject {
		into[strings.TrimPrefix(path[1:], "transaction.")] = fmt.Sprint(value)
	}
	for name, member := range members {
		flatten(into, path+"."+name, member)
	}
}

func (f *fixture) amount(text string) money.Amount {
	f.Helper()
	amount, err := money.ParseNumber(text, f.p.Amount.Currency())
	if err != nil {
		f.Fatal(err)
	}
	return amount
}

func (f *fixture) checkout() gateway.Checkout {
	return gateway.Checkout{Payment: f.p, Language: payment.Spanish, ReturnURL: "https://shop.example/return", NotifyURL: "https://shop.example/notify", Now: now}
}

// query has PayU list the orders under the payment's reference.
func (f *fixture) query(listed ...string) []payment.Observation {
	f.Helper()
	f.answers[searchOrder] = orders(listed...)
	seen, err := f.port.Querier.Query(f.Context(), f.p)
	if err != nil {
		f.Fatal(err)
	}
	return seen
}
