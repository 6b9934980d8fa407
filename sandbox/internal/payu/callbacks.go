package payu

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// retryWaits make the nine attempts that PayU once documented. It never
// published the intervals or the timeout: those are our assumption.
var retryWaits = []time.Duration{
	time.Minute, 5 * time.Minute, 10 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 4 * time.Hour, 8 * time.Hour,
}

var (
	confirmations   = deliveryOf("application/x-www-form-urlencoded")
	disputeWebhooks = deliveryOf("application/json")
)

func deliveryOf(contentType string) *sim.Policy {
	return &sim.Policy{
		ContentType: contentType,
		Timeout:     30 * time.Second,
		Accepts:     func(status int) bool { return status == http.StatusOK },
		NextRetry:   sim.RetryAfter(retryWaits),
	}
}

var states = map[sim.State]struct{ number, name string }{
	sim.StateApproved: {"4", "APPROVED"},
	sim.StateExpired:  {"5", "EXPIRED"},
	sim.StateDeclined: {"6", "DECLINED"},
	sim.StatePending:  {"7", "PENDING"},
}

func (t *transaction) sign(amount string) string {
	return t.order.form.algorithm.digest(signedText(t.order.view.Reference, amount, t.order.view.Currency, states[t.verdict.state].number))
}

// traceCode stands in for the bank's tracking number.
func (t *transaction) traceCode() string { return t.id[:8] }

func (t *transaction) installments() string {
	if t.card.masked == "" {
		return ""
	}
	return cmp.Or(t.order.form.Get("installments"), "1")
}

// response is the query that the browser carries to responseUrl.
func (t *transaction) response() url.Values {
	f, state := &t.order.form, states[t.verdict.state]
	polState := state.number
	if t.verdict.code == awaitingPayment.code {
		polState = "14"
	}
	fields := sim.Fields("risk pseCycle pseReference1 pseReference2 pseReference3 khipuBank", map[string]string{
		"merchantId":           MerchantID,
		"merchant_name":        "Recaudo sandbox",
		"merchant_address":     "Calle 1 # 2-3",
		"telephone":            "5550100",
		"merchant_url":         "https://shop.example",
		"transactionState":     state.number,
		"lapTransactionState":  state.name,
		"message":              state.name,
		"polTransactionState":  polState,
		"polResponseCode":      t.verdict.code,
		"lapResponseCode":      t.verdict.name,
		"referenceCode":        t.order.view.Reference,
		"reference_pol":        t.order.number(),
		"transactionId":        t.id,
		"trazabilityCode":      t.traceCode(),
		"cus":                  t.traceCode(),
		"orderLanguage":        t.order.view.Language,
		"lng":                  t.order.view.Language,
		"signature":            t.sign(t.amount.signedInResponse()),
		"polPaymentMethod":     t.method.id(),
		"lapPaymentMethod":     t.method.name,
		"polPaymentMethodType": t.method.family.id,
		"lapPaymentMethodType": t.method.family.name,
		"installmentsNumber":   t.installments(),
		"TX_VALUE":             t.amount.String(),
		"TX_TAX":               f.tax.inResponse(),
		"pseBank":              t.bank,
		"buyerEmail":           f.Get("buyerEmail"),
		"processingDate":       t.decided.In(bogota).Format(time.DateOnly),

		"TX_ADMINISTRATIVE_FEE":                 ".00",
		"TX_TAX_ADMINISTRATIVE_FEE":             ".00",
		"TX_TAX_ADMINISTRATIVE_FEE_RETURN_BASE": ".00",
	})
	// Real responses have carried this key twice since 2026.
	fields["authorizationCode"] = []string{t.authorization, t.authorization}
	return f.echo(fields)
}

const blankInConfirmation = `risk bank_referenced_name error_code_bank error_message_bank pse_reference1
	pse_reference2 pse_reference3 customer_number nickname_buyer nickname_seller commision_pol_currency
	airline_code antifraudMerchantId`

// confirmation is the body that the server posts to confirmationUrl.
func (t *transaction) confirmation(attempt int) url.Values {
	f := &t.order.form
	requestState, franchise := "R", ""
	if t.verdict == approved {
		requestState = "A"
	}
	if t.card.masked != "" {
		franchise = t.method.name
	}
	return f.echo(sim.Fields(blankInConfirmation, map[string]string{
		"merchant_id":             MerchantID,
		"account_id":              f.Get("accountId"),
		"state_pol":               states[t.verdict.state].number,
		"response_code_pol":       t.verdict.code,
		"response_message_pol":    t.verdict.name,
		"reference_sale":          t.order.view.Reference,
		"reference_pol":           t.order.number(),
		"transaction_id":          t.id,
		"sign":                    t.sign(t.amount.signedInConfirmation()),
		"value":                   t.amount.String(),
		"tax":                     f.tax.String(),
		"additional_value":        "0.00",
		"exchange_rate":           "1.00",
		"test":                    cmp.Or(f.Get("test"), "0"),
		"attempts":                strconv.Itoa(attempt),
		"transaction_date":        t.created.In(bogota).Format(time.DateTime),
		"operation_date":          t.decided.In(bogota).Format(time.DateTime),
		"date":                    t.decided.In(bogota).Format("2006.01.02 03:04:05"), // a 12-hour clock without AM or PM
		"payment_method":          t.method.id(),
		"payment_method_id":       t.method.family.id,
		"payment_method_type":     t.method.family.id,
		"payment_method_name":     t.method.name,
		"payment_request_state":   requestState,
		"installments_number":     t.installments(),
		"franchise":               franchise,
		"cc_number":               t.card.lastFour(),
		"cc_holder":               t.card.holder,
		"authorization_code":      t.authorization,
		"transaction_bank_id":     t.authorization,
		"bank_id":                 t.method.id(),
		"cus":                     t.traceCode(),
		"pse_bank":                t.bank,
		"email_buyer":             f.Get("buyerEmail"),
		"phone":                   f.Get("telephone"),
		"office_phone":            f.Get("officeTelephone"),
		"ip":                      "127.0.0.1",
		"billing_address":         f.Get("billingAddress"),
		"billing_city":            f.Get("billingCity"),
		"billing_country":         cmp.Or(f.Get("billingCountry"), f.country.code),
		"shipping_address":        f.Get("shippingAddress"),
		"shipping_city":           f.Get("shippingCity"),
		"shipping_country":        f.Get("shippingCountry"),
		"administrative_fee":      "0.00",
		"administrative_fee_base": "0.00",
		"administrative_fee_tax":  "0.00",
		"commision_pol":           "0.00", // PayU's spelling
	}))
}

// echo adds the fields that both callbacks repeat under the form's own names. extra4 is not one.
func (f *form) echo(fields url.Values) url.Values {
	for _, name := range []string{"currency", "description", "extra1", "extra2", "extra3"} {
		fields.Set(name, f.Get(name))
	}
	return fields
}
