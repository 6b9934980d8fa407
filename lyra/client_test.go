package lyra_test

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

const password = "testpassword_s3cret"

// gateway gives one reply to every call, and reports each as its service and body.
func gateway(t *testing.T, status int, reply string) (lyra.Client, <-chan string) {
	calls := make(chan string, 32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if user, secret, _ := r.BasicAuth(); err != nil || len(user) != 8 || secret != password || r.Method != http.MethodPost {
			t.Errorf("%s as %s:%s: %v", r.Method, user, secret, err)
		}
		calls <- strings.TrimPrefix(r.URL.Path, "/api-payment/V4/") + " " + string(body)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, reply)
	}))
	t.Cleanup(server.Close)
	return lyra.Client{Account: lyra.Account{SiteID: shop.SiteID, BaseURL: server.URL, Password: password}}, calls
}

func success(answer string) string {
	return `{"status":"SUCCESS","mode":"TEST","answer":` + answer + `}`
}

func failure(code string) string {
	return `{"status":"ERROR","answer":{"errorCode":"` + code + `","errorMessage":"` + password + ` 4970100000000014"}}`
}

func errorOf[T any](_ T, err error) error { return err }

func wantKinds(t *testing.T, err error, want ...error) {
	t.Helper()
	for _, kind := range []error{
		wire.ErrNotSent, wire.ErrRefused, wire.ErrUnknownOutcome, wire.ErrAccount, wire.ErrMalformed, wire.ErrSignature,
		wire.ErrNotFound, lyra.ErrTooManyResults, lyra.ErrTryLater,
	} {
		if errors.Is(err, kind) != slices.Contains(want, kind) {
			t.Errorf("got %v, want just %v", err, want)
		}
	}
	if text := fmt.Sprint(err); strings.Contains(text, password) || strings.Contains(text, "4970100000000014") {
		t.Errorf("%s shows a secret", text)
	}
}

func TestCallsSendWhatLyraDocuments(t *testing.T) {
	c, calls := gateway(t, 200, success(`{"value":"ping","uuid":"u","transactions":[],"formToken":"f","orderStatus":"UNPAID",
		"paymentMethodToken":"t","subscriptionId":"s","rrule":"r","responseCode":0}`))
	ctx, buyer, plan := t.Context(), lyra.Buyer{Email: "a@b.pe", FirstName: "Ana\n"}, monthly()
	plan.InitialAmount, plan.InitialCount = soles(100), 2
	const customer = `"customer":{"billingDetails":{"firstName":"Ana"},"email":"a@b.pe"}`
	for _, call := range []struct {
		err  error
		want string
	}{
		{c.Ping(ctx), `Charge/SDKTest {"value":"ping"}`},
		{errorOf(c.Order(ctx, "o", "")), `Order/Get {"orderId":"o"}`},
		{errorOf(c.Order(ctx, "o", lyra.OperationCredit)), `Order/Get {"operationType":"CREDIT","orderId":"o"}`},
		{errorOf(c.Transaction(ctx, savedToken)), `Transaction/Get {"uuid":"` + savedToken + `"}`},
		{errorOf(c.Refund(ctx, lyra.FollowUp{UUID: "u", Amount: soles(5), Comment: "why"})), `Transaction/CancelOrRefund {"amount":5,"comment":"why","currency":"PEN","resolutionMode":"REFUND_ONLY","uuid":"u"}`},
		{errorOf(c.Cancel(ctx, lyra.FollowUp{UUID: "u"})), `Transaction/CancelOrRefund {"resolutionMode":"CANCELLATION_ONLY","uuid":"u"}`},
		{errorOf(c.Update(ctx, lyra.FollowUp{UUID: "u", Amount: soles(7)})), `Transaction/Update {"cardUpdate":{"amount":7,"currency":"PEN"},"uuid":"u"}`},
		{errorOf(c.Validate(ctx, lyra.FollowUp{UUID: "u"})), `Transaction/Validate {"uuid":"u"}`},
		{errorOf(c.CreatePayment(ctx, lyra.PaymentRequest{
			Amount: soles(9), OrderID: "o", Buyer: buyer, NotificationURL: "https://shop.example/n", ManualValidation: true,
			CaptureDelayDays: new(0), Installments: 3, FormAction: lyra.ActionRegisterPay, Metadata: map[string]string{"k": "v"},
		})), `Charge/CreatePayment {"amount":9,"currency":"PEN",` + customer + `,"formAction":"REGISTER_PAY","ipnTargetUrl":"https://shop.example/n",` +
			`"metadata":{"k":"v"},"orderId":"o","transactionOptions":{"cardOptions":{"captureDelay":0,"installmentNumber":3,"manualValidation":"YES"}}}`},
		{errorOf(c.ChargeToken(ctx, lyra.PaymentRequest{Amount: soles(9), Token: "t"})), `Charge/CreatePayment {"amount":9,"currency":"PEN","formAction":"SILENT","paymentMethodToken":"t"}`},
		{errorOf(c.CreateToken(ctx, lyra.TokenRequest{Currency: "PEN", Buyer: buyer})), `Charge/CreateToken {"currency":"PEN",` + customer + `}`},
		{errorOf(c.TokenFromTransaction(ctx, "u")), `Charge/CreateTokenFromTransaction {"uuid":"u"}`},
		{errorOf(c.Token(ctx, "t")), `Token/Get {"paymentMethodToken":"t"}`},
		{c.CancelToken(ctx, "t"), `Token/Cancel {"paymentMethodToken":"t"}`},
		{c.ReactivateToken(ctx, "t"), `Token/Reactivate {"paymentMethodToken":"t"}`},
		{errorOf(c.CreateSubscription(ctx, lyra.SubscriptionRequest{Subscription: plan, Token: "t"})), `Charge/CreateSubscription {"amount":900,"currency":"PEN",` +
			`"effectDate":"2028-04-10T00:00:00+00:00","initialAmount":100,"initialAmountNumber":2,"paymentMethodToken":"t","rrule":"RRULE:FREQ=MONTHLY;BYMONTHDAY=10"}`},
		{errorOf(c.Subscription(ctx, lyra.SubscriptionKey{ID: "s", Token: "t"})), `Subscription/Get {"paymentMethodToken":"t","subscriptionId":"s"}`},
		{c.CancelSubscription(ctx, lyra.SubscriptionKey{ID: "s", Token: "t"}), `Subscription/Cancel {"paymentMethodToken":"t","subscriptionId":"s"}`},
	} {
		if call.err != nil {
			t.Fatal(call.want, call.err)
		}
		if got := <-calls; got != call.want {
			t.Errorf("got  %s\nwant %s", got, call.want)
		}
	}
}

func TestFailedRefundSaysWhetherMoneyMayHaveMoved(t *testing.T) {
	refused, unknown := wire.ErrRefused, wire.ErrUnknownOutcome
	for reply, want := range map[string][]error{
		failure("INT_905"): {refused}, failure("ACQ_001"): {refused}, failure("PSP_015"): {refused, lyra.ErrTooManyResults},
		failure("PSP_010"): {refused, wire.ErrNotFound}, failure("PSP_030"): {refused, wire.ErrNotFound}, failure("PSP_032"): {refused, wire.ErrNotFound},
		failure("PSP_075"): {refused, lyra.ErrTryLater}, failure("PSP_076"): {refused, lyra.ErrTryLater},
		failure("PSP_099"): {refused, lyra.ErrTryLater}, failure("PSP_106"): {refused, lyra.ErrTryLater},
		failure("PSP_999"): {unknown}, failure("ACQ_999"): {unknown}, failure("INT_999"): {unknown}, failure(""): {unknown},
		"<html>": {unknown}, "": {unknown}, success("null"): {unknown}, success("{}"): {unknown},
		success(`{"uuid":"u","shopId":87654321}`):                        {unknown, wire.ErrAccount},
		`{"status":"SUCCESS","mode":"PRODUCTION","answer":{"uuid":"u"}}`: {unknown, wire.ErrAccount},
	} {
		c, calls := gateway(t, 200, reply)
		wantKinds(t, errorOf(c.Refund(t.Context(), lyra.FollowUp{UUID: "u", Amount: soles(1)})), want...)
		if len(calls) != 1 {
			t.Errorf("%s: %d calls", reply, len(calls))
		}
	}
	for status, want := range map[int]error{401: refused, 404: unknown, 502: unknown} {
		c, _ := gateway(t, status, "no")
		wantKinds(t, c.Ping(t.Context()), want)
	}
}

func TestSuccessCanHideARefusal(t *testing.T) {
	for code, want := range map[string][]error{
		`"0"`: nil, "30": {wire.ErrRefused, wire.ErrNotFound}, `"32"`: {wire.ErrRefused, wire.ErrNotFound},
		"99": {wire.ErrRefused}, "null": {wire.ErrUnknownOutcome},
	} {
		c, _ := gateway(t, 200, success(`{"responseCode":`+code+`}`))
		wantKinds(t, c.CancelSubscription(t.Context(), lyra.SubscriptionKey{ID: "s", Token: "t"}), want...)
	}
	c, _ := gateway(t, 200, success(`{"formToken":"f"}`))
	wantKinds(t, errorOf(c.ChargeToken(t.Context(), lyra.PaymentRequest{Amount: soles(1), Token: "t"})), wire.ErrRefused)
}

func TestOrderIsEmptyOnlyWhenLyraSaysSo(t *testing.T) {
	for reply, want := range map[string][]error{
		failure("PSP_010"): nil, failure("PSP_030"): {wire.ErrRefused, wire.ErrNotFound},
		success(`{}`): {wire.ErrUnknownOutcome}, success(`{"transactions":[7]}`): {wire.ErrUnknownOutcome},
		success(`{"transactions":[{"shopId":"87654321"}]}`): {wire.ErrUnknownOutcome, wire.ErrAccount},
	} {
		c, _ := gateway(t, 200, reply)
		wantKinds(t, errorOf(c.Order(t.Context(), "o", "")), want...)
	}
}

func TestBadRequestIsNotSent(t *testing.T) {
	c, calls := gateway(t, 200, success("{}"))
	ctx := t.Context()
	for field, err := range map[string]error{
		"Password":           lyra.Client{Account: lyra.Account{SiteID: shop.SiteID, BaseURL: c.Account.BaseURL}}.Ping(ctx),
		"amount":             errorOf(c.Refund(ctx, lyra.FollowUp{UUID: "u", Amount: soles(0)})),
		"uuid":               errorOf(c.Cancel(ctx, lyra.FollowUp{})),
		"orderId":            errorOf(c.Order(ctx, "a b", "")),
		"paymentMethodToken": errorOf(c.ChargeToken(ctx, lyra.PaymentRequest{Amount: soles(1)})),
		"customer.email":     errorOf(c.CreatePayment(ctx, lyra.PaymentRequest{Amount: soles(1), FormAction: lyra.ActionRegisterPay})),
	} {
		wantFieldError(t, err, field)
	}
	part := lyra.FollowUp{UUID: "u", Amount: soles(1)}
	wantFieldError(t, errorOf(c.Cancel(ctx, part)), "amount")
	wantFieldError(t, errorOf(c.Validate(ctx, part)), "amount")
	if len(calls) != 0 {
		t.Error(<-calls)
	}
}

// echoingTransport fails with the request's address and headers, and dials nothing.
type echoingTransport struct{}

func (echoingTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	return nil, fmt.Errorf("%s %s", r.URL, r.Header.Get("Authorization"))
}

func TestClientPicksItsBrandsHostAndShowsNoSecret(t *testing.T) {
	c := lyra.Client{Account: shop, HTTP: &http.Client{Transport: echoingTransport{}}}
	c.Account.Password = password
	if err := c.Ping(t.Context()); !strings.HasSuffix(fmt.Sprint(err), "https://api.micuentaweb.pe/api-payment/V4/Charge/SDKTest Basic [redacted]") {
		t.Error(err)
	}
	var text strings.Builder
	slog.New(slog.NewJSONHandler(&text, nil)).Info(fmt.Sprintf("%+v %#v", c, &c), "client", c)
	if strings.Contains(text.String(), password) || strings.Contains(text.String(), shop.Key) {
		t.Error(text.String())
	}
	c.Account.Brand = lyra.OSB
	wantFieldError(t, c.Ping(t.Context()), "BaseURL")
}
