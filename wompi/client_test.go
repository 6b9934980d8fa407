package wompi

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/recaudo/recaudo/wire"
)

func answering(t *testing.T, status int, body string) (Client, *atomic.Int32) {
	var calls atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		if r.Header.Get("Authorization") != "Bearer "+documented.PrivateKey {
			t.Error("the private key was not sent")
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}))
	t.Cleanup(server.Close)
	account := documented
	account.BaseURL = server.URL
	return Client{Account: account, HTTP: server.Client()}, &calls
}

func TestSearchKeepsEveryReadableRowOfTheExactReference(t *testing.T) {
	client, _ := answering(t, 200, `{"data":[
		{"id":"1","reference":"r","status":"DECLINED","amount_in_cents":150000,"currency":"COP"},
		{"id":"2","reference":"r-2","status":"APPROVED","amount_in_cents":150000,"currency":"COP"},
		{"id":"3","reference":"r","status":"APPROVED"},
		{"id":"4","reference":"r","status":"APPROVED","amount_in_cents":150000,"currency":"COP"}]}`)
	found, err := client.TransactionsByReference(t.Context(), "r")
	if len(found) != 2 || found[1].ID != "4" || found[1].Amount != cop(150000) || !errors.Is(err, wire.ErrUnknownOutcome) {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestAVoidIsSentOnceAndItsAnswerClassified(t *testing.T) {
	for _, c := range []struct {
		status int
		body   string
		want   Status
		err    error
	}{
		{201, `{"data":{"status":"APPROVED","transaction":{"status":"VOIDED"}}}`, StatusApproved, nil},
		{201, `{"data":{"status":"DECLINED","transaction":{"status":"APPROVED"}}}`, StatusDeclined, nil},
		{201, ``, StatusPending, nil},
		{401, `{"error":{"type":"INVALID_ACCESS_TOKEN","reason":"got prv_prod_example"}}`, "", wire.ErrRefused},
		{422, `{"error":{"type":"INPUT_VALIDATION_ERROR","messages":{"key":["prv_prod_example"]}}}`, "", wire.ErrRefused},
		{404, `{"error":{"type":"NOT_FOUND_ERROR"}}`, "", wire.ErrNotFound},
		{403, `<html>`, "", wire.ErrUnknownOutcome},
		{502, ``, "", wire.ErrUnknownOutcome},
		{200, `{}`, "", wire.ErrUnknownOutcome},
	} {
		client, calls := answering(t, c.status, c.body)
		got, err := client.Void(t.Context(), "1")
		if cmp.Or(got, &Reversal{}).Status != c.want || !errors.Is(err, c.err) || calls.Load() != 1 || err != nil && strings.Contains(err.Error(), documented.PrivateKey) {
			t.Errorf("%d %s: got %+v, %v after %d calls", c.status, c.body, got, err, calls.Load())
		}
	}
}

func TestAnIDCannotNameAnotherPath(t *testing.T) {
	client, calls := answering(t, 200, `{}`)
	if _, err := client.Transaction(t.Context(), "../refunds"); !errors.Is(err, wire.ErrNotSent) || calls.Load() != 0 {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}
