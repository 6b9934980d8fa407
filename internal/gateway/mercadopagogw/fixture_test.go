package mercadopagogw

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

type object = map[string]any

// fixture is an order of 100 PEN, and an API whose payments the test sets.
type fixture struct {
	*testing.T
	gateway.Port
	p   *payment.Payment
	now time.Time

	mu       sync.Mutex
	payments map[string]object
	indexed  []object
	// refundStatus is the HTTP status of a refund. Below 400 and from 500, the refund is made.
	refundStatus int
	lastBody     json.RawMessage
	lastKey      string
}

func setUp(t *testing.T, mode, country string) *fixture {
	f := &fixture{T: t, now: time.Date(2026, 1, 25, 12, 0, 0, 0, time.UTC), payments: map[string]object{}}
	server := httptest.NewServer(f.api(country))
	t.Cleanup(server.Close)
	registry := gateway.Registry{Drivers: []gateway.Driver{Driver}, HTTP: server.Client(), Now: func() time.Time { return f.now }}
	account, err := registry.Open("mp", gateway.Settings{
		"gateway": "mercadopago", "mode": mode, "country": country, "access_token": "APP_USR-1", "webhook_secret": "secret", "base_url": server.URL,
	})
	if err != nil {
		t.Fatal(err)
	}
	f.Port = account.Port
	f.p = &payment.Payment{ID: "pay_1", GatewayReference: "A-1", Order: payment.Order{Amount: money.New(100_00, money.PEN), ExpiresAt: f.now.Add(time.Hour)}}
	f.p.Open()
	return f
}

func (f *fixture) api(country string) http.Handler {
	mux := http.NewServeMux()
	route := func(pattern string, answer func(r *http.Request, found object) (int, any)) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			f.mu.Lock()
			defer f.mu.Unlock()
			if r.Method == http.MethodPost && json.NewDecoder(r.Body).Decode(&f.lastBody) != nil {
				f.Error("a body is not JSON")
			}
			status, body := answer(r, f.payments[r.PathValue("id")])
			if w.WriteHeader(status); body != nil {
				_ = json.NewEncoder(w).Encode(body)
			}
		})
	}
	route("GET /users/me", func(*http.Request, object) (int, any) {
		return 200, object{"id": 77, "site_id": "M" + country, "tags": []string{"test_user"}}
	})
	route("POST /checkout/preferences", func(*http.Request, object) (int, any) { return 201, object{"init_point": "https://mp.example/pay"} })
	route("GET /v1/payments/search", func(*http.Request, object) (int, any) {
		return 200, object{"paging": object{"total": len(f.indexed)}, "results": f.indexed}
	})
	route("GET /v1/payments/{id}", func(_ *http.Request, found object) (int, any) {
		if found == nil {
			return 404, object{"error": "not_found"}
		}
		return 200, found
	})
	route("GET /v1/payments/{id}/refunds", func(_ *http.Request, found object) (int, any) { return 200, found["listed"] })
	route("POST /v1/payments/{id}/refunds", f.makeRefund)
	return mux
}

// makeRefund leaves the payment's own copy of its refunds behind the list.
func (f *fixture) makeRefund(r *http.Request, found object) (int, any) {
	if f.lastKey = r.Header.Get("X-Idempotency-Key"); f.refundStatus/100 == 4 {
		return f.refundStatus, object{"cause": []object{{"code": 2063}}}
	}
	var asked struct{ Amount json.Number }
	_ = json.Unmarshal(f.lastBody, &asked)
	listed := found["listed"].([]object)
	refund := object{"id": 900 + len(listed), "status": "approved", "amount": asked.Amount}
	if found["listed"] = append(listed, refund); f.refundStatus == http.StatusCreated {
		return f.refundStatus, refund
	}
	return f.refundStatus, nil
}

// set makes or changes a payment. The search shows it as it first was.
func (f *fixture) set(id int, status string, changes object) {
	f.mu.Lock()
	defer f.mu.Unlock()
	key := strconv.Itoa(id)
	isNew := f.payments[key] == nil
	if isNew {
		f.payments[key] = object{"id": id, "external_reference": "A-1", "collector_id": 77, "currency_id": "PEN", "transaction_amount": 100, "live_mode": true, "listed": []object{}}
	}
	f.payments[key]["status"] = status
	if maps.Copy(f.payments[key], changes); isNew && changes["unindexed"] == nil {
		f.indexed = append(f.indexed, maps.Clone(f.payments[key]))
	}
}

func (f *fixture) query() error {
	answer, err := f.Querier.Query(f.Context(), f.p)
	f.p.RecordQuery(f.now, answer, err == nil, f.now)
	f.p.Settle(f.now)
	return err
}

// expect queries twice, since a repeated answer must change nothing.
func (f *fixture) expect(status payment.Status, flags ...payment.Flag) {
	f.Helper()
	for range 2 {
		if err := f.query(); err != nil || f.p.Status != status || !slices.Equal(f.p.Review, flags) {
			f.Fatalf("got %s %v, %v; want %s %v", f.p.Status, f.p.Review, err, status, flags)
		}
	}
}
