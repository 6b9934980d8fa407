package payu_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

const (
	visaNumber    = "4111111111111111"
	approvedReply = `{"code":"SUCCESS","transactionResponse":{"orderId":"7","transactionId":"t1","state":"APPROVED"}}`
	// lostReply makes the server hang up once it has read the request.
	lostReply = "lost"
)

// sent is a request flattened to paths and JSON values, with its URL path under "path".
type sent map[string]string

func (s sent) add(path string, raw json.RawMessage) {
	var members map[string]json.RawMessage
	if json.Unmarshal(raw, &members) != nil || len(members) == 0 {
		s[path] = string(raw)
	}
	for name, member := range members {
		s.add(strings.TrimPrefix(path+"."+name, "."), member)
	}
}

// has checks "path=value" pairs. An empty value means that the member is absent.
func (s sent) has(t *testing.T, pairs string) {
	t.Helper()
	for pair := range strings.FieldsSeq(pairs) {
		if path, want, _ := strings.Cut(pair, "="); s[path] != want {
			t.Errorf("%s: got %s, want %s", path, s[path], want)
		}
	}
}

func answering(t *testing.T, status int, reply string) (payu.Client, chan sent) {
	requests := make(chan sent, 16)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		request := sent{"path": r.URL.Path, "accept": r.Header.Get("Accept")}
		request.add("", body)
		requests <- request
		if reply == lostReply {
			panic(http.ErrAbortHandler)
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, reply)
	}))
	t.Cleanup(server.Close)
	client := payu.Client{Account: account}
	client.Account.BaseURL = server.URL
	return client, requests
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func cardCharge() payu.Charge {
	return payu.Charge{
		Country: "CO", Method: "VISA", Reference: "TestPayU", Amount: pesos(20000),
		Card: &payu.CardDetails{Number: "4111 1111 1111 1111", SecurityCode: "777", Holder: "Ana", ExpiryYear: 35, ExpiryMonth: 5},
	}
}

func kindsOf(err error) (kinds []error) {
	for _, kind := range []error{wire.ErrRefused, wire.ErrNotSent, wire.ErrUnknownOutcome} {
		if errors.Is(err, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

func TestFailedChargeIsSentOnceAndHasOneKind(t *testing.T) {
	for _, c := range []struct {
		status int
		reply  string
		want   error
	}{
		{200, `{"code":"ERROR","error":"no"}`, wire.ErrRefused},
		{200, `{"code":"ERROR","error":"Tarjeta no habilitada para Internet"}`, wire.ErrRefused},
		{200, `{"code":"ERROR","error":"Internal payment provider error."}`, wire.ErrUnknownOutcome},
		{200, `{"code":"ERROR","error":"Error interno"}`, wire.ErrUnknownOutcome},
		{200, `{"code":"ERROR","error":"INTERNAL_PAYMENT_PROVIDER_ERROR"}`, wire.ErrUnknownOutcome},
		{200, `{"code":"ERROR","error":"java.net.SocketTimeoutException"}`, wire.ErrUnknownOutcome},
		{200, `{"code":"ERROR","error":null}`, wire.ErrUnknownOutcome},
		{500, `{"code":"ERROR","error":"no"}`, wire.ErrUnknownOutcome},
		{400, `{"code":"ERROR"}`, wire.ErrRefused},
		{401, ``, wire.ErrRefused},
		{404, `<html>`, wire.ErrRefused},
		{422, `{}`, wire.ErrRefused},
		{422, approvedReply, wire.ErrUnknownOutcome},
		{408, `<html>`, wire.ErrUnknownOutcome},
		{503, `{"code":"ERROR"}`, wire.ErrUnknownOutcome},
		{200, lostReply, wire.ErrUnknownOutcome},
		{200, `<paymentResponse/>`, wire.ErrUnknownOutcome},
		{200, `{"code":"SUCCESS"}`, wire.ErrUnknownOutcome},
		{200, `{"code":"SUCCESS","transactionResponse":{"state":"ODD"}}`, wire.ErrUnknownOutcome},
	} {
		client, requests := answering(t, c.status, c.reply)
		_, err := client.Pay(t.Context(), cardCharge())
		if len(kindsOf(err)) != 1 || !errors.Is(err, c.want) || len(requests) != 1 {
			t.Errorf("%d %s: %v after %d requests, want %v", c.status, c.reply, err, len(requests), c.want)
		}
	}
}

func TestAccountWithoutALoginSendsNothing(t *testing.T) {
	client, requests := answering(t, 200, approvedReply)
	client.Account.APILogin = ""
	if err := client.Ping(t.Context()); !errors.Is(err, wire.ErrNotSent) || len(requests) != 0 {
		t.Errorf("%v after %d requests", err, len(requests))
	}
}

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestSilentGatewayIsGivenUpAfter85Seconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var host string
		client := payu.Client{Account: account, HTTP: &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
			host = r.URL.Host
			<-r.Context().Done()
			return nil, fmt.Errorf("gave up on %s", account.APIKey)
		})}}
		start := time.Now()
		err := client.Ping(t.Context())
		if time.Since(start) != 85*time.Second || !errors.Is(err, wire.ErrUnknownOutcome) || host != "sandbox.api.payulatam.com" {
			t.Errorf("%s: %v after %v", host, err, time.Since(start))
		}
		wantNoSecret(t, err.Error())
	})
}

func wantNoSecret(t *testing.T, text string) {
	t.Helper()
	for _, secret := range []string{account.APIKey, account.APILogin, "hmac-secret", visaNumber, "4111 1111"} {
		if strings.Contains(text, secret) {
			t.Errorf("%q shows %s", text, secret)
		}
	}
}

func TestEchoedSecretsAreRedacted(t *testing.T) {
	for _, reply := range []string{
		`{"code":"ERROR","error":@}`,
		`{"code":"SUCCESS","transactionResponse":{"state":@}}`,
		`{"code":"SUCCESS","transactionResponse":{"state":"DECLINED","responseCode":@,"responseMessage":@,"trazabilityCode":@,
			"paymentNetworkResponseCode":@,"paymentNetworkResponseErrorMessage":@,"extraParameters":{"NOTE":@,"BANK_URL":@}}}`,
	} {
		echo := fmt.Sprintf(`"%s %s %s hmac-secret id-777"`, visaNumber, account.APIKey, account.APILogin)
		client, _ := answering(t, 200, strings.ReplaceAll(reply, "@", echo))
		client.Account.HMACSecret = "hmac-secret"
		text := fmt.Sprint(client.Pay(t.Context(), cardCharge()))
		wantNoSecret(t, text)
		if !strings.Contains(text, "[redacted]") || strings.Contains(text, "id-[") {
			t.Errorf("got %s", text)
		}
	}
}

func TestPrintingOrLoggingHidesCardsAndKeys(t *testing.T) {
	var out bytes.Buffer
	charge := cardCharge()
	for _, value := range []any{charge, charge.Card, *charge.Card, payu.Client{Account: account}} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
			fmt.Fprintf(&out, verb, value)
		}
		slog.New(slog.NewJSONHandler(&out, nil)).Info("", "value", value)
	}
	wantNoSecret(t, out.String())
}

func FuzzAnyReplyGivesAResultOrOneKindOfError(f *testing.F) {
	f.Add(approvedReply)
	f.Add(refundedOrder)
	f.Add(`{"code":"ERROR","error":1}`)
	f.Fuzz(func(t *testing.T, reply string) {
		client := payu.Client{Account: account, HTTP: &http.Client{Transport: transport(func(*http.Request) (*http.Response, error) {
			return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(reply))}, nil
		})}}
		outcome, payErr := client.Pay(t.Context(), cardCharge())
		if payErr == nil {
			if link := strings.ToLower(outcome.NextStep().URL); outcome.State.Name() == "" || link != "" && !strings.HasPrefix(link, "http") {
				t.Errorf("got %+v", outcome)
			}
		}
		_, queryErr := client.OrdersByReference(t.Context(), "a")
		_, tokenErr := client.Tokens(t.Context(), "a")
		for _, err := range []error{payErr, queryErr, tokenErr} {
			if err != nil && (len(kindsOf(err)) != 1 || errors.Is(err, wire.ErrNotSent)) {
				t.Errorf("got %v", err)
			}
		}
	})
}
