package wompigw

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

const (
	ourKey   = "pub_test_example"
	total    = 11900000
	search   = "GET /v1/transactions?reference=order"
	readOne  = "GET /v1/transactions/1"
	voidOne  = "POST /v1/transactions/1/void"
	refundIt = "POST /v1/refunds"
)

type answer struct {
	status int
	body   string
}

func data(status int, value string) answer { return answer{status, `{"data":` + value + `}`} }

func list(rows ...string) answer { return data(200, "["+strings.Join(rows, ",")+"]") }

func row(id, reference, status, merchant string) string {
	return fmt.Sprintf(`{"id":%q,"reference":%q,"status":%q,"amount_in_cents":%d,"currency":"COP","payment_method_type":"CARD","merchant":{"public_key":%q}}`,
		id, reference, status, total, merchant)
}

func charge(status string) string { return row("1", "order", status, ourKey) }

func settings() gateway.Settings {
	return gateway.Settings{
		"public_key": ourKey, "private_key": "prv_test_example", "integrity_secret": "test_integrity_example", "events_secret": "test_events_example",
	}
}

// fixture is a payment, and an account whose gateway gives set answers.
type fixture struct {
	*testing.T
	port gateway.Port
	p    *payment.Payment
	now  time.Time

	mu      sync.Mutex
	answers map[string]answer
	// after are the answers that replace others once something is posted.
	after map[string]answer
	posts []string
}

func newFixture(t *testing.T, refundAPI bool) *fixture {
	f := &fixture{T: t, now: time.Date(2026, 1, 25, 14, 33, 0, 0, time.UTC), answers: map[string]answer{search: list()}, after: map[string]answer{}}
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	setup := gateway.Setup{Settings: settings(), BaseURL: server.URL, HTTP: server.Client()}
	setup.Settings["refund_api"] = fmt.Sprint(refundAPI)
	var err error
	if f.port, err = Driver.Open(setup); err != nil {
		t.Fatal(err)
	}
	f.p = &payment.Payment{ID: "pay_abcd", GatewayReference: "order", Order: payment.Order{Amount: money.New(total, money.COP), ExpiresAt: f.now.Add(30 * time.Minute)}}
	f.p.Open()
	return f
}

func (f *fixture) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	call := r.Method + " " + r.URL.RequestURI()
	if r.Method == http.MethodPost {
		f.posts = append(f.posts, call)
	}
	reply, found := f.after[call]
	if !found || len(f.posts) == 0 {
		reply, found = f.answers[call]
	}
	if !found {
		reply = answer{404, `{"error":{"type":"NOT_FOUND_ERROR"}}`}
	}
	w.WriteHeader(reply.status)
	_, _ = io.WriteString(w, reply.body)
}

func (f *fixture) queryShows(want payment.Status) {
	f.Helper()
	seen, err := f.port.Querier.Query(f.Context(), f.p)
	f.p.RecordQuery(f.now, seen, err == nil, f.now)
	if f.p.Settle(f.now); err != nil || f.p.Status != want {
		f.Fatalf("the payment is %s, want %s; error %v", f.p.Status, want, err)
	}
}

func (f *fixture) pay() {
	f.answers[search], f.answers[readOne] = list(charge("APPROVED")), data(200, charge("APPROVED"))
	f.queryShows(payment.Paid)
}

// refund takes the steps that the service does.
func (f *fixture) refund(minor int64) error {
	asked, err := f.p.RequestRefund(payment.RefundRequest{Amount: money.New(minor, money.COP)}, f.now)
	if err != nil {
		return err
	}
	if _, err := f.port.Refunder.AllowRefund(f.p, *asked); err != nil {
		return err
	}
	reply, err := f.port.Refunder.Refund(f.Context(), f.p, *f.p.StartRefund(f.now))
	if errors.Is(err, wire.ErrUnknownOutcome) {
		reply.Stage = payment.StageUnknown
	} else if err != nil {
		return err
	}
	f.p.EndRefund(asked.ID, reply, f.now)
	f.p.Settle(f.now)
	return nil
}
