package harness

import (
	"net/url"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/sandbox"
)

// Messages that no simulator would send. Changes are names and values in turn; the value "-" removes a field.

// Changed applies changes to fields, in place.
func Changed(fields url.Values, changes []string) url.Values {
	for i := 0; i < len(changes); i += 2 {
		fields.Set(changes[i], changes[i+1])
		if changes[i+1] == "-" {
			fields.Del(changes[i])
		}
	}
	return fields
}

func payuAccount(p view.Payment) payu.Account {
	if p.Mode == "live" {
		return payu.Account{MerchantID: sandbox.PayUMerchantID, APIKey: LivePayUKey}
	}
	return payu.Account{MerchantID: sandbox.PayUMerchantID, APIKey: sandbox.PayUAPIKey}
}

// Confirmation is PayU's approval of a payment.
func Confirmation(t testing.TB, p view.Payment, changes ...string) string {
	t.Helper()
	fields := Changed(url.Values{
		"merchant_id": {sandbox.PayUMerchantID}, "reference_sale": {p.GatewayReference}, "value": {p.Amount}, "currency": {p.Currency},
		"state_pol": {"4"}, "transaction_id": {"tx-" + p.GatewayReference}, "reference_pol": {"2149863739"}, "test": {"0"},
	}, changes)
	sign, err := payuAccount(p).SignConfirmation(fields)
	Must(t, err)
	fields.Set("sign", sign)
	return fields.Encode()
}

// PayUReturn is the query string with which PayU returns an approved buyer.
func PayUReturn(t testing.TB, p view.Payment, changes ...string) string {
	t.Helper()
	fields := Changed(url.Values{
		"merchantId": {sandbox.PayUMerchantID}, "referenceCode": {p.GatewayReference}, "TX_VALUE": {p.Amount}, "currency": {p.Currency},
		"transactionState": {"4"}, "transactionId": {"tx-" + p.GatewayReference},
	}, changes)
	signature, err := payuAccount(p).SignResponse(fields)
	Must(t, err)
	fields.Set("signature", signature)
	return fields.Encode()
}

// UUID is a Lyra transaction id of one repeated digit.
func UUID(digit string) string { return strings.Repeat(digit, 32) }

// IPN is Lyra's approval of a form, signed with the key of the mode that it states.
func IPN(form *view.NextAction, changes ...string) string {
	fields := url.Values{
		"vads_trans_status": {"AUTHORISED"}, "vads_operation_type": {"DEBIT"}, "vads_trans_uuid": {UUID("a")}, "vads_sequence_number": {"1"},
		"vads_url_check_src": {"PAY"}, "vads_hash": {ids.Random(64)},
	}
	for _, name := range []string{"amount", "currency", "ctx_mode", "site_id", "order_id", "trans_id", "trans_date", "version", "payment_config"} {
		fields.Set("vads_"+name, form.Fields["vads_"+name])
	}
	fields = Changed(fields, changes)
	key := sandbox.LyraKey
	if fields.Get("vads_ctx_mode") == "PRODUCTION" {
		key = LiveLyraKey
	}
	fields.Set("signature", lyra.Account{Key: key}.Sign(fields))
	return fields.Encode()
}

// LyraError is an error as Lyra's REST API answers it.
func LyraError(code string) string { return `{"status":"ERROR","answer":{"errorCode":"` + code + `"}}` }

// AnnounceUnknownPayment posts a signed Mercado Pago webhook for a payment that does not exist.
func (c Client) AnnounceUnknownPayment() Response {
	signature := "ts=1,v1=" + mercadopago.Account{WebhookSecret: sandbox.MercadoPagoWebhookSecret}.SignNotification(mercadopago.Manifest{DataID: "123456", Timestamp: "1"})
	return c.Post("/notify/mercadopago?type=payment&data.id=123456", nil, "X-Signature", signature)
}
