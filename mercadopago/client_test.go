package mercadopago

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

const token = "APP_USR-secret"

func serve(t *testing.T, handle http.HandlerFunc) Client {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return Client{Account: Account{AccessToken: token, BaseURL: server.URL}, HTTP: server.Client()}
}

// answering always gives one reply, and passes on each request as text.
func answering(t *testing.T, status int, reply string) (Client, chan string) {
	requests := make(chan string, 10)
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- fmt.Sprintln(r.Method, r.URL, r.Header.Get("Authorization"), r.Header.Get("X-Idempotency-Key"), string(body))
		w.WriteHeader(status)
		fmt.Fprint(w, reply)
	}), requests
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %s in %s", part, text)
		}
	}
}

func TestPesosHaveNoPointAndZeroVATIsStated(t *testing.T) {
	client, requests := answering(t, 201, `{"id":"1-a","init_point":"https://mp.example/pay","sandbox_init_point":"https://other.example"}`)
	checkout, err := client.CreatePreference(t.Context(), Preference{
		Reference: "A-1", Amount: money.New(65000_00, money.COP), NotificationURL: "https://shop.example/n", ExpiresAt: time.Date(2026, 1, 25, 15, 3, 0, 0, time.UTC),
	})
	if err != nil || checkout.URL != "https://mp.example/pay" {
		t.Fatal(checkout, err)
	}
	wantAll(t, <-requests, "Bearer "+token, `"unit_price":65000}`, `{"type":"IVA","value":0}`, "/n?source_news=webhooks", `"expires":true`, "2026-01-25T15:03:00.000+00:00")
}

func TestBadInputIsNotSent(t *testing.T) {
	client, requests := answering(t, 201, "{}")
	_, cents := client.CreatePreference(t.Context(), Preference{Reference: "A", Amount: money.New(100_50, money.COP)})
	_, zero := client.Refund(t.Context(), RefundRequest{Payment: "1", Amount: money.New(0, money.PEN), IdempotencyKey: "key"})
	_, keyless := client.Refund(t.Context(), RefundRequest{Payment: "1", Amount: money.New(1, money.PEN), IdempotencyKey: ""})
	_, path := client.Payment(t.Context(), "search")
	_, unfiltered := client.PaymentsByReference(t.Context(), "")
	plainHTTP := Client{}.addReturn(object{}, "http://shop.example/return")
	for i, err := range []error{cents, zero, keyless, path, unfiltered, plainHTTP} {
		if _, ok := errors.AsType[*wire.FieldError](err); !ok || len(requests) > 0 {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestRefundReplayWithNoBodyIsASuccess(t *testing.T) {
	client, requests := answering(t, 200, "")
	result, err := client.Refund(t.Context(), RefundRequest{Payment: "7", Amount: money.New(20_50, money.PEN), IdempotencyKey: "ref_1"})
	if err != nil || !result.Replayed {
		t.Fatal(result, err)
	}
	wantAll(t, <-requests, "POST /v1/payments/7/refunds", `ref_1 {"amount":20.50}`)
}

func TestErrorsAreReadFromEveryEnvelope(t *testing.T) {
	for body, code := range map[string]string{
		`{"error":"bad_request","cause":[{"code":4292}]}`:   "4292",
		`{"error":"bad_request","cause":[{"code":"2017"}]}`: "2017",
		`{"cause":{"code":2063}}`:                           "2063",
		`{"code":"unauthorized","message":"` + token + `"}`: "unauthorized",
		`{"error":"invalid_auto_return","cause":null}`:      "invalid_auto_return",
	} {
		client, _ := answering(t, 400, body)
		_, err := client.Me(t.Context())
		if refusal, ok := errors.AsType[*wire.Refusal](err); !ok || refusal.Code != code || strings.Contains(fmt.Sprint(err, client), token) {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestAnUnclearRefundAnswerIsNoRefusal(t *testing.T) {
	for status, body := range map[int]string{500: "{}", 409: "{}", 400: "<html>", 201: "", 200: "{}"} {
		client, requests := answering(t, status, body)
		_, err := client.Refund(t.Context(), RefundRequest{Payment: "7", Amount: money.New(1, money.PEN), IdempotencyKey: "key"})
		if !errors.Is(err, wire.ErrUnknownOutcome) || len(requests) != 1 {
			t.Errorf("%d: %v after %d requests", status, err, len(requests))
		}
	}
}

func TestCancelReadsIDsAndAmountsInEitherType(t *testing.T) {
	client, requests := answering(t, 200, `{"id":"9007199254740993","status":"cancelled","currency_id":"PEN","transaction_amount":"119.9","order":{"id":3},"card":null}`)
	got, err := client.Cancel(t.Context(), "9007199254740993")
	if err != nil || got.Status != StatusCancelled || got.Amount != money.New(119_90, money.PEN) || got.MerchantOrder != "3" {
		t.Fatal(got, err)
	}
	wantAll(t, <-requests, "PUT /v1/payments/9007199254740993", `{"status":"cancelled"}`)
}

func TestASearchPagesAndDropsOtherReferences(t *testing.T) {
	client := serve(t, func(w http.ResponseWriter, r *http.Request) {
		offset := r.URL.Query().Get("offset")
		fmt.Fprintf(w, `{"paging":{"total":3},"results":[{"id":1%s,"status":"approved","external_reference":%q,"currency_id":"CLP","transaction_amount":5}]}`,
			offset, cmp.Or(map[string]string{"1": "other"}[offset], "A"))
	})
	found, err := client.PaymentsByReference(t.Context(), "A")
	if err != nil || len(found) != 2 || found[0].ID != "10" || found[1].ID != "12" {
		t.Fatal(found, err)
	}
}

func TestAnUnknownPaymentIsNotFound(t *testing.T) {
	client, _ := answering(t, 404, `{"error":"not_found"}`)
	if _, err := client.Payment(t.Context(), "7"); !errors.Is(err, wire.ErrNotFound) || !errors.Is(err, wire.ErrRefused) {
		t.Fatal(err)
	}
}

// echoingTransport fails with the request's credentials, and dials nothing.
type echoingTransport struct{}

func (echoingTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	return nil, errors.New(r.Header.Get("Authorization"))
}

func TestNeitherPrintingNorATransportShowsASecret(t *testing.T) {
	client := Client{Account: Account{AccessToken: token, WebhookSecret: "hook-secret"}, HTTP: &http.Client{Transport: echoingTransport{}}}
	_, err := client.Me(t.Context())
	var text strings.Builder
	slog.New(slog.NewJSONHandler(&text, nil)).Info(fmt.Sprintf("%v %+v %#v", err, client, &client), "client", client)
	if strings.Contains(text.String(), "secret") || !errors.Is(err, wire.ErrUnknownOutcome) {
		t.Fatal(text.String())
	}
}
